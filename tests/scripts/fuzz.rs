//! Seeded mutation of scenarios and formulas. `MOLTSCOPE_FUZZ=100` makes it that many times longer.

use std::panic;

use fastrand::Rng;
use moltscope::{Scenario, Simulation};

use crate::format::EVERY_KEY;

const VALUES: &str = "0 1 -1 2 0.5 1e308 1e-320 -1e12 1e12 1e-12 9223372036854775807 inf nan true '' 'x' 't' '1/0' \
    'exact' 'periodic' 'darwin' 'explicit' 'lorenz' 'vector' [] [0,1] [0,0,0] [1,1,1] [1e300,0,-1e300] [1e-200,0,0] [[1]] \
    [{}] {} {a=1} {type='wire'} {value=1} {time.cfl=1} {incoming='exact'} 1979-05-27";
const PIECES: &str = "( ) [ ] { } , . + - * / ^ ** = \" ' # \\ \n \r \t x y z t s e E pi eps 0 1 9 1e 1e308 1e-308 \
    sin( atan2( min( step( sqrt( ln( exp( omega ² √ − π é İ \u{200b} \u{feff} \u{0} 𝑥";
const FORMULAS: [&str; 4] = [
    "-cos(pi*x)*sin(2*pi*z - omega*t)/sqrt(2)",
    "exp(-((x - 0.4)/0.06)^2)*step(t - 1)",
    "min(t/2, 1)**2 + atan2(y, x)² − √2",
    "abs(tanh(1e-3*x))^-2^0.5*ln(1 + y)",
];

fn rounds(usual: u64) -> std::ops::Range<u64> {
    let factor = std::env::var("MOLTSCOPE_FUZZ").map_or(1, |text| text.parse().unwrap());
    0..usual * factor
}

fn pick<'a>(rng: &mut Rng, words: &'a str) -> &'a str {
    rng.choice(words.split(' ').collect::<Vec<_>>()).unwrap()
}

fn garbled(rng: &mut Rng, text: &str) -> String {
    let mut letters: Vec<char> = text.chars().collect();
    let start = rng.usize(..=letters.len());
    let span = start..(start + rng.usize(..4)).min(letters.len());
    let new: Vec<char> = match rng.usize(..4) {
        0 => Vec::new(),
        1 => letters[span.clone()].repeat(rng.usize(..200)),
        _ => pick(rng, PIECES).chars().collect(),
    };
    letters.splice(span, new);
    letters.into_iter().collect()
}

fn mutated(rng: &mut Rng, text: &str) -> String {
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    for _ in 0..rng.usize(1..4) {
        let (at, other) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
        lines[at] = match (rng.usize(..6), lines[at].split_once('=')) {
            (0, _) => lines[other].clone(),
            (1, _) => String::new(),
            (2, _) | (_, None) => garbled(rng, &lines[at]),
            (_, Some((key, _))) => format!("{key}= {}", pick(rng, VALUES)),
        };
    }
    lines.join("\n")
}

/// Whether the text was accepted. If so it must survive a save, and on a few cells step or fail.
fn is_accepted(text: &str) -> bool {
    let verdict = panic::catch_unwind(|| {
        let mut scenario = match Scenario::from_toml(text) {
            Ok(scenario) => scenario,
            Err(error) => {
                assert!(
                    error.is_bad_input() && error.to_string().len() < 1000,
                    "{error}"
                );
                return false;
            }
        };
        Scenario::from_toml(&scenario.to_toml()).unwrap();
        if scenario.set("domain.cells", "4").is_ok()
            && let Ok(mut simulation) = Simulation::new(&scenario)
            && let Ok(reading) = simulation.step()
        {
            assert!(reading.energy.is_finite());
        }
        true
    });
    verdict.unwrap_or_else(|_| panic!("this scenario caused the panic above:\n{text}"))
}

#[test]
fn a_damaged_scenario_is_refused_or_runs() {
    let presets = Scenario::preset_names().map(|name| Scenario::preset(name).unwrap().to_toml());
    let texts: Vec<String> = presets.chain(vec![EVERY_KEY.to_owned(); 5]).collect();
    let accepted = rounds(1500).filter(|&seed| {
        let rng = &mut Rng::with_seed(seed);
        let text = rng.choice(&texts).unwrap();
        is_accepted(&mutated(rng, text))
    });
    assert!(accepted.count() > 100);
}

#[test]
fn a_damaged_formula_is_refused_or_runs_wherever_it_stands() {
    let accepted = rounds(3000).filter(|&seed| {
        let rng = &mut Rng::with_seed(seed);
        let formula = rng.choice(FORMULAS).unwrap().to_owned();
        let formula = (0..rng.usize(1..4)).fold(formula, |text, _| garbled(rng, &text));
        let formula = toml_edit::Value::from(formula);
        let place = match rng.usize(..6) {
            0 => format!("initial.E = [{formula}, 0, 0]\nexact.E = [{formula}, 0, 0]"),
            1 => format!("current = [{{ type = 'density', J = [0, {formula}, 0] }}]"),
            2 => format!("walls.z.incoming = [{formula}, 0, 0]"),
            3 => format!("charge.density = {formula}"),
            4 => format!("object = [{{ shape = 'formula', inside = {formula} }}]"),
            _ => format!("constants.a = {formula}"),
        };
        is_accepted(&format!("constants.omega = 3\n{place}"))
    });
    assert!(accepted.count() > 100);
}

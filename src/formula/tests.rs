use std::f64::consts::{E, PI};

use super::{
    operation::{FUNCTIONS, Function},
    *,
};

const POINT: [f64; 3] = [3.0, 0.25, 0.5];

fn compile(text: &str) -> Result<Formula, FormulaError> {
    Formula::compile(text, &Scope::new(0.1))
}

fn formula(text: &str) -> Formula {
    compile(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64, what: &str) {
    let close = (found - expected).abs() <= tolerance * expected.abs().max(1.0);
    assert!(close, "{what}: {found}, expected {expected}");
}

/// A formula that is finite and of modest size everywhere.
fn random_formula(rng: &mut fastrand::Rng, depth: usize) -> String {
    if depth == 0 {
        return rng
            .choice(["x", "y", "z", "t", "2", "0.3", "1", "0"])
            .unwrap()
            .to_owned();
    }
    let [a, b] = [depth - 1, rng.usize(..depth)].map(|depth| random_formula(rng, depth));
    match rng.usize(..11) {
        0 | 1 => format!("({a} + {b})"),
        2 => format!("({a} - {b})"),
        3 | 4 => format!("{a}*{b}"),
        5 => format!("{a}/(1 + ({b})^2)"),
        6 => format!("sin({a})"),
        7 => format!("cos({a} - {b})"),
        8 => format!("exp(-({a})^2 - abs({b}))"),
        9 => format!("{}({a})", rng.choice(["erf", "sinc", "tanh"]).unwrap()),
        _ => format!("(-({a})^2)"),
    }
}

#[test]
fn formulas_mean_what_they_do_on_paper() {
    for (text, value) in [
        ("-x^2", -9.0),
        ("2^3^2", 512.0),
        ("2**-1", 0.5),
        ("1/2", 0.5),
        ("8/4/2 - 1 - 1", -1.0),
        ("2*-x", -6.0),
        ("1e-3 + .5 + 2. + 1E2", 102.501),
        ("SIN(Pi*Z) + EPS", 1.1),
        ("−2×π·ε", -0.2 * PI),
        ("√4*x² ÷ [1 + 2]", 6.0),
        ("e^t", E * E),
        ("min(x, y, z) + max(x, y)", 3.25),
        ("step(0) + step(-1) + step(y)", 2.0),
        ("atan2(1, -1)", 0.75 * PI),
        ("np.sin(np.pi*z) + math.log(e) + pow(2, x)", 10.0),
        ("x.^2 + x.*2 + 1./4 + x./3 + 2.^2", 20.25),
        ("1d-3 + 2.5D+1", 25.001),
        ("sign(-x) + sign(0) + 4*sign(y)", 3.0),
        (
            "floor(-z) + 10*ceil(y) + 100*round(2.5) + 1000*round(-z)",
            -691.0,
        ),
        ("mod(-1, x) + 10*mod(1, -x) + 100*mod(x, 1.5)", -18.0),
        ("hypot(x, 4) + hypot(1, 2, 2) + log10(1000)", 11.0),
        ("sinc(0) + sinc(pi/2)", 1.0 + 2.0 / PI),
        ("(-x)^3 + x^0.5", 3f64.sqrt() - 27.0),
    ] {
        assert_close(formula(text).eval(POINT, 2.0), value, 1e-15, text);
    }
}

#[test]
fn errors_point_at_the_fault_and_offer_a_fix() {
    for (text, fault, help) in [
        ("2*sine(x)", "sine", "\"sin\""),
        ("π*epss", "epss", "\"eps\""),
        ("2x", "x", "2*x"),
        ("0,5", ",", "0.5"),
        ("(x + 1", "(", ")"),
        ("x + 1)", ")", "remove"),
        ("x +", "", "number"),
        ("sin x", "sin", "sin(...)"),
        ("1 + atan2(x)", "atan2(x)", "atan2(y, x)"),
        ("log(x)", "log", "ln"),
        ("asinh(x)", "asinh", "ln(x + sqrt"),
        ("cot(x)", "cot", "1/tan"),
        ("sink(x)", "sink", "the functions are"),
        ("np.sinc(x)", "np.sinc", "sinc(pi*x)"),
        ("foo.sin(x)", ".", "np."),
        ("besselj(x, 1)", "besselj(x, 1)", "order comes first"),
        ("besselj(0.5, x)", "besselj(0.5, x)", "order comes first"),
        ("sin^2(x)", "sin", "sin(x)^2"),
        ("epsilon0", "epsilon0", "v/c"),
        ("x % 2", "%", "mod(a, b)"),
        ("8,8,4", ",", "list"),
        ("10 mm", "mm", "no units"),
        ("x > 1", ">", "step"),
        ("1.2.3", "1.2.3", "0.5"),
        ("1e999", "1e999", "largest"),
    ] {
        let error = compile(text).unwrap_err();
        assert_eq!(&text[error.span], fault, "{text}");
        assert!(error.help.contains(help), "{text}: {}", error.help);
    }
}

#[test]
fn depth_is_limited_and_length_costs_no_stack() {
    let nested = |depth| format!("{}x{}", "sin(".repeat(depth), ")".repeat(depth));
    assert!(compile(&nested(100)).is_ok());
    for text in [
        nested(101),
        "(".repeat(100_000),
        "x^".repeat(100_000),
        "√".repeat(100_000),
    ] {
        assert!(compile(&text).unwrap_err().message.contains("100 deep"));
    }
    assert_eq!(formula(&"+1".repeat(100_000)).as_constant(), Some(1e5));
    assert_eq!(
        formula(&format!("{}1", "-".repeat(100_001))).as_constant(),
        Some(-1.0)
    );
    let long = formula(&"+x*t".repeat(10_000));
    assert_eq!(long.derivative(Variable::X).eval(POINT, 2.0), 2e4);
    assert_eq!(long.separate_time().unwrap().len(), 1);
    assert!(
        compile(&"+x".repeat(100_000))
            .unwrap_err()
            .message
            .contains("limit")
    );
}

#[test]
fn constants_use_each_other_in_any_order() {
    let constants = [("Omega", "2*pi/T"), ("T", "4*eps"), ("r", "abs(x - t)")];
    let scope = Scope::new(0.5).with_constants(&constants).unwrap();
    let value = Formula::compile("omega*r", &scope)
        .unwrap()
        .eval(POINT, 1.0);
    assert_close(value, 2.0 * PI, 1e-15, "omega*r");
    for (constants, message) in [
        ([("a", "b"), ("b", "a + 1")], "each other"),
        ([("a", "1"), ("b", "b")], "itself"),
        ([("a", "1"), ("pi", "3")], "built in"),
        ([("a", "1"), ("my rate", "3")], "cannot be used"),
    ] {
        let (index, error) = Scope::new(1.0).with_constants(&constants).unwrap_err();
        assert!(index == 1 && error.message.contains(message), "{error}");
    }
}

#[test]
fn constants_that_double_each_other_stay_small() {
    let names: Vec<String> = (0..=500).map(|i| format!("c{i}")).collect();
    let texts: Vec<String> = names[1..]
        .iter()
        .map(|next| format!("({next} + {next})/2"))
        .collect();
    let texts = texts.iter().map(String::as_str).chain(["x"]);
    let constants: Vec<_> = names.iter().map(String::as_str).zip(texts).collect();
    let scope = Scope::new(1.0).with_constants(&constants).unwrap();
    assert_eq!(scope.value("c0").unwrap().eval(POINT, 0.0), 3.0);
}

#[test]
fn algebra_folds_and_compares_by_structure() {
    let [x, y] = [Variable::X, Variable::Y].map(Formula::variable);
    assert_eq!(
        (x.clone() * 2.0 + -y.clone()).exp(),
        formula("exp(x*(1 + 1) + -y)")
    );
    assert!((x.clone() * Formula::default()).is_zero());
    assert_eq!(x * 1.0 - Formula::default(), formula("x"));
    let shifted = formula("sin(x)*t").substitute(Variable::X, &y);
    assert!(shifted == formula("sin(y)*t") && !shifted.uses(Variable::X));
}

#[test]
fn derivatives_match_difference_quotients() {
    let calls = FUNCTIONS.map(|(name, function)| match function {
        Function::Unary(_) => format!("{name}(x*y + 0.2)"),
        Function::Binary(_) | Function::Fold(_) => format!("{name}(x*y, 1 - x^2)"),
        Function::Ordered(_) => format!("{name}(0, x*y + 1) + {name}(2, 3*x)"),
    });
    let others = [
        "mod(3 + x, x + 0.1)",
        "x^x",
        "2^x",
        "x^-3",
        "x^1.5",
        "y/x",
        "abs(-x)",
        "-x*x",
    ]
    .map(str::to_owned);
    for text in calls.iter().chain(&others) {
        let f = formula(text);
        let at = |x| [x, 0.7, 0.0];
        let quotient = (f.eval(at(0.4 + 1e-6), 0.0) - f.eval(at(0.4 - 1e-6), 0.0)) / 2e-6;
        assert_close(
            f.derivative(Variable::X).eval(at(0.4), 0.0),
            quotient,
            1e-8,
            text,
        );
    }
    assert_eq!(
        formula("t^2.5").derivative(Variable::T).eval(POINT, 0.0),
        0.0
    );
}

#[test]
fn sampling_equals_evaluation_point_by_point() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..200 {
        let text = random_formula(&mut rng, 4);
        let f = formula(&text);
        let lengths = if round < 3 {
            [20, 70, 50]
        } else {
            [(); 3].map(|()| rng.usize(..5))
        };
        let axes = lengths.map(|n| (0..n).map(|_| rng.f64()).collect::<Vec<_>>());
        let values = f.sample([&axes[0], &axes[1], &axes[2]], 0.3);
        assert!(values.shape() == lengths && values.is_standard_layout());
        for ((i, j, k), &value) in values.indexed_iter() {
            assert_eq!(
                value,
                f.eval([axes[0][i], axes[1][j], axes[2][k]], 0.3),
                "{text}"
            );
        }
    }
}

#[test]
fn common_sources_separate_into_few_terms() {
    for (text, count) in [
        ("0", Some(0)),
        ("x*y", Some(1)),
        ("2*sin(t)*x - y*3*sin(t)", Some(1)),
        ("sin(pi*y)*sin(pi*z - 3*t)", Some(2)),
        ("cos(2*(x + t))/(1 + y)", Some(2)),
        ("exp(-((x - 1)^2 + (t - 2)^2)/0.01)", Some(1)),
        ("exp(1000*(x - t))", None),
        ("exp(-(x - t)^2)", None),
    ] {
        assert_eq!(
            formula(text).separate_time().map(|terms| terms.len()),
            count,
            "{text}"
        );
    }
    assert!(
        formula("exp(-(x^2 + y^2 + (z - 1)^2)/0.1)*sin(x)")
            .separate_axes()
            .is_some()
    );
    assert!(
        formula("x*y + z").separate_axes().is_none() && formula("x*t").separate_axes().is_none()
    );
}

#[test]
fn separated_formulas_keep_their_values() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut separated = [0, 0];
    for _ in 0..2000 {
        let text = random_formula(&mut rng, 4);
        let (f, at, t) = (formula(&text), [(); 3].map(|()| rng.f64()), rng.f64());
        if let Some(terms) = f.separate_time() {
            let parts = terms
                .iter()
                .map(|term| term.shape.eval(at, f64::NAN) * term.signal.eval([f64::NAN; 3], t));
            assert_close(parts.sum(), f.eval(at, t), 1e-11, &text);
            separated[0] += 1;
        }
        if let Some(factors) = f.separate_axes() {
            let only = |axis| std::array::from_fn(|a| if a == axis { at[a] } else { f64::NAN });
            let product = (0..3)
                .map(|axis| factors[axis].eval(only(axis), f64::NAN))
                .product();
            assert_close(product, f.eval(at, t), 1e-11, &text);
            separated[1] += 1;
        }
    }
    assert!(separated.iter().all(|&count| count > 200), "{separated:?}");
}

#[test]
fn any_text_compiles_or_is_refused_with_a_span_inside_it() {
    let pieces = "x t pi ε 1 0 .5 1e e- − + - * ** / ^ ² √ ( ) [ ] , . sin( min( besselj( np. d atan2 é 𝑥 ₀ \u{a0} \0 \" =";
    let pieces: Vec<&str> = pieces.split(' ').collect();
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..50_000 {
        let text: String = (0..rng.usize(..9))
            .map(|_| pieces[rng.usize(..pieces.len())])
            .collect();
        match compile(&text) {
            Ok(f) => assert!(!f.derivative(Variable::T).uses(Variable::Y), "{text}"),
            Err(error) => assert!(
                text.get(error.span).is_some() && !error.help.is_empty(),
                "{text}"
            ),
        }
    }
}

#[test]
fn special_functions_equal_their_integrals() {
    let mean = |f: &dyn Fn(f64) -> f64| {
        let nodes = (0..20_000).map(|n| f((f64::from(n) + 0.5) / 2e4));
        nodes.sum::<f64>() / 2e4
    };
    for x in [-7.3, -0.4, 1e-9, 0.9, 2.0, 3.5, 21.0] {
        let value = |formula: &Formula| formula.eval([x, 0.0, 0.0], 0.0);
        let erf = 2.0 * x / PI.sqrt() * mean(&|s| (-(s * x).powi(2)).exp());
        assert_close(value(&formula("erf(x)")), erf, 1e-8, "erf");
        // sinc x = ∫₀¹ cos(sx) ds, which can be differentiated under the integral.
        let mut sinc = formula("sinc(x)");
        for n in 0..5 {
            let expected = mean(&|s| s.powi(n) * (s * x + 0.5 * PI * f64::from(n)).cos());
            assert_close(value(&sinc), expected, 1e-8, "sinc");
            sinc = sinc.derivative(Variable::X);
        }
        for n in [-3, 0, 1, 6] {
            // Bessel's integral, and the Wronskian Jₙ₊₁Yₙ − JₙYₙ₊₁ = 2/πx.
            let j = mean(&|s| (f64::from(n) * PI * s - x * (PI * s).sin()).cos());
            assert_close(value(&formula(&format!("besselj({n}, x)"))), j, 1e-12, "J");
            let wronskian = format!(
                "besselj({n} + 1, x)*bessely({n}, x) - besselj({n}, x)*bessely({n} + 1, x)"
            );
            if x > 0.0 {
                assert_close(value(&formula(&wronskian)), 2.0 / (PI * x), 1e-12, "Y");
            }
        }
    }
}

#[test]
fn every_function_passes_a_nan_on_and_keeps_within_its_bound() {
    for (name, function) in FUNCTIONS {
        let calls = match function {
            Function::Unary(_) => vec![format!("{name}(x)"), format!("{name}(3*sin(x))")],
            Function::Ordered(_) => vec![format!("{name}(0, x)"), format!("{name}(3, x)")],
            Function::Binary(_) | Function::Fold(_) => {
                vec![format!("{name}(x, -2)"), format!("{name}(y, x)")]
            }
        };
        for text in calls {
            let f = formula(&text);
            assert!(
                f.eval([f64::NAN, f64::INFINITY, 0.0], 0.0).is_nan(),
                "{text}"
            );
            let bound = f.magnitude_bound().unwrap_or(f64::INFINITY);
            for n in -50..50 {
                let value = f.eval([0.13 * f64::from(n), 1.0, 0.0], 0.0);
                assert!(value.is_nan() || value.abs() <= bound, "{text}");
            }
        }
    }
}

#[test]
fn a_constant_may_have_a_functions_name() {
    let constants = [("sign", "-2"), ("mod", "mod(7, 4) + sign"), ("Floor", "5")];
    let scope = Scope::new(1.0).with_constants(&constants).unwrap();
    let value = Formula::compile("sign*sign(sign) + 10*mod + 100*floor", &scope).unwrap();
    assert_eq!(value.as_constant(), Some(512.0));
}

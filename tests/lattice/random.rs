//! Random boxes without sources: every step succeeds, and none gains energy.

use moltscope::{Scenario, Simulation};

use crate::support::{Draw, seeds};

fn fault(text: &str) -> Result<(), String> {
    let scenario = Scenario::from_toml(text).map_err(|error| error.to_string())?;
    let mut simulation = Simulation::new(&scenario).map_err(|error| error.to_string())?;
    let initial = simulation.reading().energy;
    for step in 1..=8 {
        let energy = simulation.step().map_err(|error| error.to_string())?.energy;
        if energy > initial * (1.0 + 1e-6) + 1e-25 {
            return Err(format!(
                "step {step} raised the energy from {initial} to {energy}"
            ));
        }
    }
    Ok(())
}

fn assert_sound(text: impl Fn(&mut Draw) -> String) {
    let faults: Vec<String> = seeds(250)
        .filter_map(|seed| {
            let text = text(&mut Draw::new(seed));
            fault(&text)
                .err()
                .map(|fault| format!("seed {seed}: {fault}\n{text}"))
        })
        .collect();
    assert!(
        faults.is_empty(),
        "{} faults\n{}",
        faults.len(),
        faults.join("\n")
    );
}

#[test]
fn empty_boxes_gain_no_energy() {
    assert_sound(Draw::empty_box);
}

#[test]
fn graded_boxes_gain_no_energy() {
    assert_sound(|draw| draw.empty_box() + &draw.gradings());
}

#[test]
fn boxes_with_objects_and_patches_gain_no_energy() {
    assert_sound(|draw| draw.empty_box() + &draw.patches_and_objects());
}

#[test]
fn graded_boxes_with_objects_and_patches_gain_no_energy() {
    assert_sound(|draw| draw.empty_box() + &draw.gradings() + &draw.patches_and_objects());
}

/// Each has a floating conductor in a box with a uniform mode, at a c·δt/h of 10⁵ to 10⁹.
#[test]
fn a_floating_conductor_gains_no_energy_at_the_longest_steps() {
    for seed in [434, 662, 765, 965, 1068, 1161, 1373, 1865, 2119, 2449] {
        let mut draw = Draw::new(seed);
        assert_eq!(
            fault(&(draw.empty_box() + &draw.patches_and_objects())),
            Ok(()),
            "seed {seed}"
        );
    }
}

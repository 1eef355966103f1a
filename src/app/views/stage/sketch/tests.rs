use super::*;
use crate::{
    field::Field,
    scenario::{CurrentShape, Shape},
    simulation::Simulation,
};

/// The scenario after a click with `tool`, at these shares of the plane.
fn clicked(scenario: &Scenario, tool: Tool, plane: Plane, shares: [f64; 2]) -> Scenario {
    let field = Field::new(Quantity::E, Some(Axis::Z));
    let subject = Subject { field, plane };
    let extent = subject.extent(&scenario.spec().domain);
    let at = [0, 1].map(|d| shares[d] * extent[d]);
    let mut scenario = scenario.clone();
    let edits = edits(tool, &scenario, subject, &[[at; 2]]);
    scenario.edit(&edits).unwrap();
    scenario
}

fn in_the_middle(scenario: &Scenario, tool: Tool) -> Scenario {
    clicked(
        scenario,
        tool,
        Subject::of(scenario.spec()).plane,
        [0.4, 0.6],
    )
}

#[test]
fn no_tool_raises_a_finding_at_any_epsilon_in_any_box_on_any_plane() {
    let boxes = [
        "domain.cells = 12",
        "domain = { size = [300, 70, 110], cells = [25, 6, 9] }\nwalls.all = 'absorbing'\ntime.end = 2000",
        "domain = { size = [0.002, 0.001, 0.001], cells = [31, 17, 1] }\nwalls = { all = 'absorbing', z = 'periodic' }\ntime.end = 0.02",
        "domain = { size = [5, 1, 1], cells = [80, 1, 1] }\nwalls = { all = 'periodic', x = 'conductor' }",
        "domain = { cells = 12, grading.x = '0.3*s + 0.7*s^3' }\nwalls = { all = 'magnetic', y = 'conductor' }",
        "domain.cells = 10\nwalls = { all = 'periodic', x = 'magnetic' }",
    ];
    let (mut random, mut faults) = (fastrand::Rng::with_seed(17), Vec::new());
    for text in boxes {
        for epsilon in ["1e-5", "0.03", "1", "10"] {
            let mut empty = Scenario::from_toml(text).unwrap();
            empty.set("epsilon", epsilon).unwrap();
            // A port needs a guide, and a slit a plane, which most of these boxes are not.
            for tool in Tool::ALL
                .into_iter()
                .filter(|&tool| ![Tool::Port, Tool::Slit].contains(&tool))
            {
                // The walls themselves are among the places.
                let mut share = || [0.0, 1.0, random.f64(), random.f64()][random.usize(..4)];
                let (level, shares) = (share(), [share(), share()]);
                let axis = Axis::ALL[random.usize(..3)];
                let at = level * empty.spec().domain.size[axis.index()];
                let drawn = clicked(&empty, tool, Plane { axis, at }, shares);
                let findings = check::findings(drawn.spec()).into_iter();
                let refusal = Simulation::new(&drawn).err().map(|it| it.to_string());
                for fault in findings.map(|it| it.message).chain(refusal) {
                    faults.push(format!("{fault}\n{}", drawn.to_toml()));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

/// A new kind of source or object does not compile here until it has a tool.
#[test]
fn every_source_and_every_shape_is_drawn_by_its_own_tool() {
    let empty = Scenario::from_toml("domain.cells = 12").unwrap();
    for tool in Tool::ALL.into_iter().filter(|&tool| tool != Tool::Slit) {
        let drawn = in_the_middle(&empty, tool);
        for current in &drawn.spec().currents {
            let own = match current.shape {
                CurrentShape::Wire { .. } => Tool::Wire,
                CurrentShape::Dipole { .. } => Tool::Dipole,
                CurrentShape::Loop { .. } => Tool::Loop,
                CurrentShape::Density(_) => Tool::Density,
                CurrentShape::MovingCharge { .. } => Tool::Charge,
            };
            assert_eq!(own, tool);
        }
        for object in &drawn.spec().objects {
            let own = match &object.shape {
                Shape::Prism(prism) if prism.points.len() == 3 => Tool::Prism,
                Shape::Prism(_) => Tool::Lens,
                Shape::Box { .. } if object.is_conductor() => Tool::Box,
                Shape::Box { .. } => Tool::Block,
                Shape::Sphere { .. } => Tool::Sphere,
                Shape::Cylinder { .. } => Tool::Cylinder,
                Shape::Formula(_) => Tool::Formula,
            };
            assert_eq!(own, tool);
        }
        assert_eq!(tool.list().items(drawn.spec()).len(), 1);
    }
}

#[test]
fn a_new_charge_stays_below_half_the_speed_of_light_wherever_the_sliders_go() {
    let drawn = in_the_middle(&Scenario::preset("dipole-2d").unwrap(), Tool::Charge);
    for (epsilon, frequency) in [("1", "6"), ("2", "12"), ("0.05", "1"), ("10", "3")] {
        let mut scenario = drawn.clone();
        let settings = [("epsilon", epsilon), ("constants.frequency", frequency)];
        scenario.set_all(settings).unwrap();
        let (spec, dt) = (scenario.spec(), 1e-3);
        let at = |step: u32| spec.currents[1].shape.centre(f64::from(step) * dt).unwrap();
        let speeds = (0..3000).map(|step| (at(step + 1) - at(step)).norm() / dt);
        let fastest = speeds.fold(0.0, f64::max) * spec.epsilon;
        assert!((0.01..0.5).contains(&fastest), "{fastest} c");
    }
}

#[test]
fn a_new_source_follows_the_slider_that_sets_the_scenes_frequency() {
    let preset = |name| Scenario::preset(name).unwrap();
    let bare = "constants.omega = { value = 5, range = [1, 9] }\ndomain.cells = 20\ntime.cfl = 1";
    for (scenario, slider, value, period) in [
        (preset("dipole-2d"), "frequency", "4", 0.25),
        (preset("double-slit"), "wavelength", "0.125", 0.125),
        (preset("mismatched-exit"), "frequency", "0.8", 1.25),
        (Scenario::from_toml(bare).unwrap(), "omega", "pi", 2.0),
    ] {
        for tool in [Tool::Wire, Tool::Dipole, Tool::Loop, Tool::Density] {
            let mut drawn = in_the_middle(&scenario, tool);
            drawn.set(&format!("constants.{slider}"), value).unwrap();
            let signal = &drawn.spec().currents.last().unwrap().signal;
            // Long after its start it goes as sin(2π t/period).
            let late = [20.25, 20.5, 20.75].map(|turns| signal.eval([0.0; 3], turns * period));
            let misses = late
                .iter()
                .zip([1.0, 0.0, -1.0])
                .map(|(a, b)| (a / late[0] - b).abs());
            assert!(
                late[0] > 0.0 && misses.fold(0.0, f64::max) < 1e-9,
                "{slider}, {tool:?}: {late:?}"
            );
        }
    }
}

#[test]
fn a_box_drawn_thinner_than_a_cell_becomes_a_sheet() {
    let mut scenario = Scenario::from_toml("domain.cells = 10").unwrap();
    let subject = Subject::of(scenario.spec());
    let edits = edits(Tool::Box, &scenario, subject, &[[[0.3, 0.2], [0.32, 0.8]]]);
    scenario.edit(&edits).unwrap();
    let [low, high] = scenario.spec().objects[0].shape.bounds().unwrap();
    assert_eq!([low.x, high.x, low.y, high.y], [0.3, 0.3, 0.2, 0.8]);
}

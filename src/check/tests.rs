use std::f64::consts::PI;

use super::*;
use crate::scenario::{Boundary, Scenario};

#[test]
fn only_the_preset_that_shows_a_trap_has_a_finding() {
    let mut found = Vec::new();
    for name in Scenario::preset_names() {
        let scenario = Scenario::preset(name).unwrap();
        let panes = (0..scenario.spec().panes.len()).map(|pane| scenario.for_pane(pane).unwrap());
        for run in panes.chain([scenario.clone()]) {
            found.extend(
                findings(run.spec())
                    .iter()
                    .map(|finding| format!("{name}: {finding}")),
            );
        }
    }
    // The first is about a cut-off, and the second about charge at a wire's ends.
    let is_meant = |line: &String| {
        ["below-cutoff", "charging-dipole"]
            .iter()
            .any(|name| line.starts_with(name))
    };
    assert!(found.iter().any(|line| line.contains("cut-off of 0.5:")));
    assert!(found.iter().all(is_meant), "{found:#?}");
}

#[test]
fn a_drive_is_shared_among_the_modes_as_its_fourier_series_says() {
    // sin πy = 2/π − (4/3π) cos 2πy − … on [0, 1], and its mean square is 1/2.
    let text = "walls = { y = 'magnetic', z_min.incoming = ['sin(pi*y)*sin(3*t)', 0, 0] }";
    let scenario = Scenario::from_toml(text).unwrap();
    let modes = guide_modes(scenario.spec(), Boundary::Wall(Face::ALL[4])).unwrap();
    for (mode, (wavenumber, share)) in modes.iter().zip([(0.0, 8.0), (2.0 * PI, 16.0 / 9.0)]) {
        assert!((mode.wavenumber - wavenumber).abs() < 1e-12, "{mode:?}");
        assert!((mode.share - share / (PI * PI)).abs() < 1e-3, "{mode:?}");
    }
}

#[test]
fn a_driven_patch_between_the_grids_edges_is_reported() {
    let text = "domain.cells = 4\n[[patch]]\nwall = 'z_min'\nfrom = [0.3, 0.3]\nto = [0.32, 0.32]\n\
                incoming = ['x*sin(t)', 0, 0]";
    let found = findings(Scenario::from_toml(text).unwrap().spec());
    assert!(
        found
            .iter()
            .any(|finding| finding.message.contains("nothing enters")),
        "{found:#?}"
    );
}

#[test]
fn a_sheet_that_reaches_a_wall_beside_an_incident_wave_is_found() {
    let found = |top: f64| {
        let text = format!(
            "domain = {{ size = [1, 1, 0.1], cells = [40, 40, 1] }}\ntime.cfl = 1\nwalls = {{ all = 'open', z = 'periodic' }}\nwave = [{{ frequency = 3 }}]\n\
             object = [{{ shape = 'box', from = [0.325, 0.5, 0], to = [0.325, {top}, 0.1] }}]"
        );
        super::findings(crate::Scenario::from_toml(&text).unwrap().spec())
    };
    assert!(found(0.9).is_empty());
    assert!(found(1.0)[0].message.contains("touches y_max"));
}

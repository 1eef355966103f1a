//! The version, the paper and the licences.

use egui::Ui;

use crate::app::views::theme;

pub(super) fn show(ui: &mut Ui) {
    ui.label(format!(
        "Version {}. {}.",
        env!("CARGO_PKG_VERSION"),
        env!("CARGO_PKG_DESCRIPTION")
    ));
    let parts = [
        (
            "The paper",
            "Wherever this program says “the paper”, it means Cheng, Christlieb, Guo and Ong, “An Asymptotic Preserving Maxwell Solver \
            Resulting in the Darwin Limit of Electrodynamics”. The dissipative and the dispersive scheme are theirs, and so are the boundary-integral solvers.",
        ),
        (
            "Licences",
            "moltscope is under the MIT licence. Its type is DejaVu, under the Bitstream Vera licence, and egui's fonts, under the \
            SIL Open Font, Ubuntu Font and MIT licences. It is built on egui, wgpu, rayon, nalgebra and other Rust crates, each under its own licence; \
            a package lists them in THIRD-PARTY-LICENCES.txt, and the source in Cargo.lock.",
        ),
    ];
    for (title, text) in parts {
        ui.add_space(6.0);
        ui.label(theme::bold(title));
        ui.label(text);
    }
    ui.collapsing("The MIT licence", |ui| {
        ui.small(include_str!("../../../../LICENSE"))
    });
}

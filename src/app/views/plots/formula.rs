//! Each scheme's rule for w″ = −ω²w and its amplification factor, typeset.

use egui::{
    Color32, FontId, RichText, Sense, Ui, WidgetInfo,
    text::{LayoutJob, TextFormat},
    vec2,
};

use crate::{app::views::theme, scenario::Scheme};

/// In its text, `^{…}` is raised and `_{…}` lowered.
enum Term {
    Plain(&'static str),
    Fraction(&'static str, &'static str),
}
use Term::{Fraction, Plain};

/// The step, and what it makes of wⁿ = zⁿ, with θ = ωδt.
fn equations(scheme: Scheme) -> [&'static [Term]; 2] {
    const CENTRED: Term = Fraction("w^{n+1} − 2w^{n} + w^{n−1}", "δt^{2}");
    match scheme {
        Scheme::Dissipative => [
            &[
                Fraction("2w^{n+1} − 5w^{n} + 4w^{n−1} − w^{n−2}", "δt^{2}"),
                Plain(" = −ω^{2} w^{n+1}"),
            ],
            &[Plain("(2 + θ^{2}) z^{3} − 5z^{2} + 4z − 1 = 0")],
        ],
        Scheme::Dispersive => [
            &[
                CENTRED,
                Plain(" = −ω^{2} "),
                Fraction("w^{n+1} + w^{n−1}", "2"),
            ],
            &[Plain("|z| = 1,   cos arg z = "), Fraction("2", "2 + θ^{2}")],
        ],
        Scheme::FourthOrder => [
            &[Plain(
                "y_{i} = y^{n} + δt ∑_{j ≤ i} a_{ij} y′_{j},   y = (w, w′),   y^{n+1} = y_{6}",
            )],
            &[
                Plain("z = "),
                Fraction("1 − s/4 − s^{2}/8 + s^{3}/96 + 7s^{4}/768", "(1 − s/4)^{5}"),
                Plain(",   s = iθ"),
            ],
        ],
        Scheme::Explicit => [
            &[CENTRED, Plain(" = −ω^{2} w^{n}")],
            &[Plain("z^{2} − (2 − θ^{2}) z + 1 = 0")],
        ],
    }
}

pub(super) fn show(ui: &mut Ui, scheme: Scheme) {
    let [step, factor] = equations(scheme);
    let height = ((ui.available_height() - 52.0) / 2.0).clamp(10.0, 64.0);
    ui.label(theme::bold(format!(
        "The {} scheme on w″ = −ω²w",
        scheme.name()
    )));
    equation(ui, step, height);
    ui.label(RichText::new("With wⁿ = zⁿ and θ = ωδt:").weak());
    equation(ui, factor, height);
}

fn with_scripts(text: &str, size: f32, ink: Color32) -> LayoutJob {
    let mut job = LayoutJob::default();
    for part in text.split_inclusive('}') {
        let (plain, script) = part
            .trim_end_matches('}')
            .split_once('{')
            .unwrap_or((part, ""));
        let format = |size: f32, valign| TextFormat {
            valign,
            ..TextFormat::simple(FontId::proportional(size), ink)
        };
        job.append(
            plain.trim_end_matches(['^', '_']),
            0.0,
            TextFormat {
                line_height: Some(1.3 * size),
                ..format(size, egui::Align::Center)
            },
        );
        job.append(
            script,
            0.0,
            format(
                0.65 * size,
                if plain.ends_with('^') {
                    egui::Align::TOP
                } else {
                    egui::Align::BOTTOM
                },
            ),
        );
    }
    job
}

/// As large as fits.
fn equation(ui: &mut Ui, terms: &[Term], height: f32) {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let (painter, ink) = (ui.painter(), ui.visuals().text_color());
    let rows = |term: &Term| match *term {
        Plain(text) => vec![text],
        Fraction(above, below) => vec![above, below],
    };
    response.widget_info(|| {
        WidgetInfo::labeled(
            egui::Role::Label,
            true,
            String::from_iter(terms.iter().map(|it| rows(it).join(" over "))),
        )
    });
    let laid_out = |size: f32| {
        Vec::from_iter(terms.iter().map(|it| {
            Vec::from_iter(
                rows(it)
                    .into_iter()
                    .map(|text| painter.layout_job(with_scripts(text, size, ink))),
            )
        }))
    };
    let width = |term: &Vec<std::sync::Arc<egui::Galley>>| {
        term.iter().map(|it| it.size().x).fold(0.0, f32::max)
    };
    let fitting = 20.0 * (rect.width() - 16.0) / laid_out(20.0).iter().map(width).sum::<f32>();
    let (mut left, middle) = (rect.left() + 6.0, rect.center().y);
    for term in laid_out(fitting.min(height / 2.7).clamp(6.0, 22.0).floor()) {
        let span = width(&term);
        if term.len() == 2 {
            painter.hline(left..=left + span, middle, (1.0, ink));
        }
        let mut top = middle - 0.5 * term.iter().map(|it| it.size().y).sum::<f32>();
        for galley in term {
            painter.galley(
                egui::pos2(left + 0.5 * (span - galley.size().x), top),
                galley.clone(),
                ink,
            );
            top += galley.size().y;
        }
        left += span;
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Complex;

    use crate::{scenario::Scheme, solver::time::step_factor};

    #[test]
    fn the_schemes_obey_the_equations_that_are_shown() {
        for theta in [0.1, 0.9, 1.9, 7.0] {
            let (x, s) = (theta * theta, Complex::new(0.0, theta));
            for scheme in Scheme::ALL {
                let z = step_factor(scheme, theta);
                let miss = match scheme {
                    Scheme::Dissipative => (2.0 + x) * z.powi(3) - 5.0 * z * z + 4.0 * z - 1.0,
                    Scheme::Dispersive => {
                        Complex::new(z.norm() - 1.0, z.arg().cos() - 2.0 / (2.0 + x))
                    }
                    Scheme::FourthOrder => {
                        z - (1.0 - s / 4.0 - s * s / 8.0
                            + s.powi(3) / 96.0
                            + 7.0 * s.powi(4) / 768.0)
                            / (1.0 - s / 4.0).powi(5)
                    }
                    Scheme::Explicit => z * z - (2.0 - x) * z + 1.0,
                };
                assert!(miss.norm() < 1e-9, "{scheme:?} at {theta}: {miss}");
            }
        }
    }
}

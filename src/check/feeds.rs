//! Incident waves and ports that will not do what they seem to.

use super::{
    Finding, percent,
    samples::{self, SampleGrid},
    signal,
};
use crate::{
    field::GuideMode,
    formula::units::Dimension,
    geometry::Face,
    scenario::{Boundary, IncidentWave, Medium, Spec, WallKind},
    support::numbers::{number, significant},
};

pub(super) fn findings(spec: &Spec) -> impl Iterator<Item = Finding> + '_ {
    let own = spec.waves.iter().enumerate().flat_map(|(index, wave)| {
        let faults = [
            slanted(wave),
            turned(spec, wave),
            early(spec, wave),
            narrow(spec, wave),
        ];
        faults.into_iter().flatten().map(move |[fault, fix]| {
            Finding::new(
                format!("wave.{index}"),
                format!("the {} wave.{index} {fault}", wave.noun()),
                fix,
            )
        })
    });
    let is_idle = !spec.ports.is_empty()
        && !spec.has_other_sources()
        && spec.ports.iter().all(|it| it.waveform.is_none());
    let idle = is_idle.then(|| {
        Finding::new(
            "port.0",
            "nothing drives the ports",
            "Give one a frequency, or add a [spectrum]",
        )
    });
    own.chain(on_the_border(spec)).chain(idle)
}

/// What is wrong with a wave, and the fix.
type Fault = Option<[String; 2]>;

fn slanted(wave: &IncidentWave) -> Fault {
    let along = wave.direction.dot(&wave.polarisation).abs();
    (along > 0.01).then(|| {
        [
            format!(
                "has {} of its polarisation along its direction, which is left out",
                percent(along)
            ),
            "Give it a polarisation across its direction".to_owned(),
        ]
    })
}

fn turned(spec: &Spec, wave: &IncidentWave) -> Fault {
    let sine = wave.periodic_part(spec) / (spec.epsilon * wave.waveform?.omega());
    let direction = sine + wave.advance(spec) * (1.0 - sine.norm_squared()).sqrt();
    let turn = direction.angle(&wave.direction).to_degrees();
    (turn > 0.1).then(|| {
        let parts = [0, 1, 2].map(|d| significant(direction[d], 4).replace('−', "-"));
        [
            format!(
                "does not fit between the periodic walls, and is turned by {}° so that it does",
                significant(turn, 2)
            ),
            format!(
                "Set its direction to [{}], or change the box's size",
                parts.join(", ")
            ),
        ]
    })
}

fn early(spec: &Spec, wave: &IncidentWave) -> Fault {
    let lead = -spec.epsilon * wave.advance(spec).dot(&wave.entry(spec).coords);
    let peak = |end: f64| {
        signal::peak(&signal::values(
            &wave.signal,
            &samples::spread([0.0, end], 256),
        ))
    };
    (wave.waveform.is_none() && lead > 0.0 && peak(lead) > 0.01 * peak(spec.time.end.max(lead)))
        .then(|| {
            [
                format!(
                    "cannot reach the origin before t = {}, so its signal until then is lost",
                    number(lead)
                ),
                "Delay the signal by that much, or give it a waveform".to_owned(),
            ]
        })
}

fn narrow(spec: &Spec, wave: &IncidentWave) -> Fault {
    let half = 0.5 / (spec.epsilon * wave.waveform?.frequency);
    (wave.beam?.width < half).then(|| {
        [
            "is narrower than half a wavelength, so its focus comes out wider".to_owned(),
            format!("Raise its width to {}", number(half)),
        ]
    })
}

/// A wave comes in as if through vacuum, on every wall that it is fed at.
fn on_the_border(spec: &Spec) -> Option<Finding> {
    let open = Vec::from_iter(spec.walls.faces(WallKind::has_layer));
    let is_fed = |face: &&Face| {
        let mut waves = spec.waves.iter();
        waves.any(|wave| open.len() > 2 || wave.direction[face.axis.index()] * face.outward() < 0.0)
    };
    open.iter().filter(is_fed).find_map(|&face| {
        let points = SampleGrid::on_boundary(spec, Boundary::Wall(face));
        // A sheet or a thin rod would slip between those points.
        let ends = spec.objects.iter().map(|object| {
            let [low, high] = object.bounds_in(&spec.domain);
            let mut middle = low.lerp(&high, 0.5);
            middle[face.axis.index()] = spec.domain.position(face);
            middle
        });
        let (at, index) = points.points().chain(ends).find_map(|at| {
            let is_there = |&index: &usize| spec.objects[index].is_conductor() || spec.medium_at(at) != Medium::VACUUM;
            Some((at, spec.holder(at).filter(is_there)?))
        })?;
        let message = format!(
            "{} touches {}, where the incident wave comes in as if through vacuum, so it acts as if it ended there",
            spec.object_label(index),
            face.name()
        );
        let fix = "Move it off the wall; or for an endless screen or slab, make the walls at its sides periodic";
        Some(Finding::new(format!("object.{index}"), message, fix).at(at).on(Some(face)))
    })
}

/// These need the ports' modes, and so come once a run has been set up.
pub(crate) fn port_findings<'a>(
    spec: &'a Spec,
    modes: &'a [GuideMode],
) -> impl Iterator<Item = Finding> + 'a {
    spec.ports.iter().zip(modes).enumerate().filter_map(|(index, (port, mode))| {
        let (frequency, cut_off) = (port.waveform?.frequency, mode.cut_off_frequency(spec.epsilon));
        let [own, lowest] = [frequency, cut_off].map(|it| spec.read_out(Dimension::Frequency, it, 3));
        let message = format!("the port {:?} has frequency {own}, below its mode's cut-off of {lowest}: nothing travels", port.name);
        let finding = Finding::new(format!("port.{index}"), message, "Raise the frequency, or widen the guide");
        (frequency <= cut_off).then(|| finding.on(Some(port.face)))
    })
}

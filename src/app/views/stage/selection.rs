//! Copying and turning the selected thing.

use egui::{Pos2, Rect, vec2};
use nalgebra::Rotation3;

use super::{
    handles::{Handle, Outline},
    viewport::Viewport,
};
use crate::{
    app::{
        state::{
            Action, EditKind,
            edits::{list, set, tidy},
            item::{Item, List},
        },
        views::ViewContext,
    },
    field::{Plane, projected},
    geometry::{Point, Vector},
    scenario::{CurrentShape, Edit, Shape, Spec},
    support::numbers::rounded,
};

/// The copy goes a little above it or below it, wherever there is more room.
pub(in crate::app) fn duplicate_selection(cx: &ViewContext) {
    let (spec, subject) = (cx.spec(), cx.document.subject());
    let Some((item, mut table)) = cx
        .selection
        .and_then(|it| Some((it, cx.selected_run().scenario.table_at(&it.key())?)))
    else {
        return;
    };
    table.remove("name");
    let copy = Item {
        index: item.list.items(cx.document.spec()).len(),
        ..item
    };
    let mut edits = vec![Edit::Push(item.list.key().to_owned(), table)];
    if let Some(mut outline) = Outline::of(item, spec, subject.plane) {
        let (extent, profile) = (
            subject.extent(&spec.domain),
            subject.profile_axis(&spec.domain),
        );
        let screen = Rect::from_min_size(
            Pos2::ZERO,
            vec2(1000.0, 1000.0 * (extent[1] / extent[0]) as f32),
        );
        let map = Viewport::default().onto(screen, extent, profile);
        let bounds = outline.bounds(map);
        let along = if profile.is_some() || bounds.height() > 0.35 * screen.height() {
            vec2(1.0, 0.0)
        } else {
            vec2(0.0, 1.0)
        };
        let distance = bounds.size().dot(along) + 0.15 * screen.size().dot(along);
        let shift = along * distance.copysign((screen.center() - bounds.center()).dot(along));
        outline.item = copy;
        edits.extend(outline.dragged(Handle::Body, map, bounds.center(), bounds.center() + shift));
    }
    cx.edit(EditKind::Work, format!("{} copied", item.name(spec)), edits);
    cx.ask(Action::Select(Some(copy)));
}

pub(in crate::app) fn can_turn(cx: &ViewContext) -> bool {
    cx.selection
        .is_some_and(|item| !turned(cx.spec(), item, cx.document.subject().plane, 15.0).is_empty())
}

pub(in crate::app) fn turn_selection(cx: &ViewContext, degrees: f64) {
    if let Some(item) = cx.selection.filter(|_| can_turn(cx)) {
        let edits = turned(cx.spec(), item, cx.document.subject().plane, degrees);
        cx.edit(
            EditKind::Work,
            format!("{} turned", item.name(cx.spec())),
            edits,
        );
    }
}

/// The edits that turn a thing in the plane, about its middle. There are none if that changes nothing.
fn turned(spec: &Spec, item: Item, plane: Plane, degrees: f64) -> Vec<Edit> {
    let (axes, key) = (plane.axis.others(), |name: &str| {
        format!("{}.{name}", item.key())
    });
    if !item.exists_in(spec) || axes.iter().any(|&axis| spec.is_flat(axis)) {
        return Vec::new();
    }
    let [across, up] = axes.map(|axis| Vector::ith(axis.index(), 1.0));
    let turn = Rotation3::new(across.cross(&up) * degrees.to_radians());
    let moves = |vector: Vector| (turn * vector - vector).norm() > 1e-9 * vector.norm();
    let tidied = |at: f64| tidy(at, spec.domain.longest_side());
    let direction = |name: &str, vector: Vector| {
        moves(vector).then(|| {
            set(
                &key(name),
                list(
                    (turn * vector)
                        .iter()
                        .map(|&it| tidy(rounded(it, 9), vector.norm())),
                ),
            )
        })
    };
    let ends = |[from, to]: [Point; 2]| {
        let (middle, half) = (from.lerp(&to, 0.5), turn * (to - from) / 2.0);
        let edits = [("from", middle - half), ("to", middle + half)]
            .map(|(name, end)| set(&key(name), list(end.iter().copied().map(tidied))));
        Vec::from_iter(edits.into_iter().filter(|_| moves(to - from)))
    };
    let polygon = |corners: &[[f64; 2]]| {
        let corners = Vec::from_iter(corners.iter().map(|it| across * it[0] + up * it[1]));
        let middle = corners.iter().sum::<Vector>() / corners.len() as f64;
        set(
            &key("points"),
            list(corners.iter().map(|it| {
                list(projected(&(middle + turn * (it - middle)).into(), plane).map(tidied))
            })),
        )
    };
    match item.list {
        List::Current => match spec.currents[item.index].shape {
            CurrentShape::Wire { from, to } => ends([from, to]),
            CurrentShape::Dipole { direction: own, .. } => {
                Vec::from_iter(direction("direction", own))
            }
            CurrentShape::Loop { normal, .. } => Vec::from_iter(direction("normal", normal)),
            CurrentShape::Density(_) | CurrentShape::MovingCharge { .. } => Vec::new(),
        },
        List::Object => match &spec.objects[item.index].shape {
            Shape::Cylinder { from, to, .. } => ends([*from, *to]),
            Shape::Prism(prism) if prism.axis == plane.axis => vec![polygon(&prism.points)],
            // A box lies along the axes, so it becomes a prism. A sheet gets a cell's thickness.
            Shape::Box { low, high } => {
                let [[left, right], [bottom, top]] = axes.map(|axis| {
                    let (low, high) = (low[axis.index()], high[axis.index()]);
                    let growth = 0.5 * (spec.domain.spacing(axis) - (high - low)).max(0.0);
                    [low - growth, high + growth]
                });
                vec![
                    Edit::Remove(key("from")),
                    Edit::Remove(key("to")),
                    set(&key("shape"), "prism"),
                    set(&key("axis"), plane.axis.name()),
                    set(
                        &key("between"),
                        list([low, high].map(|it| it[plane.axis.index()])),
                    ),
                    polygon(&[[left, bottom], [right, bottom], [right, top], [left, top]]),
                ]
            }
            Shape::Prism(_) | Shape::Sphere { .. } | Shape::Formula(_) => Vec::new(),
        },
        List::Wave => {
            let wave = &spec.waves[item.index];
            direction("direction", wave.direction)
                .into_iter()
                .chain(direction("polarisation", wave.polarisation))
                .collect()
        }
        List::Line => ends(spec.lines[item.index].ends),
        List::Probe | List::Patch | List::Port | List::Flux => Vec::new(),
    }
}

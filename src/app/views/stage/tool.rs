//! Putting a new item into the box.

use super::sketch;
use crate::{
    app::{
        state::{Action, Command, EditKind, Pointer, Tool, item::Item},
        views::ViewContext,
    },
    figure::{OnPlane, PlaneMarks},
    scenario::PlotKind,
};

impl Tool {
    /// Adds one of the usual size: in the middle of the slice, or beside it if that is taken.
    pub fn add_in_the_middle(self, cx: &ViewContext) {
        const SHARES: [[f64; 2]; 5] = [[0.5, 0.5], [0.3, 0.3], [0.7, 0.7], [0.3, 0.7], [0.7, 0.3]];
        let subject = cx.document.subject();
        let extent = subject.extent(&cx.spec().domain);
        let marks = PlaneMarks::new(cx.spec(), subject.plane, 0.0);
        let sources = marks.sources.iter().flat_map(|source| &source.outline);
        let taken = sources.chain(marks.probes.iter().map(|probe| &probe.at));
        let mut places = SHARES.map(|shares| [[0, 1].map(|d| shares[d] * extent[d]); 2]);
        places.sort_by_key(|[at, _]| {
            let is_near =
                |mark: &OnPlane| (0..2).all(|d| (mark[d] - at[d]).abs() < 0.03 * extent[d]);
            taken.clone().any(is_near)
        });
        self.add(cx, &places);
    }

    /// Adds what a drag between two points of the slice has drawn. A click gives a usual size.
    /// Of several `places`, the first that suits the set-up is taken.
    pub fn add(self, cx: &ViewContext, places: &[[OnPlane; 2]]) {
        let edits = sketch::edits(
            self,
            &cx.selected_run().scenario,
            cx.document.subject(),
            places,
        );
        cx.edit(EditKind::Work, format!("new {}", self.name()), edits);
        cx.ask(Action::Select(Some(Item {
            list: self.list(),
            index: self.list().items(cx.document.spec()).len(),
        })));
        cx.ask(Action::Choose(Pointer::Select));
        if self == Self::Probe && !cx.document.spec().view.drawer {
            cx.command(Command::Plot(PlotKind::Probes));
        }
    }
}

/// Makes a ripple of about the colour scale's size.
pub(super) fn poke(cx: &ViewContext, at: OnPlane) {
    let Some(frame) = cx.live.frame() else { return };
    let now = if frame.starts_again_on_change {
        0.0
    } else {
        frame.time
    };
    let shows_field = matches!(
        frame.display.slice.subject.field.quantity(),
        crate::field::Quantity::E | crate::field::Quantity::B
    );
    let size = if shows_field && frame.empty_slice.is_none() || cx.spec().view.scale.is_some() {
        frame.scale.limit
    } else {
        1.0
    };
    let (poke, current) = sketch::poke(
        &cx.selected_run().scenario,
        cx.document.subject(),
        at,
        now,
        size,
    );
    cx.ask(Action::Poke(poke, current));
}

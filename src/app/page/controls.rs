//! What is on the canvas, for a script that drives the page.

use std::collections::HashMap;

use egui::accesskit::{Node, Toggled, TreeUpdate};
use serde_json::{Value, json};

/// Each with its name, and its rectangle in CSS pixels.
pub(super) fn list(tree: &TreeUpdate, zoom: f32) -> Value {
    let entry = |node: &Node| {
        let (name, place) = (node.label().or(node.value())?, node.bounds()?);
        let rect = [place.x0, place.y0, place.x1, place.y1].map(|it| it * f64::from(zoom));
        Some(json!({ "name": name, "rect": rect, "on": node.toggled() == Some(Toggled::True) }))
    };
    let mut entries = Vec::new();
    // From the root down, so that what lies on top comes last.
    let mut due = Vec::from_iter(tree.tree.as_ref().map(|it| it.root));
    let nodes: HashMap<_, _> = tree.nodes.iter().map(|(id, node)| (*id, node)).collect();
    while let Some(node) = due.pop().and_then(|id| nodes.get(&id)) {
        entries.extend(entry(node));
        due.extend(node.children().iter().rev());
    }
    entries.into()
}

//! What plots and pictures show, as plain data. The window and the exports both draw from it.

mod caption;
mod chart;
mod clip;
mod colour;
mod dispersion;
mod history;
mod marks;
mod mask;
mod panes;
mod plot;
mod plot_study;
mod reference;
mod scale;
mod snapshot;
mod spectrum;
mod studies;
mod subject;
#[cfg(test)]
mod tests;
mod ticks;
mod trace;
mod walls;

pub(crate) use caption::*;
pub(crate) use chart::*;
pub(crate) use clip::*;
pub(crate) use colour::*;
pub(crate) use dispersion::*;
pub(crate) use history::*;
pub(crate) use marks::*;
pub(crate) use mask::*;
pub(crate) use panes::*;
pub(crate) use plot::*;
pub(crate) use plot_study::*;
pub(crate) use reference::*;
pub(crate) use scale::*;
pub(crate) use snapshot::*;
pub(crate) use spectrum::*;
pub(crate) use studies::*;
pub(crate) use subject::*;
pub(crate) use ticks::*;
pub(crate) use trace::*;
pub(crate) use walls::*;

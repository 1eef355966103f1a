//! What plots and pictures show, as plain data. The window and the exports both draw from it.

mod chart;
mod colour;
mod dispersion;
mod history;
mod marks;
mod metal;
mod reference;
mod scale;
mod spectrum;
mod studies;
mod subject;
mod ticks;
mod trace;
mod walls;

pub(crate) use chart::*;
pub(crate) use colour::*;
pub(crate) use dispersion::*;
pub(crate) use history::*;
pub(crate) use marks::*;
pub(crate) use metal::*;
pub(crate) use reference::*;
pub(crate) use scale::*;
pub(crate) use spectrum::*;
pub(crate) use studies::*;
pub(crate) use subject::*;
pub(crate) use ticks::*;
pub(crate) use trace::*;
pub(crate) use walls::*;

//! What the window draws. A view reads the state and asks for actions; it changes nothing itself.

mod context;
pub(super) mod dialogs;
mod gallery;
pub(super) mod layout;
mod lesson_card;
mod palette;
mod plots;
pub(super) mod presenter;
mod side;
pub(super) mod stage;
mod status_bar;
pub(super) mod theme;
mod top_bar;
mod wall_menu;
mod warnings;
mod widgets;

pub(super) use context::ViewContext;

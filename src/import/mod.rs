//! Data from other programs' files.

mod reference;

pub(crate) use reference::Reference;

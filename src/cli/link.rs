//! `moltscope link`.

use clap::Args;

use super::{source::Source, terminal};
use crate::{scenario::link::Link, support::error::Result};

#[derive(Args)]
pub(super) struct LinkCommand {
    #[command(flatten)]
    source: Source,
    /// The address of the browser version
    #[arg(long, value_name = "URL", value_hint = clap::ValueHint::Url)]
    page: String,
    /// Make the link open in the presenter's view
    #[arg(long)]
    present: bool,
}

impl LinkCommand {
    pub(super) fn execute(self) -> Result<()> {
        let link = Link {
            content: self.source.with_scenario(|it| it.link_content())?,
            presents: self.present,
        };
        terminal::print(&link.at(&self.page)?)
    }
}

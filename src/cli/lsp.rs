//! `iterproof lsp`.

use super::arguments::Selection;
use super::{Result, Status, signals};
use crate::lsp::{Ending, Server};
use std::num::NonZeroUsize;

pub fn run(jobs: Option<NonZeroUsize>) -> Result<Status> {
    let selection = Selection { paths: Vec::new(), jobs };
    let server = Server::start(selection.jobs(), selection.threads())?;
    signals::forward(server.on_signal())?;
    match server.run() {
        Ending::Agreed => Ok(Status::Success),
        // The protocol asks for 1.
        Ending::Abrupt => Ok(Status::Unproved),
        Ending::Signal(signal) => signals::end_by(signal),
    }
}

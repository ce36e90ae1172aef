//! Proves OCaml code correct against its Gospel contracts, iterators included.
//!
//! The command line is the product; `docs/architecture.md` maps the code.

mod build;
mod check;
mod cli;
mod compile;
mod confirm;
mod core;
mod diagnostic;
mod elaborate;
mod infer;
mod lsp;
mod modules;
mod outline;
mod project;
mod prove;
mod refute;
mod report;
mod resolutions;
mod run;
mod source;
mod source_map;
mod syntax;
mod templates;
mod translate;
mod tree;
mod typing;
mod watch;
mod whyml;

/// Runs the command line of this process.
pub fn run() -> std::process::ExitCode {
    cli::run()
}

//! Proves OCaml code correct against its Gospel contracts, iterators included.
//!
//! The command line is the product; `docs/architecture.md` maps the code.
#![allow(dead_code)]

mod compile;
mod diagnostic;
mod prove;
mod source;
mod source_map;
mod syntax;
mod translate;
mod tree;
mod typing;

/// Runs the command line of this process.
pub fn run() -> std::process::ExitCode {
    std::process::ExitCode::from(2)
}

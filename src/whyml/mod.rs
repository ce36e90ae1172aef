//! The WhyML that we generate: its syntax tree, its names and its printer.

mod ast;
mod declarations;
mod expressions;
mod names;
mod width;
mod writer;

pub use ast::*;
pub use declarations::print;
pub use names::{Case, CursorMember, Imports, Name, main_path, probe_path};

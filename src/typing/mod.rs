//! Names and types, over code and specifications. It decides nothing about when anything runs.

pub mod cursor;
pub mod environment;
pub mod expected;
mod ghosts;
pub mod infer;
pub mod library;
pub mod scope;
pub mod store;
pub mod template;
mod term_names;
pub mod world;

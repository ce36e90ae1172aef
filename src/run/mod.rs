//! The core's meaning: an interpreter of code and terms. It does no I/O.
//!
//! A [`Linker`] finds what a symbol stands for. A [`Machine`] holds the globals and the budget of
//! one run, and calls any function on given values. Code gives an [`Outcome`]. A term is true,
//! false or undecided, and only a false one fails a goal.

mod allocation;
mod calls;
mod claims;
mod code;
mod compare;
mod contracts;
mod deviation;
mod environment;
mod inductive;
mod input;
mod instances;
mod integer;
mod iteration;
mod library;
mod linker;
mod logic;
mod machine;
mod observations;
mod outcome;
mod patterns;
mod primitives;
mod print;
mod quantifiers;
mod snapshot;
mod symbolic;
mod terms;
mod trial;
mod unchecked;
mod value;
mod variants;

pub use claims::Claim;
pub use deviation::{Deviated, Deviation};
pub use input::{Collection, Extraction, Form, Input};
pub use linker::Linker;
pub use machine::{Budget, Fidelity, Machine, Options, Order};
pub use outcome::{Failure, Goal, GoalKind, Outcome};
pub use print::quote;
pub use value::Value;

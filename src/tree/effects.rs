//! What a function does besides returning a value.

use super::{Local, Symbol};

/// The summary of a function, in terms of its parameters, what it captures, and globals.
#[derive(Clone, Debug, Default, PartialEq, Hash)]
pub struct Effects {
    /// Each path ends in a mutable field or model.
    pub writes: Vec<Place>,
    /// The mutable globals and captured variables that the body or the contract uses.
    pub reads: Vec<Root>,
    /// What can escape from the body, listed by the contract or not.
    pub raises: Vec<Symbol>,
    /// What the result may share with the caller; empty when it is fresh or immutable.
    pub result_shares: Vec<Place>,
    /// The type parameters whose values are compared, which must not be floats or functions.
    pub compares: Vec<u32>,
    /// The abstract types whose values are compared.
    pub compares_abstract: Vec<Symbol>,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Place {
    pub root: Root,
    pub path: Vec<Symbol>,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Root {
    Local(Local),
    Global(Symbol),
}

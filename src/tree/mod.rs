//! The typed tree: what `typing` hands to `translate`.
//!
//! Modules are gone from it. A unit is a list of sections of flat declarations, whose names are
//! resolved, whose coercions are explicit and whose type abbreviations are expanded.

mod assumptions;
mod comparison;
mod coverage;
mod declaration;
mod digest;
mod effects;
mod expr;
mod iterator;
mod rewrite;
mod sizes;
mod startup;
mod surface;
mod symbol;
mod types;
mod visit;

pub use crate::syntax::ast::{Connective, Label, Literal};
pub use crate::syntax::spec::IterationPattern;
pub use assumptions::*;
pub use comparison::*;
pub use coverage::{are_exhaustive, covers};
pub use declaration::*;
pub use digest::*;
pub use effects::*;
pub use expr::*;
pub use iterator::*;
pub use rewrite::*;
pub use sizes::*;
pub use startup::*;
pub use surface::*;
pub use symbol::*;
pub use types::*;
pub use visit::{Position, Transplant};

use std::sync::Arc;

/// A typed `.ml`, `.mli`, or pair of them.
#[derive(Debug)]
pub struct Unit<C = Expr, T = Expr> {
    pub sections: Vec<Section<C, T>>,
}

/// Declarations that become one WhyML module.
///
/// What a functor assumes of its argument, and what a signature hides, stays in a section that no
/// outside section follows. That keeps its axioms out of other proofs. An outside section mentions
/// it only for the instance of a functor with no specification, such as `Set.Make (Int)`, or for a
/// hidden global that a signature's functor reads.
#[derive(Debug)]
pub struct Section<C = Expr, T = Expr> {
    /// Unique in its unit, and a valid WhyML module name.
    pub name: Arc<str>,
    /// The earlier section of this unit whose facts hold here too.
    pub follows: Option<Arc<str>>,
    pub declarations: Vec<Declaration<C, T>>,
}

/// Finds the declaration behind a symbol, in this unit, another one or the library.
pub trait Catalog {
    /// A constructor, field or model leads to its type. Library symbols that no template
    /// declares have no entry.
    fn entry(&self, symbol: &Symbol) -> Option<Entry>;

    fn function(&self, symbol: &Symbol) -> Option<Arc<Function>> {
        match self.entry(symbol)? {
            Entry::Function(function) => Some(function),
            _ => None,
        }
    }

    fn type_declaration(&self, symbol: &Symbol) -> Option<Arc<TypeDeclaration>> {
        match self.entry(symbol)? {
            Entry::Type(declaration) => Some(declaration),
            _ => None,
        }
    }

    fn is_mutable_field(&self, symbol: &Symbol) -> bool {
        self.type_declaration(symbol).is_some_and(|owner| {
            owner.fields().iter().any(|field| field.symbol == *symbol && field.mutable)
        })
    }

    fn iterator(&self, symbol: &Symbol) -> Option<Arc<IteratorDeclaration>> {
        match self.entry(symbol)? {
            Entry::Iterator(iterator) => Some(iterator),
            _ => None,
        }
    }

    fn exception(&self, symbol: &Symbol) -> Option<Arc<Exception>> {
        match self.entry(symbol)? {
            Entry::Exception(exception) => Some(exception),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Entry {
    Type(Arc<TypeDeclaration>),
    Exception(Arc<Exception>),
    Function(Arc<Function>),
    /// The functions of a recursive helper group, which are copied together.
    Helpers(Vec<Arc<Function>>),
    Inductive(Arc<Inductive>),
    Iterator(Arc<IteratorDeclaration>),
}

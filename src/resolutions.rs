//! What we took each name in a unit's code to mean, for OCaml's compiler to confirm.
//!
//! A unit holds places of its own files only, and knows the rest of the project by identity. So
//! this stays true while lines move in other units.

use crate::source::Span;
use serde::{Deserialize, Serialize};
use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Resolutions {
    pub items: Vec<Item>,
    /// The types of the uses and the definitions, each once.
    pub types: Vec<Shape<Meaning>>,
    pub definitions: Vec<Definition>,
    /// The first is known to OCaml by the declaration of the second: it is a functor instance's
    /// copy of that, or it stands behind that line of a signature.
    pub links: Vec<(Identity, Identity)>,
    /// What each module holds, by [`member_key`]. This tells apart the modules that share their
    /// declarations, as two instances of a functor do.
    pub members: Vec<(Identity, Identity)>,
    /// What the installed modules hold, by [`member_key`] of a whole path such as `Base.List.rev`.
    pub installed: Vec<(Identity, Identity)>,
    /// The names that `with … :=` removes. OCaml moves the place of every declaration in that
    /// signature to the whole `with`.
    pub removals: Vec<Span>,
    /// What this unit's code and specifications call.
    pub reached: Vec<Identity>,
}

/// Tells one value, constructor, field or type from any other, and is the same from run to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Identity(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum NameKind {
    Value,
    /// Exceptions too.
    Constructor,
    Field,
    Type,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Meaning {
    pub identity: Identity,
    /// What messages call it.
    pub path: String,
}

/// Code that a module defines in one step.
#[derive(Debug, Serialize, Deserialize)]
pub struct Item {
    /// The names under which its goals are reported.
    pub names: Vec<String>,
    pub span: Span,
    pub defines: Vec<Identity>,
    /// The place of each name that it binds, with what we take OCaml's type for that to be, among
    /// [`Resolutions::types`].
    pub types: Vec<(Span, usize)>,
    /// It is proved, whether or not anything calls it.
    pub is_verified: bool,
    /// Other proofs see its code, and not only a contract.
    pub is_transparent: bool,
    pub uses: Vec<Use>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Use {
    pub kind: NameKind,
    /// Without its modules.
    pub name: String,
    pub span: Span,
    pub meaning: Meaning,
    /// Among [`Resolutions::types`]. For a constructor or a field, the type that it belongs to.
    pub ty: usize,
}

/// A name where it is bound or declared.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Definition {
    pub kind: NameKind,
    pub name: String,
    pub place: Place,
    pub identity: Identity,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Place {
    Source(Span),
    /// Anywhere in a compilation unit outside the project, such as `Stdlib__List`.
    External(Arc<str>),
}

/// A type with no abbreviation, in a form that both sides can give.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape<Head> {
    /// A type that this side cannot describe.
    Unknown,
    Variable(u32),
    Named(Head, Vec<Shape<Head>>),
    Tuple(Vec<Shape<Head>>),
    /// The label is empty, `name` or `?name`.
    Arrow(String, Box<[Shape<Head>; 2]>),
}

impl Identity {
    pub fn of(data: &impl Hash) -> Identity {
        Identity(rustc_hash::FxBuildHasher.hash_one(data))
    }

    /// Of the local variable that is bound at `span`.
    pub fn local(span: Span) -> Identity {
        Identity::of(&(span.source, span.start, span.end))
    }
}

/// Names the member `path`, such as `Sub.x`, of the module whose name starts at the offset `binder`
/// of the `.ml` file, or else of the unit itself.
pub fn member_key(binder: Option<u32>, kind: NameKind, path: &str) -> Identity {
    Identity::of(&(binder, kind, path))
}

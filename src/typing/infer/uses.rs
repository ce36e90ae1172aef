//! Records what each name in code is taken to mean, and at which type.

use super::{Infer, Meaning as LocalMeaning};
use crate::resolutions::{Identity, Meaning, NameKind};
use crate::source::Span;
use crate::syntax::ast::Path;
use crate::tree::{Local, LocalId, Symbol, Type};
use crate::typing::cursor::NameClass;
use crate::typing::environment::written;
use crate::typing::scope::Target;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Recorded {
    pub uses: Vec<RecordedUse>,
    /// The local variables and functions.
    pub binders: Vec<(String, Span)>,
    pub exceptions: Vec<(String, Span, Identity)>,
    places: FxHashMap<LocalId, Span>,
}

pub struct RecordedUse {
    pub kind: NameKind,
    pub name: String,
    pub span: Span,
    pub meaning: Meaning,
    pub ty: Type,
}

impl Symbol {
    pub fn meaning(&self) -> Meaning {
        Meaning { identity: Identity::of(self), path: self.path.clone() }
    }
}

impl Target {
    pub fn identity(&self) -> Identity {
        match self {
            Target::Function(symbol, _) | Target::Iterator(symbol) => Identity::of(symbol),
            primitive => Identity::of(primitive),
        }
    }

    /// `name` serves for a primitive, which has none of its own.
    pub fn meaning(&self, name: &str) -> Meaning {
        match self {
            Target::Function(symbol, _) | Target::Iterator(symbol) => symbol.meaning(),
            _ => Meaning { identity: self.identity(), path: name.into() },
        }
    }
}

impl Infer<'_, '_> {
    fn is_recording(&self) -> bool {
        !self.in_term && self.store.library.is_some()
    }

    fn record_use(&mut self, kind: NameKind, path: &Path, meaning: Meaning, ty: &Type) {
        if self.is_recording() {
            let (name, span, ty) = (path.name.clone(), path.span, ty.clone());
            self.recorded.uses.push(RecordedUse { kind, name, span, meaning, ty });
        }
    }

    pub(super) fn record_binder(&mut self, local: &Local, span: Span) {
        self.inspect_binder(local, span);
        if self.is_recording() {
            // The sides of an or-pattern share a variable, which OCaml places at the first.
            self.recorded.places.entry(local.id).or_insert(span);
            self.recorded.binders.push((local.name.to_string(), span));
        }
    }

    pub(super) fn record_value(&mut self, path: &Path, target: &Target, ty: &Type) {
        self.record_use(NameKind::Value, path, target.meaning(&written(path)), ty);
    }

    pub(super) fn record_local(&mut self, path: &Path, found: &LocalMeaning, ty: &Type) {
        self.inspect_local(path, found, ty);
        let place = match found {
            LocalMeaning::Recursive(value, _) => return self.record_value(path, &value.target, ty),
            LocalMeaning::Variable(local) | LocalMeaning::Function(local) => {
                self.recorded.places.get(&local.id).copied()
            }
            LocalMeaning::Scheme(index) => self.polymorphism.place_of(*index, &path.name),
            _ => None,
        };
        let identity = Identity::local(place.unwrap_or_default());
        self.record_use(NameKind::Value, path, Meaning { identity, path: written(path) }, ty);
    }

    /// Ghost code calls a logical function only by a name that OCaml does not know.
    pub(super) fn record_logical(&mut self, path: &Path) {
        let meaning = Meaning { identity: Identity::of(&"logical"), path: written(path) };
        let unknown = self.types.fresh();
        self.record_use(NameKind::Value, path, meaning, &unknown);
    }

    pub(super) fn record_constructor(&mut self, path: &Path, symbol: &Symbol, result: &Type) {
        self.inspect_global(path, NameClass::Constructor, Some(symbol), result);
        self.record_use(NameKind::Constructor, path, symbol.meaning(), result);
    }

    pub(super) fn record_field(&mut self, path: &Path, symbol: &Symbol, record: &Type) {
        self.inspect_global(path, NameClass::Field, Some(symbol), record);
        self.record_use(NameKind::Field, path, symbol.meaning(), record);
    }

    pub(super) fn record_exception(&mut self, name: &str, symbol: &Symbol, span: Span) {
        if self.is_recording() {
            self.recorded.exceptions.push((name.into(), span, Identity::of(symbol)));
        }
    }

    /// What was recorded, with all that is now known of the types.
    pub fn take_recorded(&mut self) -> Recorded {
        let mut recorded = std::mem::take(&mut self.recorded);
        recorded.uses.iter_mut().for_each(|used| used.ty = self.types.resolve(&used.ty));
        recorded
    }
}

//! The identities of global and local names.

use super::Type;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cell::Cell;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// A global name. Symbols are equal by content, so they survive the rebuild of their unit.
///
/// Each spelling is made once and never freed. Nearly every node of a tree holds a symbol, and
/// threads that count references to the same few slow each other down.
#[derive(Clone, Debug)]
pub struct Symbol(&'static SymbolData);

#[derive(Debug)]
pub struct SymbolData {
    pub home: Home,
    /// Letters, digits and `_`, starting with a letter; unique in its section whatever the case.
    /// In [`Home::Theory`], the exact WhyML name.
    pub name: String,
    /// The dotted name that users know, from the top of its file: `Make.total`, `List.rev`.
    pub path: String,
    key: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Home {
    /// `unit` is the source's path without extension, such as `lib/foo`.
    Section { unit: Arc<str>, section: Arc<str> },
    /// A module of the WhyML library, such as `Seq`.
    Theory(Arc<str>),
    /// A contract of OCaml's standard library, declared again by each section that uses it.
    Stdlib,
    /// A local exception, or a declaration of a module type.
    Nowhere,
}

impl Symbol {
    pub fn new(home: Home, name: String, path: String) -> Symbol {
        type Spellings = FxHashMap<(u64, u64), Vec<&'static SymbolData>>;
        static KNOWN: Mutex<Spellings> = Mutex::new(Spellings::with_hasher(FxBuildHasher));
        let key = FxBuildHasher.hash_one((&home, &name));
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let alike = known.entry((key, FxBuildHasher.hash_one(&path))).or_default();
        let found = alike.iter().find(|it| it.name == name && it.home == home && it.path == path);
        Symbol(found.copied().unwrap_or_else(|| {
            let new = &*Box::leak(Box::new(SymbolData { key, home, name, path }));
            alike.push(new);
            new
        }))
    }

    /// `name` in the WhyML library's module `theory`.
    pub fn theory(theory: &str, name: &str) -> Symbol {
        Symbol::new(Home::Theory(theory.into()), name.into(), name.into())
    }

    pub fn is(&self, theory: &str, name: &str) -> bool {
        self.name == name && matches!(&self.home, Home::Theory(home) if &**home == theory)
    }

    /// The last part of its path.
    pub fn short_name(&self) -> &str {
        self.path.rsplit_once('.').map_or(&self.path, |(_, name)| name)
    }
}

impl std::ops::Deref for Symbol {
    type Target = SymbolData;
    fn deref(&self) -> &SymbolData {
        self.0
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Symbol) -> bool {
        std::ptr::eq(self.0, other.0)
            || (self.key == other.key && self.name == other.name && self.home == other.home)
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.key);
    }
}

/// A local variable. Identifiers differ from run to run: no output may depend on their order.
#[derive(Clone, Debug)]
pub struct Local {
    pub id: LocalId,
    /// What to call it; not unique.
    pub name: Arc<str>,
    pub ty: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LocalId(u64);

impl LocalId {
    pub fn fresh() -> LocalId {
        // Each thread takes numbers by the block, so that threads share no busy counter.
        const BLOCK: u64 = 1 << 12;
        static NEXT_BLOCK: AtomicU64 = AtomicU64::new(0);
        thread_local!(static NEXT: Cell<u64> = const { Cell::new(0) });
        let mut number = NEXT.get();
        if number.is_multiple_of(BLOCK) {
            number = NEXT_BLOCK.fetch_add(BLOCK, Ordering::Relaxed);
        }
        NEXT.set(number + 1);
        LocalId(number)
    }

    /// For a copy that is only hashed: this identifier is not unique.
    pub fn numbered(number: usize) -> LocalId {
        LocalId(number as u64)
    }
}

impl Local {
    pub fn fresh(name: &str, ty: Type) -> Local {
        Local { id: LocalId::fresh(), name: name.into(), ty }
    }
}

impl PartialEq for Local {
    fn eq(&self, other: &Local) -> bool {
        self.id == other.id
    }
}

impl Eq for Local {}

/// Covers the name and the type too, which fingerprints need. Key tables by [`LocalId`].
impl Hash for Local {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Local { id, name, ty } = self;
        (id, name, ty).hash(state);
    }
}

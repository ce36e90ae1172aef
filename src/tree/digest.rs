//! Strong hashes of pieces of the tree, which are the same from run to run.

use super::{LocalId, Rewrite, Rewriter, Symbol, Type};
use rustc_hash::FxHashMap;
use std::hash::{Hash, Hasher};

pub type Digest = [u8; 32];

/// The digest of a copy whose locals are numbered by first occurrence.
pub fn canonical(tree: &(impl Rewrite + Clone + Hash)) -> Digest {
    let (mut copy, mut numbering) = (tree.clone(), Numbering::default());
    copy.rewrite(&mut numbering);
    digest(&(copy, numbering.spellings.0))
}

/// A symbol's own `Hash` is short, for tables, and leaves its path out.
pub fn spelling(symbol: &Symbol) -> impl Hash {
    (&symbol.home, &symbol.name, &symbol.path)
}

#[derive(Default)]
struct Numbering {
    locals: FxHashMap<LocalId, LocalId>,
    spellings: Bytes,
}

impl Rewriter for Numbering {
    fn local(&mut self, id: &mut LocalId) {
        let next = LocalId::numbered(self.locals.len());
        *id = *self.locals.entry(*id).or_insert(next);
    }

    fn symbol(&mut self, symbol: &mut Symbol) {
        spelling(symbol).hash(&mut self.spellings);
    }

    fn ty(&mut self, ty: &mut Type) {
        ty.any(&mut |part| {
            if let Type::Named(symbol, _) = part {
                spelling(symbol).hash(&mut self.spellings);
            }
            false
        });
    }
}

pub fn digest(data: &impl Hash) -> Digest {
    let mut bytes = Bytes::default();
    data.hash(&mut bytes);
    blake3::hash(&bytes.0).into()
}

/// Gathers what `Hash` writes, for a stronger hash than `Hasher` returns.
struct Bytes(Vec<u8>);

impl Default for Bytes {
    fn default() -> Bytes {
        Bytes(Vec::with_capacity(1024))
    }
}

impl Hasher for Bytes {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    /// Lengths and tags make up most of a tree, and are small.
    fn write_usize(&mut self, number: usize) {
        match u8::try_from(number) {
            Ok(small) if small < u8::MAX => self.0.push(small),
            _ => self.0.extend([u8::MAX].into_iter().chain(number.to_le_bytes())),
        }
    }

    fn finish(&self) -> u64 {
        self.0.len() as u64
    }
}

//! What is derived about iterators: witnesses, measures, invariants and recursive contracts.

use crate::diagnostic::Result;
use crate::tree::{Catalog, Function, IteratorDeclaration};

/// Fills in what the shapes of `permitted` and `complete` give.
pub fn derive(_iterator: &mut IteratorDeclaration, _catalog: &dyn Catalog) {}

/// Finishes an inlined function: the consumer's calls if it implements an iterator, and the
/// invariants of the iterations that have none.
pub fn complete(_function: &mut Function, _catalog: &dyn Catalog) -> Result<()> {
    Ok(())
}

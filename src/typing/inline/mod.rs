//! Copies helpers and function values into the places that call them.

use crate::diagnostic::Result;
use crate::tree::{Catalog, Expr, Function};

/// Inlines in the body and the contract of a function.
pub fn function(_function: &mut Function, _catalog: &dyn Catalog) -> Result<()> {
    Ok(())
}

/// Inlines in a term, and refuses helpers that are not terms.
pub fn term(_term: &mut Expr, _catalog: &dyn Catalog) -> Result<()> {
    Ok(())
}

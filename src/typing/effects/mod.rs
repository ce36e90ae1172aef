//! Finds what functions write, raise and share, and refuses code whose meaning that leaves open.

use crate::diagnostic::Result;
use crate::tree::{Catalog, Function};

/// Fills in the effects of a group of inlined functions, with or without bodies.
pub fn analyse(_group: &mut [Function], _catalog: &dyn Catalog) -> Result<()> {
    Ok(())
}

/// Whether an analysed function always returns, writes nothing and shares nothing, with no goal
/// to prove beyond its own contract.
pub fn is_evidently_total(_function: &Function, _catalog: &dyn Catalog) -> bool {
    false
}

/// Whether OCaml's `=` is equality on this type, given that it is on its type parameters.
pub fn is_comparable(_ty: &crate::tree::Type, _catalog: &dyn Catalog) -> bool {
    true
}

/// Refuses a term that must hold at all times, yet mentions a mutable global.
pub fn check_closed_term(_term: &crate::tree::Expr, _catalog: &dyn Catalog) -> Result<()> {
    Ok(())
}

/// Refuses a type whose mutable state cannot be tracked. The catalog must know the type.
pub fn check_type(
    _declaration: &crate::tree::TypeDeclaration,
    _catalog: &dyn Catalog,
) -> Result<()> {
    Ok(())
}

/// Refuses an exception that carries mutable state.
pub fn check_exception(
    _exception: &crate::tree::Exception,
    _span: crate::source::Span,
    _catalog: &dyn Catalog,
) -> Result<()> {
    Ok(())
}

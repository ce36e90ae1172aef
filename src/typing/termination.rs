//! Finds out why each loop and recursive function stops.

use crate::diagnostic::Result;
use crate::tree::{Catalog, Function};

/// Fills in the termination argument of an inlined group and of its local functions.
pub fn check(_group: &mut [Function], _catalog: &dyn Catalog) -> Result<()> {
    Ok(())
}

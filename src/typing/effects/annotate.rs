//! Writes into the tree what the analysis has found, once that is final.

use super::{Raised, insert};
use crate::tree::{Catches, Effects, Expr, ExprKind, LocalId, Symbol};
use rustc_hash::FxHashMap;

/// Identifies an expression by the address of its box, which moving the expression leaves alone.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key(*const ExprKind);

pub fn key(expr: &Expr) -> Key {
    Key(&raw const *expr.kind)
}

#[derive(Default)]
pub struct Annotations {
    pub effects: FxHashMap<LocalId, Effects>,
    raised: FxHashMap<(Key, usize), Vec<Symbol>>,
}

impl Annotations {
    pub fn set_raised(&mut self, key: Key, handler: usize, caught: &[Raised]) {
        let mut exceptions = Vec::new();
        for raised in caught {
            insert(&mut exceptions, raised.exception.clone());
        }
        self.raised.insert((key, handler), exceptions);
    }

    pub fn apply(&mut self, expr: &mut Expr) {
        expr.children_mut(&mut |child, _| self.apply(child));
        let key = key(expr);
        match &mut *expr.kind {
            ExprKind::Functions { functions, .. } => {
                for (name, definition) in functions {
                    definition.effects = self.effects.get(&name.id).cloned().unwrap_or_default();
                }
            }
            ExprKind::Try { handlers, .. } => {
                for (index, handler) in handlers.iter_mut().enumerate() {
                    if let Catches::All { raised, .. } = &mut handler.catches {
                        *raised = self.raised.remove(&(key, index)).unwrap_or_default();
                    }
                }
            }
            _ => {}
        }
    }
}

//! Keeps the meaning of `old` in the invariants of a helper, whose entry vanishes when it is copied.

use super::{Inliner, copy};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::*;

impl Inliner<'_> {
    /// Binds what `old` reads at the start of `body`, and makes its terms use those variables.
    pub(super) fn save_entry_values(
        &mut self,
        helper: &str,
        parameters: &[Local],
        mut body: Expr,
    ) -> Result<Expr> {
        if !body.contains(&is_old) {
            return Ok(body);
        }
        let mut terms = Vec::new();
        own_terms(&mut body, &mut terms);
        let mut saver = Saver { catalog: self.catalog, parameters, saved: Vec::new(), lost: None };
        for term in terms.into_iter().filter(|term| term.contains(&is_old)) {
            self.in_place(term, Position::Term)?;
            saver.term(term, false);
        }
        match saver.lost {
            None => Ok(body.after(saver.saved)),
            Some(span) => Err(Diagnostic::new(
                span,
                format!("`old` cannot keep this whole value, because `{helper}` has no contract."),
            )
            .help(format!("Give `{helper}` a contract, or apply `old` to the value's fields."))),
        }
    }
}

fn is_old(expr: &Expr) -> bool {
    matches!(*expr.kind, ExprKind::Old(_))
}

/// The specifications in `code`, except those of local functions, which have their own entry.
fn own_terms<'a>(code: &'a mut Expr, found: &mut Vec<&'a mut Expr>) {
    if matches!(*code.kind, ExprKind::Functions { .. }) {
        if let ExprKind::Functions { body, .. } = &mut *code.kind {
            own_terms(body, found);
        }
        return;
    }
    code.children_mut(&mut |child, position| match position {
        Position::Term => found.push(child),
        Position::Same => own_terms(child, found),
    });
}

struct Saver<'a> {
    catalog: &'a dyn Catalog,
    parameters: &'a [Local],
    saved: Vec<(Local, Expr)>,
    /// A mutable value under `old` that no variable can keep.
    lost: Option<Span>,
}

impl Saver<'_> {
    fn term(&mut self, term: &mut Expr, under_old: bool) {
        if let Some((path, has_old)) = self.path(term) {
            if !under_old && !has_old {
                return;
            }
            if path.ty.is_mutable(self.catalog) {
                self.lost.get_or_insert(term.span);
            } else if copy::is_atom(&path) {
                *term = path;
            } else {
                let local = Local::fresh("at_entry", path.ty.clone());
                *term = Expr::local(&local, term.span);
                self.saved.push((local, path));
            }
        } else if let ExprKind::Old(inner) = &mut *term.kind {
            *term = copy::take(inner);
            self.term(term, true);
        } else {
            term.children_mut(&mut |child, _| self.term(child, under_old));
        }
    }

    /// A parameter or a global with some fields taken, freed of `old`, and whether it had one.
    fn path(&self, term: &Expr) -> Option<(Expr, bool)> {
        match &*term.kind {
            ExprKind::Local(local) if self.parameters.contains(local) => {
                Some((term.clone(), false))
            }
            ExprKind::Call(_, arguments) if arguments.is_empty() => Some((term.clone(), false)),
            ExprKind::Old(inner) => self.path(inner).map(|(path, _)| (path, true)),
            ExprKind::Field(record, field) => self.path(record).map(|(path, has_old)| {
                let kind = ExprKind::Field(path, field.clone());
                (Expr::new(kind, term.ty.clone(), term.span), has_old)
            }),
            _ => None,
        }
    }
}

//! Which code can stand in a term, and what to say of the rest.

use super::{Closure, Inliner, Known, copy};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::*;

/// The `t` of a function that has no effect and `ensures result = t`.
pub fn stated_result(function: &Definition) -> Option<Expr> {
    if declares_writes(function) || !function.contract.raises.is_empty() {
        return None;
    }
    let result = &function.result;
    let mut clauses = function.contract.ensures.iter().flat_map(Expr::conjuncts);
    clauses.find_map(|clause| {
        let (left, right) = sides(clause)?;
        let value = [(left, right), (right, left)]
            .into_iter()
            .find(|(named, value)| named.as_local() == Some(result) && !value.mentions(result));
        value.map(|(_, value)| without_old(value))
    })
}

/// The two sides of an equation or an equivalence.
pub fn sides(term: &Expr) -> Option<(&Expr, &Expr)> {
    let operands = match &*term.kind {
        ExprKind::Connective(Connective::Iff, left, right) => return Some((left, right)),
        ExprKind::Primitive(Primitive::Equal, operands) => operands,
        ExprKind::Call(symbol, operands)
            if symbol.is("Seq", "equal") || symbol.is("Fset", "equal") =>
        {
            operands
        }
        _ => return None,
    };
    match &operands[..] {
        [left, right] => Some((left, right)),
        _ => None,
    }
}

pub fn declares_writes(function: &Definition) -> bool {
    !function.effects.writes.is_empty()
        || function.contract.modifies.as_ref().is_some_and(|places| !places.is_empty())
}

/// A postcondition of a function that writes nothing, as a fact about the present.
pub fn without_old(term: &Expr) -> Expr {
    struct Present;
    impl Rewriter for Present {
        fn expr(&mut self, expr: &mut Expr) {
            if let ExprKind::Old(inner) = &mut *expr.kind {
                *expr = copy::take(inner);
            }
        }
    }
    let mut term = term.clone();
    term.rewrite(&mut Present);
    term
}

/// A copy of a term, all of which stands at `span`.
pub fn placed(term: &Expr, span: Span) -> Expr {
    struct Place(Span);
    impl Rewriter for Place {
        fn span(&mut self, span: &mut Span) {
            *span = self.0;
        }
    }
    let mut term = term.clone();
    term.rewrite(&mut Place(span));
    term
}

impl Inliner<'_> {
    /// Refuses a node that only code can hold.
    pub(super) fn check_term(&self, expr: &Expr) -> Result<()> {
        let fault = match &*expr.kind {
            ExprKind::SetField(..) => "writes to mutable state",
            ExprKind::While { .. } | ExprKind::For { .. } => "has a loop",
            ExprKind::Iterate(_) | ExprKind::Consume { .. } => "calls an iterator",
            ExprKind::Raise(..) | ExprKind::Reraise(_) => "may raise an exception",
            ExprKind::Try { .. } | ExprKind::LetException(..) => "uses exceptions",
            ExprKind::Assert(_) | ExprKind::Unreachable => "has an assertion",
            ExprKind::Functions { .. } => {
                "has a local function that is recursive or has a contract"
            }
            ExprKind::Primitive(Primitive::PhysicallyEqual, _) => "uses physical equality",
            _ => return Ok(()),
        };
        Err(self.not_a_term(fault, expr.span).help(
            "Say what it computes with a Gospel `function` or `predicate`, and use that here.",
        ))
    }

    /// Refuses, under `old`, a function that a term has bound outside and that reads state. As a
    /// value it holds the present state, while a copy of its body would read that of the entry.
    pub(super) fn check_moment(&mut self, function: &Expr) -> Result<()> {
        let Some(local) = function.as_local() else { return Ok(()) };
        let Some(Known::Closure(Closure { is_present: true, .. })) = self.known.get(&local.id)
        else {
            return Ok(());
        };
        let opened = self.open(function.clone())?;
        let value = self.parts(opened)?;
        if !self.reads_outer_state(&value, &copy::binders(&value)) {
            return Ok(());
        }
        let message = format!(
            "`{}` reads mutable state and is defined outside this `old`, so it is not clear which state it reads.",
            local.name
        );
        Err(Diagnostic::new(function.span, message)
            .help("Pass it the mutable value as an argument, or write `old` inside it."))
    }

    /// Whether `term` names, outside any `old`, state that is not among its `own` variables.
    fn reads_outer_state(&self, term: &Expr, own: &[&Local]) -> bool {
        let mut reads = match &*term.kind {
            ExprKind::Old(_) => return false,
            ExprKind::Local(local) => {
                self.ghost_state.contains(&local.id)
                    || (term.ty.is_mutable(self.catalog) && !own.contains(&local))
            }
            ExprKind::Call(_, parts) => parts.is_empty() && term.ty.is_mutable(self.catalog),
            _ => false,
        };
        term.children(&mut |child, _| reads = reads || self.reads_outer_state(child, own));
        reads
    }

    pub(super) fn call_in_term(&self, callee: &Symbol, span: Span) -> Diagnostic {
        let name = &callee.path;
        let fault =
            format!("calls `{name}`, whose contract does not always give its result as a term");
        self.not_a_term(&fault, span).help(format!(
            "If `{name}` has no effect, mark it `[@logic]`, or give it a clause `ensures result = ...`."
        ))
    }

    pub(super) fn recursive_helper_in_term(&self, callee: &Symbol, span: Span) -> Diagnostic {
        let name = callee.short_name();
        self.not_a_term(&format!("calls `{name}`, which is recursive"), span).help(format!(
            "Define it with `let[@logic] rec {name}`, so that specifications can call it."
        ))
    }

    pub(super) fn local_function_in_term(&self, callee: &Local, span: Span) -> Diagnostic {
        let name = &callee.name;
        let fault =
            format!("calls the local function `{name}`, which is recursive or has a contract");
        self.not_a_term(&fault, span)
            .help(format!("Move `{name}` to the top of its module, and mark it `[@logic]`."))
    }

    pub(super) fn not_a_term(&self, fault: &str, span: Span) -> Diagnostic {
        let Some((name, call)) = &self.origin else {
            return Diagnostic::new(
                span,
                format!("This cannot be part of a specification, because it {fault}."),
            );
        };
        let message = format!("A specification cannot call `{name}`, because it {fault}.");
        let error = Diagnostic::new(*call, message);
        if span == *call { error } else { error.label(span, "here") }
    }
}

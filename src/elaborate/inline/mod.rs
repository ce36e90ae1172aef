//! Copies helpers and function values into the places that call them.
//!
//! It is a partial evaluator. An expression becomes a list of [`Frame`]s, which run once, and a
//! [`Value`]. A function value waits, untouched, until it is applied or needed as a value.

mod apply;
mod binding;
mod comparisons;
pub(super) mod copy;
mod evaluate;
mod helpers;
mod recursive_helpers;
pub(super) mod terms;

use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::*;
use binding::Frame;
use rustc_hash::FxHashMap;

/// How many nodes may be copied into one item.
const GROWTH_LIMIT: usize = 400_000;
/// How many calls may be in the middle of being copied.
const CALL_DEPTH_LIMIT: usize = 400;
/// How deep copying may make an expression.
const NESTING_LIMIT: usize = 4_000;

/// Inlines in the body and the contract of a function. Returns what the code that its terms call
/// compares.
pub fn function(function: &mut Function, catalog: &dyn Catalog) -> Result<Compared> {
    let mut inliner = Inliner::new(catalog, function.role == Role::Logic);
    if let Role::Implements(implementation) = &function.role {
        inliner.ghost_state = vec![implementation.visited.id, implementation.accumulated.id];
    }
    inliner.definition(&mut function.definition)?;
    function.definition.body.iter().try_for_each(|body| inliner.check_nesting(body))?;
    inliner.check_invariants(&mut function.definition)?;
    Ok(inliner.compared)
}

/// Inlines in a term, and refuses helpers that are not terms. Returns what they compare.
pub fn term(term: &mut Expr, catalog: &dyn Catalog) -> Result<Compared> {
    let mut inliner = Inliner::new(catalog, true);
    inliner.in_place(term, Position::Term)?;
    inliner.check_nesting(term)?;
    inliner.check_invariants(term)?;
    Ok(inliner.compared)
}

struct Inliner<'a> {
    catalog: &'a dyn Catalog,
    /// Locals are unique, so this needs no scopes.
    known: FxHashMap<LocalId, Known>,
    in_term: bool,
    under_old: bool,
    /// The aliases of terms that read the present state, and whether `old` needs their variable.
    present: FxHashMap<LocalId, bool>,
    /// In an iterator's implementation, the variables that each call of the consumer changes.
    ghost_state: Vec<LocalId>,
    /// The outermost function that is being copied into the current term, and the place of its call.
    origin: Option<(String, Span)>,
    /// What the code that terms call compares.
    compared: Compared,
    copied_nodes: usize,
    call_depth: usize,
    copied_exceptions: u32,
}

enum Known {
    /// The variable is replaced by this inlined expression.
    Alias(Expr),
    Closure(Closure),
    /// A local function with these parameters.
    Function(Vec<Local>, Option<EarlyStart>),
}

/// A variable that holds a waiting function.
struct Closure {
    function: Expr,
    /// Whether uses as a value may share one binding: if so, whether that is in a term.
    shared_in_term: Option<bool>,
    /// Whether it is written in code, and so compares as OCaml does.
    is_code: bool,
    /// Whether a term binds it outside any `old`.
    is_present: bool,
    used: bool,
    needs_binding: bool,
}

enum Value {
    Done(Expr),
    /// A function, not yet inlined, whose evaluation does nothing and may be repeated: a lambda,
    /// a known variable, or a choice among those.
    Waiting(Expr),
}

/// An evaluated argument. Only a waiting value has frames.
struct Operand {
    frames: Vec<Frame>,
    value: Value,
}

impl<'a> Inliner<'a> {
    fn new(catalog: &'a dyn Catalog, in_term: bool) -> Inliner<'a> {
        Inliner {
            catalog,
            known: FxHashMap::default(),
            in_term,
            under_old: false,
            present: FxHashMap::default(),
            ghost_state: Vec::new(),
            origin: None,
            compared: Compared::in_terms(),
            copied_nodes: 0,
            call_depth: 0,
            copied_exceptions: 0,
        }
    }

    fn definition(&mut self, definition: &mut Definition) -> Result<()> {
        let mut terms = Vec::new();
        definition.contract.terms_mut(&mut |term| terms.push(term));
        terms.into_iter().try_for_each(|term| self.in_place(term, Position::Term))?;
        definition.body.iter_mut().try_for_each(|body| self.in_place(body, Position::Same))
    }

    fn in_place(&mut self, expr: &mut Expr, position: Position) -> Result<()> {
        match &*expr.kind {
            ExprKind::Literal(_) => return Ok(()),
            ExprKind::Local(local) if !self.known.contains_key(&local.id) => return Ok(()),
            _ => {}
        }
        let was_in_term = self.in_term;
        self.in_term |= position == Position::Term;
        let inlined = self.expr(copy::take(expr));
        self.in_term = was_in_term;
        *expr = inlined?;
        Ok(())
    }

    fn expr(&mut self, expr: Expr) -> Result<Expr> {
        let mut frames = Vec::new();
        let value = self.evaluate(expr, &mut frames)?;
        self.finish(Operand { frames, value })
    }

    fn operand(&mut self, expr: Expr) -> Result<Operand> {
        let mut frames = Vec::new();
        Ok(match self.evaluate(expr, &mut frames)? {
            Value::Done(done) => Operand::done(self.wrap(frames, done)?),
            value => Operand { frames, value },
        })
    }

    fn finish(&mut self, operand: Operand) -> Result<Expr> {
        let value = match operand.value {
            Value::Done(done) => done,
            Value::Waiting(function) => self.function_value(function)?,
        };
        self.wrap(operand.frames, value)
    }

    /// Runs `inline` on a copy of `body`, the code of the function that `span` calls by `name`.
    fn inside_call<T>(
        &mut self,
        name: &str,
        span: Span,
        inline: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.call_depth >= CALL_DEPTH_LIMIT {
            return Err(too_large(span));
        }
        let outermost = self.in_term && self.origin.is_none();
        if outermost {
            self.origin = Some((name.to_owned(), span));
        }
        self.call_depth += 1;
        let outcome = inline(self);
        self.call_depth -= 1;
        if outermost {
            self.origin = None;
        }
        outcome
    }

    fn count_copy(&mut self, copied: &Expr, span: Span) -> Result<()> {
        if copied.contains(&|part| part.ty.is_too_large()) {
            return Err(type_too_large(span));
        }
        copied.walk(&mut |_| self.copied_nodes += 1);
        if self.copied_nodes > GROWTH_LIMIT { Err(too_large(span)) } else { Ok(()) }
    }

    fn check_nesting(&self, expr: &Expr) -> Result<()> {
        fn exceeds(expr: &Expr, depth: usize) -> bool {
            let mut found = depth == 0;
            expr.children(&mut |child, _| found = found || exceeds(child, depth - 1));
            found
        }
        if self.copied_nodes > NESTING_LIMIT && exceeds(expr, NESTING_LIMIT) {
            return Err(too_large(expr.span));
        }
        Ok(())
    }
}

impl Operand {
    fn done(expr: Expr) -> Operand {
        Operand { frames: Vec::new(), value: Value::Done(expr) }
    }

    fn ty(&self) -> &Type {
        let (Value::Done(expr) | Value::Waiting(expr)) = &self.value;
        &expr.ty
    }
}

fn too_large(span: Span) -> Diagnostic {
    Diagnostic::new(
        span,
        "This code grows too large once the functions without a contract are copied into it.",
    )
    .help("Give a contract to some of the functions that it calls.")
}

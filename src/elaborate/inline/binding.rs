//! Binds evaluated operands to variables, and puts the bindings back around a result.

use super::copy::{self, is_atom};
use super::{Closure, Inliner, Known, Operand, Value};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::*;

/// In a term, an argument with more nodes than this is bound by a `let` rather than repeated.
const REPEATED_TERM_SIZE: usize = 24;

/// Something that stands before an expression: a construct with a hole at its end.
pub(super) struct Frame {
    pub kind: FrameKind,
    pub span: Span,
}

pub(super) enum FrameKind {
    Let {
        bindings: Vec<(Local, Expr)>,
        binder: Binder,
    },
    Match(Expr, Pattern),
    Steps(Vec<Expr>),
    /// Leaves a `let` only if the function is needed as a value.
    Closure(Local),
    /// Leaves a `let` only if the variable is used under `old`, which would change this term.
    Present(Local, Expr),
    Functions {
        recursive: bool,
        functions: Vec<(Local, Definition)>,
    },
    Exception(Exception),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binder {
    /// A `let` of the source, which stays.
    Let,
    /// A parameter, whose binding goes where it can.
    Parameter,
}

impl Frame {
    fn runs_code(&self) -> bool {
        matches!(self.kind, FrameKind::Let { .. } | FrameKind::Match(..) | FrameKind::Steps(_))
    }
}

impl Inliner<'_> {
    /// Binds `locals` to `operands`. They and the frames in `head` run in no particular order.
    pub(super) fn bind(
        &mut self,
        head: Vec<Frame>,
        locals: Vec<Local>,
        operands: Vec<Operand>,
        binder: Binder,
        span: Span,
        frames: &mut Vec<Frame>,
    ) -> Result<()> {
        let mut prefixes = vec![head];
        let mut bindings = Vec::new();
        let mut on_demand = Vec::new();
        for (local, Operand { frames: prefix, value }) in locals.into_iter().zip(operands) {
            if !prefix.is_empty() {
                prefixes.push(prefix);
            }
            let known = match value {
                Value::Done(value) if self.replaces(&value, binder) => {
                    if self.reads_present_state(&value) {
                        self.present.insert(local.id, false);
                        let kind = FrameKind::Present(local.clone(), copy::refreshed(&value));
                        on_demand.push(Frame { kind, span });
                    }
                    Known::Alias(value)
                }
                Value::Done(value) => {
                    bindings.push((local, value));
                    continue;
                }
                Value::Waiting(function) if function.as_local().is_some() => Known::Alias(function),
                Value::Waiting(function) => {
                    on_demand.push(Frame { kind: FrameKind::Closure(local.clone()), span });
                    Known::Closure(Closure {
                        function,
                        shared_in_term: (binder == Binder::Let).then_some(self.in_term),
                        is_code: !self.in_term,
                        is_present: self.in_term && !self.under_old,
                        used: false,
                        needs_binding: false,
                    })
                }
            };
            self.known.insert(local.id, known);
        }
        let running = prefixes.iter().filter(|prefix| prefix.iter().any(Frame::runs_code)).count()
            + bindings.iter().filter(|(_, value)| !is_atom(value)).count();
        let mut after = Vec::new();
        for mut prefix in prefixes {
            match prefix.iter().position(Frame::runs_code) {
                Some(first) if running > 1 && !self.in_term => {
                    let rest = prefix.split_off(first);
                    self.join_siblings(rest, span, &mut bindings, &mut after)?;
                }
                _ => {}
            }
            frames.append(&mut prefix);
        }
        if !bindings.is_empty() {
            frames.push(Frame { kind: FrameKind::Let { bindings, binder }, span });
        }
        frames.append(&mut after);
        frames.append(&mut on_demand);
        Ok(())
    }

    /// Whether `value` is a term that would mean something else under `old`.
    fn reads_present_state(&self, value: &Expr) -> bool {
        let reads = |part: &Expr| {
            part.as_local().is_some_and(|local| self.ghost_state.contains(&local.id))
                || (!is_atom(value) && part.ty.is_mutable(self.catalog))
        };
        self.in_term && !self.under_old && value.contains(&reads)
    }

    /// Whether `value` takes the place of the variable that is bound to it.
    fn replaces(&self, value: &Expr, binder: Binder) -> bool {
        fn fits(expr: &Expr, room: &mut usize) -> bool {
            let mut fitting = *room > 0;
            *room = room.saturating_sub(1);
            expr.children(&mut |child, _| fitting = fitting && fits(child, room));
            fitting
        }
        match (binder, self.in_term) {
            (Binder::Let, false) => value.as_local().is_some(),
            // Under `old`, a mutable variable would mean something else than its copy.
            (Binder::Let, true) => value.as_local().is_some() && !value.ty.is_mutable(self.catalog),
            (Binder::Parameter, false) => is_atom(value),
            (Binder::Parameter, true) => fits(value, &mut { REPEATED_TERM_SIZE }),
        }
    }

    /// Makes what runs before a function value one of `bindings`, so that its order with the
    /// others stays open. What must follow those bindings goes to `after`.
    fn join_siblings(
        &mut self,
        prefix: Vec<Frame>,
        span: Span,
        bindings: &mut Vec<(Local, Expr)>,
        after: &mut Vec<Frame>,
    ) -> Result<()> {
        let (mut running, declarations): (Vec<_>, Vec<_>) =
            prefix.into_iter().partition(Frame::runs_code);
        if let [Frame { kind: FrameKind::Let { bindings: own, .. }, .. }] = &mut running[..] {
            bindings.append(own);
            after.extend(declarations);
            return Ok(());
        }
        let mut captured = Vec::new();
        for frame in &running {
            match &frame.kind {
                FrameKind::Let { bindings, .. } => {
                    captured.extend(bindings.iter().map(|(local, _)| local.clone()));
                }
                FrameKind::Match(_, pattern) => {
                    captured.extend(pattern.locals().into_iter().cloned())
                }
                _ => {}
            }
        }
        let values = captured.iter().map(|local| Expr::local(local, span)).collect();
        let packed = self.wrap(running, Expr::product(values, span))?;
        let is_needed = |frame: &Frame| match &frame.kind {
            FrameKind::Closure(local) => packed.mentions(local),
            FrameKind::Functions { functions, .. } => {
                functions.iter().any(|(name, _)| packed.mentions(name))
            }
            _ => true,
        };
        if let Some(frame) = declarations.iter().find(|frame| is_needed(frame)) {
            return Err(Diagnostic::new(
                frame.span,
                "This function is built in several steps, in no set order with the code beside it.",
            )
            .help("Bind the function with a `let` of its own first."));
        }
        let packed = copy::refreshed(&packed);
        if let [only] = &captured[..] {
            bindings.push((only.clone(), packed));
        } else {
            let tuple = Local::fresh("captured", packed.ty.clone());
            let parts = PatternKind::Tuple(captured.iter().map(Pattern::variable).collect());
            let pattern = Pattern::new(parts, tuple.ty.clone());
            after.push(Frame { kind: FrameKind::Match(Expr::local(&tuple, span), pattern), span });
            bindings.push((tuple, packed));
        }
        after.extend(declarations);
        Ok(())
    }

    /// Puts `body` in the hole of the last frame, that in the hole of the one before, and so on.
    pub(super) fn wrap(&mut self, frames: Vec<Frame>, mut body: Expr) -> Result<Expr> {
        for Frame { kind, span } in frames.into_iter().rev() {
            let ty = body.ty.clone();
            let kind = match kind {
                FrameKind::Let { mut bindings, binder } => {
                    if binder == Binder::Parameter && absorb(&mut body, &mut bindings) {
                        continue;
                    }
                    ExprKind::Let(bindings, body)
                }
                FrameKind::Match(value, pattern) => {
                    ExprKind::Match(value, vec![Case::plain(pattern, body)])
                }
                FrameKind::Steps(mut steps) => {
                    steps.push(body);
                    ExprKind::Sequence(steps)
                }
                FrameKind::Closure(local) => match self.close(&local)? {
                    Some(function) => ExprKind::Let(vec![(local, function)], body),
                    None => continue,
                },
                FrameKind::Present(local, value) => match self.present.remove(&local.id) {
                    Some(true) => ExprKind::Let(vec![(local, value)], body),
                    _ => continue,
                },
                FrameKind::Functions { recursive, functions } => {
                    ExprKind::Functions { recursive, functions, body }
                }
                FrameKind::Exception(exception) => ExprKind::LetException(exception, body),
            };
            body = Expr::new(kind, ty, span);
        }
        Ok(body)
    }

    /// Ends the scope of a closure, and gives its value if the variable is still used.
    fn close(&mut self, local: &Local) -> Result<Option<Expr>> {
        let Some(Known::Closure(closure)) = self.known.remove(&local.id) else { return Ok(None) };
        if closure.needs_binding {
            return self.function_value(closure.function).map(Some);
        }
        match first_specification(&closure.function) {
            Some(clause) if !closure.used => Err(Diagnostic::new(
                clause,
                "This specification is in a function that is never called, so nothing would check it.",
            )
            .label(closure.function.span, "this function is never called")
            .help("Call the function, give it a contract, or remove the specification.")),
            _ => Ok(None),
        }
    }
}

/// The place of a specification inside some code.
fn first_specification(code: &Expr) -> Option<Span> {
    let mut found = None;
    code.walk(&mut |expr| {
        expr.children(&mut |child, position| {
            if position == Position::Term {
                found.get_or_insert(child.span);
            }
        });
        if let ExprKind::Functions { functions, .. } = &*expr.kind {
            let specified = functions.iter().find(|(_, function)| function.contract.written);
            found = found.or(specified.map(|(_, function)| function.span));
        }
    });
    found
}

/// Turns `let x = a and y = b in op x y` into `op a b`, which leaves the order just as open.
fn absorb(body: &mut Expr, bindings: &mut Vec<(Local, Expr)>) -> bool {
    use ExprKind::{
        Apply, Call, Construct, Field, Lambda, Primitive, Raise, Record, SetField, Tuple,
    };
    if let ([(local, _)], Some(result)) = (&bindings[..], body.as_local())
        && local == result
    {
        *body = bindings.remove(0).1;
        return true;
    }
    let evaluates_its_parts_first = matches!(
        *body.kind,
        Call(..)
            | Primitive(..)
            | Apply(..)
            | Construct(..)
            | Tuple(_)
            | Record(_)
            | Field(..)
            | SetField(..)
            | Raise(..)
    );
    if !evaluates_its_parts_first {
        return false;
    }
    let mut parts = Vec::new();
    body.children_mut(&mut |part, _| parts.push(part));
    if let [only] = &mut parts[..]
        && !is_atom(only)
    {
        return absorb(only, bindings);
    }
    let is_used_once = |local: &Local| {
        let mut users = parts.iter().filter(|part| part.mentions(local));
        users.next().is_some_and(|part| part.as_local().is_some()) && users.next().is_none()
    };
    if !parts.iter().all(|part| is_atom(part) || matches!(*part.kind, Lambda(..)))
        || !bindings.iter().all(|(local, _)| is_used_once(local))
    {
        return false;
    }
    for (local, value) in bindings.drain(..) {
        if let Some(part) = parts.iter_mut().find(|part| part.as_local() == Some(&local)) {
            **part = value;
        }
    }
    true
}

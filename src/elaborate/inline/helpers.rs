//! Replaces the calls of global functions that have no contract.

use super::binding::{Binder, Frame, FrameKind};
use super::copy::{self, Import};
use super::{Inliner, Value, terms};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::*;

impl Inliner<'_> {
    pub(super) fn call(
        &mut self,
        symbol: Symbol,
        arguments: Vec<Expr>,
        ty: Type,
        span: Span,
        frames: &mut Vec<Frame>,
    ) -> Result<Value> {
        if self.in_term {
            self.check_compared_instance(&symbol, &arguments, &ty, span)?;
        }
        match self.catalog.entry(&symbol) {
            Some(Entry::Function(function)) => match (&function.role, &function.definition.body) {
                (Role::Helper, Some(body)) => {
                    return self.copy_call(&function, body, arguments, &ty, span, frames);
                }
                (Role::Program | Role::Lemma, _) if self.in_term && !arguments.is_empty() => {
                    // Outside its domain, a function of OCaml's library raises, and has no value to
                    // contradict. Any other may return what it likes.
                    let Contract { requires, diverges, .. } = &function.definition.contract;
                    let always = function.provenance == Provenance::Library
                        || (requires.is_empty() && !diverges);
                    let Some(value) = terms::stated_result(&function.definition).filter(|_| always)
                    else {
                        return Err(self.call_in_term(&symbol, span));
                    };
                    let placed = terms::placed(&value, span);
                    return self.copy_call(&function, &placed, arguments, &ty, span, frames);
                }
                _ => {}
            },
            Some(Entry::Helpers(_)) if self.in_term => {
                return Err(self.recursive_helper_in_term(&symbol, span));
            }
            Some(Entry::Helpers(group)) => {
                if let Some(head) = self.copy_group(&group, &symbol, &arguments, &ty, span)? {
                    return self.inside_call(&symbol.path, span, |inliner| {
                        inliner.apply(head, arguments, ty, span, frames)
                    });
                }
            }
            _ => {}
        }
        self.parts(Expr::new(ExprKind::Call(symbol, arguments), ty, span)).map(Value::Done)
    }

    fn copy_call(
        &mut self,
        function: &Function,
        body: &Expr,
        arguments: Vec<Expr>,
        ty: &Type,
        span: Span,
        frames: &mut Vec<Frame>,
    ) -> Result<Value> {
        let types = function.instance(&arguments, ty);
        let mut copy = (function.definition.parameters.clone(), body.clone());
        copy.rewrite(&mut Import::new(&types, span));
        let (parameters, mut body) = copy;
        self.count_copy(&body, span)?;
        copy::renew_exceptions(&mut body, &mut self.copied_exceptions);
        let name = &function.symbol.path;
        if self.in_term {
            // The library's `<>`, `min` and `max` compare one argument with the other.
            let is_shallow = function.symbol.home == Home::Stdlib
                && arguments.iter().any(Expr::is_constant_constructor);
            if function.role == Role::Helper && !function.is_gospel && !is_shallow {
                self.inside_call(name, span, |inliner| inliner.check_comparisons(&body))?;
            }
            // A failure is reported at the clause, not in the helper.
            body.span = span;
        }
        if parameters.is_empty() {
            let start = frames.len();
            let value = self.inside_call(name, span, |inliner| inliner.evaluate(body, frames))?;
            self.check_constant(name, frames.get(start..).unwrap_or_default(), &value, span)?;
            return Ok(value);
        }
        let operands = self.operands(arguments)?;
        self.bind(Vec::new(), parameters, operands, Binder::Parameter, span, frames)?;
        self.inside_call(name, span, |inliner| inliner.evaluate(body, frames))
    }

    /// OCaml computes a global value once, so a copy stands for it only if state plays no part.
    fn check_constant(
        &self,
        name: &str,
        frames: &[Frame],
        value: &Value,
        span: Span,
    ) -> Result<()> {
        let mut code = Vec::new();
        for frame in frames {
            match &frame.kind {
                FrameKind::Let { bindings, .. } => code.extend(bindings.iter().map(|(_, e)| e)),
                FrameKind::Match(value, _) => code.push(value),
                FrameKind::Steps(steps) => code.extend(steps),
                FrameKind::Functions { functions, .. } => {
                    code.extend(functions.iter().flat_map(|(_, function)| &function.body));
                }
                FrameKind::Closure(_) | FrameKind::Present(..) | FrameKind::Exception(_) => {}
            }
        }
        let (Value::Done(result) | Value::Waiting(result)) = value;
        if let Value::Done(done) = value {
            code.push(done);
        }
        let keeps_state = result.ty.any(&mut |ty| matches!(ty, Type::Arrow(..)));
        let touches_state = |expr: &Expr| match &*expr.kind {
            ExprKind::Call(_, arguments) if arguments.is_empty() => {
                expr.ty.is_mutable(self.catalog)
            }
            ExprKind::Call(symbol, _) if self.uses_globals(symbol) => true,
            _ => keeps_state && expr.ty.is_mutable(self.catalog),
        };
        let declares_exception =
            keeps_state && frames.iter().any(|frame| matches!(frame.kind, FrameKind::Exception(_)));
        if result.ty.is_mutable(self.catalog)
            || declares_exception
            || code.iter().any(|code| code.contains(&touches_state))
        {
            let message = format!(
                "`{name}` is computed once, from or with mutable state, so its definition does not say what it is here."
            );
            return Err(Diagnostic::new(span, message).help(
                "Bind the state with a module-level `let` of its own, and write a function that takes its arguments directly.",
            ));
        }
        Ok(())
    }

    fn uses_globals(&self, symbol: &Symbol) -> bool {
        self.catalog.function(symbol).is_some_and(|function| {
            let Effects { reads, writes, .. } = &function.definition.effects;
            let mut roots = reads.iter().chain(writes.iter().map(|place| &place.root));
            roots.any(|root| matches!(root, Root::Global(_)))
        })
    }
}

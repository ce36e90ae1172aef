//! Applies function values, and builds those that stay values.

use super::binding::{Binder, Frame, FrameKind};
use super::{Inliner, Known, Operand, Value, copy};
use crate::diagnostic::Result;
use crate::elaborate::staging;
use crate::source::Span;
use crate::tree::*;

impl Inliner<'_> {
    pub(super) fn apply(
        &mut self,
        head: Expr,
        arguments: Vec<Expr>,
        ty: Type,
        span: Span,
        frames: &mut Vec<Frame>,
    ) -> Result<Value> {
        let Operand { frames: prefix, value } = self.operand(head)?;
        let function = match value {
            Value::Waiting(function) => function,
            Value::Done(head) => {
                let arguments = arguments.into_iter().map(|argument| self.expr(argument));
                let kind = ExprKind::Apply(head, arguments.collect::<Result<_>>()?);
                return Ok(Value::Done(Expr::new(kind, ty, span)));
            }
        };
        let name = function.as_local().map(|local| local.name.clone());
        let mut function = self.open(function)?;
        let operands = self.operands(arguments)?;
        let mut locals = Vec::new();
        if let ExprKind::Lambda(parameters, _) = &mut *function.kind {
            locals.extend(parameters.drain(..operands.len().min(parameters.len())));
        }
        let extra: Vec<Local> = (operands.iter().skip(locals.len()))
            .map(|operand| Local::fresh("argument", operand.ty().clone()))
            .collect();
        locals.extend(extra.iter().cloned());
        self.bind(prefix, locals, operands, Binder::Parameter, span, frames)?;

        let extra: Vec<Expr> = extra.iter().map(|local| Expr::local(local, span)).collect();
        let applied =
            |function| Expr::new(ExprKind::Apply(function, extra.clone()), ty.clone(), span);
        let rest = match *function.kind {
            ExprKind::Lambda(parameters, body) if !parameters.is_empty() => {
                let body = self.start_early(body, parameters.len(), span, frames)?;
                let kind = ExprKind::Lambda(parameters, body);
                return Ok(Value::Waiting(Expr::new(kind, ty, function.span)));
            }
            ExprKind::Lambda(_, body) if extra.is_empty() => at_once(body),
            ExprKind::Lambda(_, body) => applied(at_once(body)),
            ExprKind::If(test, yes, no) => {
                Expr::new(ExprKind::If(test, applied(yes), applied(no)), ty.clone(), function.span)
            }
            ExprKind::Match(test, cases) => {
                let cases = cases.into_iter().map(|case| Case { body: applied(case.body), ..case });
                Expr::new(ExprKind::Match(test, cases.collect()), ty.clone(), function.span)
            }
            kind => {
                let head = Expr::new(kind, function.ty, function.span);
                return self.apply_local_function(head, extra, ty, span);
            }
        };
        match name {
            Some(name) => self.inside_call(&name, span, |inliner| inliner.evaluate(rest, frames)),
            None => self.evaluate(rest, frames),
        }
    }

    /// The body of a function that, at `span`, is left `waiting` for so many arguments. What OCaml
    /// may run by now is watched from here until the body runs.
    pub(super) fn start_early(
        &mut self,
        body: Expr,
        waiting: usize,
        span: Span,
        frames: &mut Vec<Frame>,
    ) -> Result<Expr> {
        let Expr { kind, ty, span: place } = body;
        let ExprKind::Early(starts, mut inner) = *kind else {
            return Ok(Expr { kind, ty, span: place });
        };
        if self.in_term {
            return Ok(inner);
        }
        let (mut due, later): (Vec<_>, Vec<_>) =
            starts.into_iter().partition(|(start, _)| start.waiting >= waiting);
        if let Some((start, _)) = due.iter().find(|(_, started)| started.is_none()) {
            return Err(staging::starts_early(span, start));
        }
        // Each copy holds those before it.
        if let Some((_, Some(started))) = due.pop() {
            let (watch, value) = staging::watch(self.expr(started)?);
            inner = staging::still_watching(&watch, value.span, inner);
            let kind = FrameKind::Let { bindings: vec![(watch, value)], binder: Binder::Let };
            frames.push(Frame { kind, span });
        }
        Ok(if later.is_empty() {
            inner
        } else {
            Expr::new(ExprKind::Early(later, inner), ty, place)
        })
    }

    /// A fresh copy of what a closure's variable holds. Any other function stays as it is.
    pub(super) fn open(&mut self, function: Expr) -> Result<Expr> {
        let Some(Known::Closure(closure)) =
            function.as_local().and_then(|local| self.known.get_mut(&local.id))
        else {
            return Ok(function);
        };
        closure.used = true;
        let mut opened = copy::refreshed(&closure.function);
        let is_general = opened.ty != function.ty;
        copy::specialise(&mut opened, &function.ty);
        // Only now are the types known at which a helper's local function compares.
        if (is_general || closure.is_code) && self.in_term {
            self.check_comparisons(&opened)?;
        }
        copy::renew_exceptions(&mut opened, &mut self.copied_exceptions);
        self.count_copy(&opened, function.span)?;
        Ok(opened)
    }

    /// Keeps the calls of a local function saturated. The arguments are variables.
    fn apply_local_function(
        &mut self,
        head: Expr,
        mut arguments: Vec<Expr>,
        ty: Type,
        span: Span,
    ) -> Result<Value> {
        let (names, start) = match head.as_local().and_then(|local| self.known.get(&local.id)) {
            Some(Known::Function(parameters, start)) => {
                (parameters.iter().map(|p| p.name.clone()).collect(), start.clone())
            }
            _ => (Vec::new(), None),
        };
        if let (true, Some(local)) = (self.in_term, head.as_local()) {
            return Err(self.local_function_in_term(local, span));
        }
        let mut parameters = Vec::new();
        let mut result = &head.ty;
        for (position, name) in names.iter().enumerate() {
            let Type::Arrow(_, domain, range) = result else { break };
            if position >= arguments.len() {
                parameters.push(Local::fresh(name, (**domain).clone()));
            }
            result = range;
        }
        let result = result.clone();
        if !parameters.is_empty() {
            if let Some(start) = start
                .as_ref()
                .filter(|start| !arguments.is_empty() && start.waiting >= parameters.len())
            {
                return Err(staging::starts_early(span, start));
            }
            arguments.extend(parameters.iter().map(|parameter| Expr::local(parameter, span)));
            let mut call = Expr::new(ExprKind::Apply(head, arguments), result.clone(), span);
            if let Some(start) = start {
                call = Expr::new(ExprKind::Early(vec![(start, None)], call), result, span);
            }
            return Ok(Value::Waiting(Expr::new(ExprKind::Lambda(parameters, call), ty, span)));
        }
        arguments.iter_mut().try_for_each(|argument| self.in_place(argument, Position::Same))?;
        let extra = arguments.split_off(names.len().min(arguments.len()));
        let call = Expr::new(ExprKind::Apply(head, arguments), result, span);
        if extra.is_empty() {
            return Ok(Value::Done(Expr { ty, ..call }));
        }
        Ok(Value::Done(Expr::new(ExprKind::Apply(call, extra), ty, span)))
    }

    /// A waiting function as a value.
    pub(super) fn function_value(&mut self, function: Expr) -> Result<Expr> {
        let Some(local) = function.as_local() else { return self.parts(function) };
        match self.known.get_mut(&local.id) {
            // One binding lets the provers see that two uses are the same function.
            Some(Known::Closure(closure))
                if closure.shared_in_term == Some(self.in_term)
                    && closure.function.ty == function.ty =>
            {
                closure.needs_binding = true;
                Ok(function)
            }
            Some(Known::Closure(_)) => {
                let (name, span) = (local.name.clone(), function.span);
                let opened = self.open(function)?;
                self.inside_call(&name, span, |inliner| inliner.parts(opened))
            }
            _ => {
                let (ty, span) = (function.ty.clone(), function.span);
                match self.apply_local_function(function, Vec::new(), ty, span)? {
                    Value::Waiting(expanded) => self.parts(expanded),
                    Value::Done(done) => Ok(done),
                }
            }
        }
    }
}

/// The body of a function that is given all its arguments at once.
fn at_once(body: Expr) -> Expr {
    match *body.kind {
        ExprKind::Early(_, inner) => inner,
        kind => Expr::new(kind, body.ty, body.span),
    }
}

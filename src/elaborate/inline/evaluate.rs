//! What the inliner does with each kind of expression.

use super::binding::{Binder, Frame, FrameKind};
use super::copy::{self, is_atom};
use super::{Inliner, Known, Operand, Value};
use crate::diagnostic::Result;
use crate::source::Span;
use crate::tree::*;

impl Inliner<'_> {
    /// Adds to `frames` what runs before the value of `expr` is there.
    pub(super) fn evaluate(&mut self, mut expr: Expr, frames: &mut Vec<Frame>) -> Result<Value> {
        loop {
            if self.in_term {
                self.check_term(&expr)?;
            }
            let Expr { kind, ty, span } = expr;
            let mut push = |kind| frames.push(Frame { kind, span });
            expr = match *kind {
                ExprKind::Local(local) => {
                    let value = self.variable(local, ty, span);
                    if let (Value::Waiting(function), true) = (&value, self.under_old) {
                        self.check_moment(function)?;
                    }
                    return Ok(value);
                }
                kind @ ExprKind::Lambda(..) => {
                    return Ok(Value::Waiting(Expr::new(kind, ty, span)));
                }
                ExprKind::Call(symbol, arguments) => {
                    return self.call(symbol, arguments, ty, span, frames);
                }
                ExprKind::Apply(head, arguments) => {
                    return self.apply(head, arguments, ty, span, frames);
                }
                ExprKind::Iterate(iteration) => return self.iteration(iteration, ty, span, frames),
                ExprKind::Let(bindings, body) => {
                    let (locals, values): (Vec<_>, Vec<_>) = bindings.into_iter().unzip();
                    let operands = self.operands(values)?;
                    self.bind(Vec::new(), locals, operands, Binder::Let, span, frames)?;
                    body
                }
                ExprKind::Functions { recursive, mut functions, body } => {
                    self.local_functions(&mut functions)?;
                    push(FrameKind::Functions { recursive, functions });
                    body
                }
                ExprKind::LetException(exception, body) => {
                    push(FrameKind::Exception(exception));
                    body
                }
                ExprKind::Sequence(mut steps) => {
                    let last = steps.pop().unwrap_or_else(|| Expr::unit(span));
                    steps.iter_mut().try_for_each(|step| self.in_place(step, Position::Same))?;
                    // A term has no effects, so its dropped values mean nothing.
                    if !self.in_term {
                        push(FrameKind::Steps(steps));
                    }
                    last
                }
                ExprKind::Match(value, cases) => match <[Case; 1]>::try_from(cases) {
                    Ok([Case { pattern, guard: None, body }]) => {
                        self.destructure(value, pattern, span, frames)?;
                        body
                    }
                    Ok(case) => {
                        return self.choice(ExprKind::Match(value, case.into()), ty, span, frames);
                    }
                    Err(cases) => {
                        return self.choice(ExprKind::Match(value, cases), ty, span, frames);
                    }
                },
                ExprKind::Reraise(caught) => {
                    let (Value::Done(known) | Value::Waiting(known)) =
                        self.variable(caught.clone(), caught.ty.clone(), span);
                    let kind = ExprKind::Reraise(known.as_local().cloned().unwrap_or(caught));
                    return Ok(Value::Done(Expr::new(kind, ty, span)));
                }
                // The function stays a value, so it may be applied to any number of arguments.
                kind @ ExprKind::Early(..) => {
                    self.start_early(Expr::new(kind, ty, span), 0, span, frames)?
                }
                ExprKind::Watch(_) if self.in_term => Expr::unit(span),
                kind @ ExprKind::If(..) => return self.choice(kind, ty, span, frames),
                kind => return self.parts(Expr::new(kind, ty, span)).map(Value::Done),
            };
        }
    }

    /// Inlines below a node that stays as it is.
    pub(super) fn parts(&mut self, mut expr: Expr) -> Result<Expr> {
        let (mut outcome, was_under_old) = (Ok(()), self.under_old);
        self.under_old |= matches!(*expr.kind, ExprKind::Old(_));
        expr.children_mut(&mut |child, position| {
            let compared = self.compared.parameters.len();
            if outcome.is_ok() {
                outcome = self.in_place(child, position);
            }
            // A loop's clauses promise callers nothing, and any equality serves their proof.
            if position == Position::Term {
                self.compared.parameters.truncate(compared);
            }
        });
        self.under_old = was_under_old;
        outcome.map(|()| expr)
    }

    pub(super) fn operands(&mut self, values: Vec<Expr>) -> Result<Vec<Operand>> {
        values.into_iter().map(|value| self.operand(value)).collect()
    }

    fn local_functions(&mut self, functions: &mut [(Local, Definition)]) -> Result<()> {
        for (name, definition) in functions.iter() {
            self.known.insert(
                name.id,
                Known::Function(definition.parameters.clone(), definition.early_start.clone()),
            );
        }
        functions.iter_mut().try_for_each(|(_, definition)| self.definition(definition))
    }

    fn variable(&mut self, local: Local, ty: Type, span: Span) -> Value {
        if self.under_old
            && let Some(is_needed) = self.present.get_mut(&local.id)
        {
            *is_needed = true;
            return Value::Done(Expr::new(ExprKind::Local(local), ty, span));
        }
        match self.known.get(&local.id) {
            None => Value::Done(Expr::new(ExprKind::Local(local), ty, span)),
            Some(Known::Closure(_) | Known::Function(..)) => {
                Value::Waiting(Expr::new(ExprKind::Local(local), ty, span))
            }
            Some(Known::Alias(value)) => match value.as_local() {
                Some(other) => self.variable(other.clone(), ty, span),
                None => {
                    let mut value = copy::refreshed(value);
                    copy::specialise(&mut value, &ty);
                    Value::Done(if is_atom(&value) { Expr { span, ..value } } else { value })
                }
            },
        }
    }

    /// `match value with pattern -> ...`, which a variable or a tuple literal turns into a `let`.
    fn destructure(
        &mut self,
        value: Expr,
        pattern: Pattern,
        span: Span,
        frames: &mut Vec<Frame>,
    ) -> Result<()> {
        if let Some(local) = pattern.as_variable() {
            let operand = self.operand(value)?;
            return self.bind(
                Vec::new(),
                vec![local.clone()],
                vec![operand],
                Binder::Let,
                span,
                frames,
            );
        }
        let (operands, patterns) = match (&*pattern.kind, *value.kind) {
            (PatternKind::Tuple(patterns), ExprKind::Tuple(parts)) => {
                (self.operands(parts)?, patterns)
            }
            (shape, kind) => {
                let value = self.expr(Expr::new(kind, value.ty, value.span))?;
                match (shape, &*value.kind) {
                    (PatternKind::Tuple(patterns), ExprKind::Tuple(parts)) => {
                        (parts.iter().cloned().map(Operand::done).collect(), patterns)
                    }
                    (PatternKind::Any, _) if is_atom(&value) => return Ok(()),
                    _ => {
                        frames.push(Frame { kind: FrameKind::Match(value, pattern), span });
                        return Ok(());
                    }
                }
            }
        };
        let name = |pattern: &Pattern| match pattern.as_variable() {
            Some(local) => local.clone(),
            None => Local::fresh("part", pattern.ty.clone()),
        };
        let locals: Vec<Local> = patterns.iter().map(name).collect();
        self.bind(Vec::new(), locals.clone(), operands, Binder::Parameter, span, frames)?;
        for (local, pattern) in locals.iter().zip(patterns) {
            if pattern.as_variable().is_none() && *pattern.kind != PatternKind::Any {
                self.destructure(Expr::local(local, span), pattern.clone(), span, frames)?;
            }
        }
        Ok(())
    }

    /// An `if` or a `match`. When it chooses among functions, the test runs now and the choice waits.
    fn choice(
        &mut self,
        kind: ExprKind,
        ty: Type,
        span: Span,
        frames: &mut Vec<Frame>,
    ) -> Result<Value> {
        let mut choice = Expr::new(kind, ty, span);
        if !matches!(choice.ty, Type::Arrow(..)) || !self.branches_can_wait(&choice) {
            return self.parts(choice).map(Value::Done);
        }
        if let ExprKind::If(test, ..) | ExprKind::Match(test, _) = &mut *choice.kind {
            let chosen = Local::fresh("choice", test.ty.clone());
            let operand = self.operand(std::mem::replace(test, Expr::local(&chosen, test.span)))?;
            self.bind(Vec::new(), vec![chosen], vec![operand], Binder::Let, span, frames)?;
        }
        if let (ExprKind::Match(test, cases), false) = (&*choice.kind, self.in_term) {
            // A partial match fails now, even if the function is never called.
            let tried =
                cases.iter().map(|case| Case::plain(case.pattern.clone(), Expr::unit(span)));
            let check =
                Expr::new(ExprKind::Match(test.clone(), tried.collect()), Type::unit(), span);
            let check = self.expr(copy::refreshed(&check))?;
            frames.push(Frame { kind: FrameKind::Steps(vec![check]), span });
        }
        Ok(Value::Waiting(choice))
    }

    fn branches_can_wait(&self, choice: &Expr) -> bool {
        match &*choice.kind {
            ExprKind::If(_, yes, no) => self.can_wait(yes) && self.can_wait(no),
            ExprKind::Match(value, cases) => {
                !value.ty.is_mutable(self.catalog)
                    && cases.iter().all(|case| case.guard.is_none() && self.can_wait(&case.body))
            }
            _ => false,
        }
    }

    /// Whether evaluating this function expression later, or again, changes nothing.
    fn can_wait(&self, function: &Expr) -> bool {
        match &*function.kind {
            ExprKind::Lambda(..) | ExprKind::Local(_) => true,
            ExprKind::Let(bindings, body) => {
                bindings.iter().all(|(_, value)| is_timeless(value)) && self.can_wait(body)
            }
            ExprKind::If(test, ..) => is_timeless(test) && self.branches_can_wait(function),
            _ => false,
        }
    }

    fn iteration(
        &mut self,
        mut iteration: Box<Iteration>,
        ty: Type,
        span: Span,
        frames: &mut Vec<Frame>,
    ) -> Result<Value> {
        let Iteration { collection, initial, visited, accumulated, .. } = &mut *iteration;
        let mut arguments: Vec<&mut Expr> = initial.iter_mut().collect();
        if collection.as_local().is_some() {
            arguments.push(collection);
        } else {
            collection.children_mut(&mut |part, _| arguments.push(part));
        }
        // Arguments must stay variables, even where a literal has replaced one.
        for argument in arguments {
            self.in_place(argument, Position::Same)?;
            if argument.as_local().is_none() {
                let local = Local::fresh("argument", argument.ty.clone());
                let value = std::mem::replace(argument, Expr::local(&local, argument.span));
                let kind = FrameKind::Let { bindings: vec![(local, value)], binder: Binder::Let };
                frames.push(Frame { kind, span });
            }
        }
        let hidden = [visited, accumulated].map(|local| {
            let original = std::mem::replace(&mut local.id, LocalId::fresh());
            (original, self.known.insert(original, Known::Alias(Expr::local(local, span))))
        });
        let inlined = self.parts(Expr::new(ExprKind::Iterate(iteration), ty, span));
        for (original, outer) in hidden {
            match outer {
                Some(outer) => self.known.insert(original, outer),
                None => self.known.remove(&original),
            };
        }
        inlined.map(Value::Done)
    }
}

/// Whether it reads no state, does nothing and cannot fail.
fn is_timeless(expr: &Expr) -> bool {
    use Primitive::*;
    match &*expr.kind {
        ExprKind::Literal(_) | ExprKind::Local(_) | ExprKind::Lambda(..) => true,
        ExprKind::Primitive(Not | Equal | Less | LessOrEqual | Greater | GreaterOrEqual, parts) => {
            parts.iter().all(|part| matches!(part.ty, Type::Int | Type::Bool) && is_timeless(part))
        }
        _ => false,
    }
}

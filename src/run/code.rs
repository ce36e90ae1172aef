//! Runs code.

use super::environment::Environment;
use super::integer::Integer;
use super::machine::{Fidelity, Machine, Order};
use super::outcome::{ExceptionIdentity, GoalKind, Raised, Result, Stop};
use super::value::{LambdaBody, Shape, Value};
use crate::core::{Case, Catches, Code, CodeKind, Connective, Handler, Local, Symbol, Term};
use crate::source::Span;
use std::rc::Rc;

impl Machine<'_> {
    pub(super) fn code(&mut self, code: &Code, environment: &Environment) -> Result<Value> {
        let result = self.nested(|machine| machine.control(code, environment));
        result.map_err(|stop| match self.options.fidelity {
            Fidelity::Unchecked if !self.in_term => self.as_in_ocaml(stop),
            _ => stop.within(&environment.frame),
        })
    }

    /// The forms that recursion goes through. They stand apart to keep their stack frame small.
    fn control(&mut self, code: &Code, environment: &Environment) -> Result<Value> {
        match &*code.kind {
            CodeKind::Local(local) => environment.value(local),
            CodeKind::Literal(literal) => Ok(Value::literal(literal)),
            CodeKind::Call(symbol, operands) => {
                let arguments = self.operands(operands, environment)?;
                self.call_global(symbol, arguments, environment, code.span)
            }
            CodeKind::CallLocal(name, operands) => {
                let arguments = self.operands(operands, environment)?;
                self.call_local(name, arguments, environment, code.span)
            }
            CodeKind::Primitive(primitive, operands) => {
                let operands = self.operands(operands, environment)?;
                self.primitive(*primitive, &operands, code.span)
            }
            CodeKind::Let(bindings, body) => {
                let values = self.operands(bindings.iter().map(|(_, value)| value), environment)?;
                self.code(body, &environment.with_all(bindings.iter().map(|(it, _)| it), values))
            }
            CodeKind::If(condition, yes, no) => {
                let branch = if self.condition(condition, environment)? { yes } else { no };
                self.code(branch, environment)
            }
            CodeKind::Match(value, cases) => {
                let value = self.code(value, environment)?;
                self.cases(&value, cases, environment, code.span)
            }
            CodeKind::Sequence(steps) => {
                steps.iter().try_fold(Value::unit(), |_, step| self.code(step, environment))
            }
            _ => self.other_code(code, environment),
        }
    }

    fn other_code(&mut self, code: &Code, environment: &Environment) -> Result<Value> {
        let span = code.span;
        match &*code.kind {
            CodeKind::Logical(term) => self.logically(|it| it.term_or_unknown(term, environment)),
            CodeKind::Apply(head, operands) => {
                let values = self.operands([head].into_iter().chain(operands), environment)?;
                self.apply(&values[0], &values[1..])
            }
            CodeKind::Lambda(parameters, body) => {
                self.closure(parameters, LambdaBody::Code(body.clone()), environment)
            }
            CodeKind::Construct(constructor, parts) => {
                let parts = self.operands(parts, environment)?;
                self.block(self.linker.constructor(constructor)?.0, parts)
            }
            CodeKind::Tuple(parts) => {
                let parts = self.operands(parts, environment)?;
                self.block(Shape::Tuple, parts)
            }
            CodeKind::Array(parts) => {
                let parts = self.operands(parts, environment)?;
                self.array(parts)
            }
            CodeKind::Record(fields) => {
                let values = self.operands(fields.iter().map(|(_, value)| value), environment)?;
                let record = self.record(fields, values)?;
                self.check_own_invariant(&record, environment, span).map(|()| record)
            }
            CodeKind::Field(record, field) => {
                let record = self.code(record, environment)?;
                self.field(&record, field, environment)
            }
            CodeKind::SetField(record, field, value) => {
                let values = self.operands([record, value], environment)?;
                let (_, position) = self.linker.field(field)?;
                let mut fields = values[0].block()?.fields.borrow_mut();
                *fields.get_mut(position).ok_or_else(Stop::unspecified)? = values[1].clone();
                Ok(Value::unit())
            }
            CodeKind::Functions { functions, body, .. } => {
                self.code(body, &environment.with_functions(functions.as_slice().into()))
            }
            CodeKind::Try { body, cases, handlers } => {
                match (self.code(body, environment), cases) {
                    (Ok(value), Some(cases)) => self.cases(&value, cases, environment, span),
                    (Err(Stop::Raised(raised)), _) => self.handle(raised, handlers, environment),
                    (result, _) => result,
                }
            }
            CodeKind::Raise(exception, payload) => {
                let payload = self.operands(payload, environment)?.pop();
                let exception = self.exception(exception, environment);
                Err(Stop::Raised(Rc::new(Raised { exception, payload })))
            }
            CodeKind::Reraise(caught) => match environment.value(caught)? {
                Value::Exception(raised) => Err(Stop::Raised(raised)),
                _ => Err(Stop::unspecified()),
            },
            CodeKind::LetException(exception, body) => {
                self.exceptions_made += 1;
                let inner = environment.with_exception(&exception.symbol, self.exceptions_made);
                self.code(body, &inner)
            }
            CodeKind::While { condition, invariants, variant, body } => {
                self.check_loop(invariants, true, environment, span)?;
                loop {
                    let before = self.measure(variant, environment)?;
                    if !self.condition(condition, environment)? {
                        return Ok(Value::unit());
                    }
                    let state = self.may_deviate(environment, environment.values())?;
                    self.code(body, environment)?;
                    self.check_loop(invariants, false, environment, span)?;
                    let after = self.measure(variant, environment)?;
                    self.check_decrease(variant, &before, &after, span)?;
                    self.deviate_in_loop(state, invariants, environment)?;
                }
            }
            CodeKind::For { index, from, to, downward, invariants, body } => {
                let bounds = self.operands([from, to], environment)?;
                let range = (bounds[0].integer()?, bounds[1].integer()?, *downward);
                self.for_loop(index, range, invariants, body, environment, span)
            }
            CodeKind::Assert(condition) => self.assertion(condition, environment, span),
            CodeKind::Unreachable => Err(Stop::failed(GoalKind::Assertion, span)),
            CodeKind::Iterate(iteration) => self.iterate(iteration, environment, span),
            CodeKind::Consume { accumulator, index, element } => {
                let operands = accumulator.iter().chain(index).chain([element]);
                let mut values = self.operands(operands, environment)?.into_iter();
                let accumulator = accumulator.as_ref().and_then(|_| values.next());
                let index = index.as_ref().and_then(|_| values.next());
                let element = values.next().ok_or_else(Stop::unspecified)?;
                self.consume(accumulator, index, element, environment, span)
            }
            CodeKind::Connective(connective, left, right) => {
                Ok(Value::Bool(match (connective, self.condition(left, environment)?) {
                    (Connective::And, false) => false,
                    (Connective::Or, true) | (Connective::Implies, false) => true,
                    (Connective::Iff, left) => left == self.condition(right, environment)?,
                    _ => self.condition(right, environment)?,
                }))
            }
            CodeKind::Local(_)
            | CodeKind::Literal(_)
            | CodeKind::Call(..)
            | CodeKind::CallLocal(..)
            | CodeKind::Primitive(..)
            | CodeKind::Let(..)
            | CodeKind::If(..)
            | CodeKind::Match(..)
            | CodeKind::Sequence(_) => self.control(code, environment),
        }
    }

    /// The values in the order of the text, whichever ran first.
    fn operands<'c>(
        &mut self,
        operands: impl IntoIterator<Item = &'c Code, IntoIter: DoubleEndedIterator>,
        environment: &Environment,
    ) -> Result<Vec<Value>> {
        let (mut operands, mut values) = (operands.into_iter(), Vec::new());
        let is_backward = self.options.order == Order::RightToLeft;
        while let Some(operand) = if is_backward { operands.next_back() } else { operands.next() } {
            values.push(self.code(operand, environment)?);
        }
        if is_backward {
            values.reverse();
        }
        Ok(values)
    }

    fn condition(&mut self, code: &Code, environment: &Environment) -> Result<bool> {
        self.code(code, environment)?.boolean()
    }

    fn assertion(&mut self, condition: &Code, outer: &Environment, span: Span) -> Result<Value> {
        if let CodeKind::Logical(term) = &*condition.kind {
            if self.options.fidelity != Fidelity::Unchecked {
                self.require(&GoalKind::Assertion.into(), term, outer, span)?;
            }
        } else if !self.condition(condition, outer)? {
            return Err(Stop::failed(GoalKind::Assertion, span));
        }
        Ok(Value::unit())
    }

    /// The environment of the body of `case`, if it applies.
    fn enter(
        &mut self,
        case: &Case<Code>,
        value: &Value,
        outer: &Environment,
    ) -> Result<Option<Environment>> {
        let Some(inner) = self.bind(&case.pattern, value, outer)? else { return Ok(None) };
        let applies = case.guard.as_ref().map_or(Ok(true), |it| self.condition(it, &inner))?;
        Ok(applies.then_some(inner))
    }

    fn cases(
        &mut self,
        value: &Value,
        cases: &[Case<Code>],
        outer: &Environment,
        span: Span,
    ) -> Result<Value> {
        for case in cases {
            if let Some(inner) = self.enter(case, value, outer)? {
                return self.code(&case.body, &inner);
            }
        }
        Err(Stop::failed(GoalKind::Match, span))
    }

    pub(super) fn exception(&self, symbol: &Symbol, within: &Environment) -> ExceptionIdentity {
        let reference = self.linker.resolve(symbol, &within.frame.instance);
        ExceptionIdentity { reference, generation: within.generation(symbol) }
    }

    fn handle(
        &mut self,
        raised: Rc<Raised>,
        handlers: &[Handler],
        outer: &Environment,
    ) -> Result<Value> {
        let payload = raised.payload.clone().unwrap_or_else(Value::unit);
        for Handler { catches, case } in handlers {
            let named = match catches {
                Catches::One(symbol) if self.exception(symbol, outer) != raised.exception => {
                    continue;
                }
                Catches::All { name: Some(name) } => {
                    outer.with(name, Value::Exception(raised.clone()))
                }
                _ => outer.clone(),
            };
            if let Some(inner) = self.enter(case, &payload, &named)? {
                return self.code(&case.body, &inner);
            }
        }
        Err(Stop::Raised(raised))
    }

    fn check_loop(
        &mut self,
        invariants: &[Term],
        is_at_start: bool,
        within: &Environment,
        span: Span,
    ) -> Result<()> {
        let result = self.check(GoalKind::LoopInvariant.into(), invariants, within, span);
        result.map_err(|stop| stop.detailed(|failure| failure.is_at_start = is_at_start))
    }

    /// The invariants hold at each index and one step past the last. A loop that starts beyond
    /// even that owes nothing.
    fn for_loop(
        &mut self,
        index: &Local,
        (from, to, downward): (&Integer, &Integer, bool),
        invariants: &[Term],
        body: &Code,
        outer: &Environment,
        span: Span,
    ) -> Result<Value> {
        let step = Integer::Small(if downward { -1 } else { 1 });
        let (mut current, end) = (from.clone(), to.plus(&step));
        let mut state = None;
        while if downward { current >= end } else { current <= end } {
            let inner = outer.with(index, Value::Int(current.clone()));
            self.check_loop(invariants, current == *from, &inner, span)?;
            self.deviate_in_loop(state.take(), invariants, &inner)?;
            if current != end {
                state = self.may_deviate(outer, outer.values())?;
                self.code(body, &inner)?;
            }
            current = current.plus(&step);
        }
        Ok(Value::unit())
    }
}

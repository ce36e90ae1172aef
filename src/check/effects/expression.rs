//! Follows code: the value that each expression has, and the events that it causes.

use super::heap::{Cell, Value};
use super::instances::{Use, library_variability};
use super::layout::{extended, untracked};
use super::{Analysis, Event, Raised, consumer_exception, insert};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::{
    CHAR, Expr, ExprKind, Iteration, Literal, Local, Place, Primitive, Provenance, Root, Symbol,
    Type, TypeBody, Variability,
};

impl<'a> Analysis<'a> {
    pub(super) fn code(&mut self, expr: &'a Expr) -> Result<Value> {
        let span = expr.span;
        let objects = self.layouts.of(&expr.ty, span)?;
        let mut value = Value::default();
        match &*expr.kind {
            ExprKind::Literal(_) => {}
            ExprKind::Local(local) if self.local_functions.contains_key(&local.id) => {
                let construct = format!("the local function `{}` as a value", local.name);
                return Err(Diagnostic::unsupported(span, &construct));
            }
            ExprKind::Local(local) if self.heap.ghost_state.contains(local) => {
                self.ghost_term(expr)?
            }
            ExprKind::Local(local) => value = self.variable(&Root::Local(local.clone()), span)?,
            ExprKind::Call(symbol, arguments) => value = self.call(expr, symbol, arguments)?,
            ExprKind::Apply(head, arguments) => value = self.apply(expr, head, arguments)?,
            ExprKind::Primitive(primitive, operands) => {
                self.primitive(expr, *primitive, operands)?;
            }
            ExprKind::Lambda(parameters, body) => self.lambda(parameters, body)?,
            ExprKind::Construct(constructor, operands) => {
                let payload = tuple(self.operands(operands)?);
                value.add_part(std::slice::from_ref(constructor), payload);
            }
            ExprKind::Tuple(operands) => value = tuple(self.operands(operands)?),
            ExprKind::Array(operands) => {
                self.operands(operands)?;
                value = self.heap.complete(value, &objects);
            }
            ExprKind::Record(fields) => {
                let parts = self.operands(fields.iter().map(|(_, field)| field))?;
                for ((field, _), part) in fields.iter().zip(parts) {
                    value.add_part(std::slice::from_ref(field), part);
                }
                value = self.heap.complete(value, &objects);
                self.record_type_invariant(expr);
            }
            ExprKind::Field(record, field) => {
                let record = self.code(record)?;
                value = self.field(&record, field, span);
            }
            ExprKind::SetField(record, field, new) => self.assign(expr, record, field, new)?,
            ExprKind::Let(bindings, body) => {
                let values = self.operands(bindings.iter().map(|(_, value)| value))?;
                for ((local, _), value) in bindings.iter().zip(values) {
                    self.bind(local, value, span)?;
                }
                value = self.code(body)?;
            }
            ExprKind::Functions { recursive, functions, body } => {
                self.define_local_functions(functions, *recursive)?;
                value = self.code(body)?;
            }
            ExprKind::If(condition, yes, no) => {
                self.code(condition)?;
                value = self.either(yes, no, span)?;
            }
            ExprKind::Match(matched, cases) => {
                let matched = self.code(matched)?;
                value = self.match_with(&matched, cases, span)?;
            }
            ExprKind::Try { body, cases, handlers } => {
                value = self.try_with(expr, body, cases.as_deref(), handlers)?;
            }
            ExprKind::Raise(exception, payload) => {
                if let Some(payload) = payload {
                    self.immutable(payload, "an exception")?;
                }
                let raised = Raised { exception: exception.clone(), described: payload.is_some() };
                self.record(Event::Raise(raised, span));
            }
            ExprKind::Reraise(name) => {
                for raised in self.caught.get(&name.id).cloned().unwrap_or_default() {
                    self.record(Event::Raise(raised, span));
                }
            }
            ExprKind::LetException(exception, body) => {
                super::check_exception(exception, span, self.catalog)?;
                let start = self.log.len();
                value = self.code(body)?;
                self.check_contained(&exception.symbol, start)?;
            }
            ExprKind::Sequence(steps) => {
                for step in steps {
                    value = self.code(step)?;
                }
            }
            ExprKind::While { condition, invariants, variant, body } => {
                if variant.is_empty() {
                    self.record(Event::Diverge(span));
                }
                self.repeat(invariants.iter().chain(variant), &[condition, body])?;
            }
            ExprKind::For { from, to, invariants, body, .. } => {
                self.operands([from, to])?;
                self.repeat(invariants, &[body])?;
            }
            ExprKind::Assert(condition) => {
                self.code(condition)?;
                self.record(Event::Goal);
            }
            ExprKind::Unreachable => self.record(Event::Goal),
            ExprKind::Iterate(iteration) => {
                self.iterate(iteration, &expr.ty, span)?;
                value = self.heap.complete(value, &objects);
            }
            ExprKind::Consume { accumulator, index, element } => {
                let operands = accumulator.iter().chain(index).chain([element]);
                if !self.operands(operands)?.iter().all(Value::is_immutable) {
                    return Err(untracked(span, "what an iterator hands to its consumer"));
                }
                self.consume(span)?;
            }
            ExprKind::Connective(_, left, right) => {
                self.code(left)?;
                self.code(right)?;
            }
            ExprKind::Watch(watched) => value = self.watch(watched)?,
            ExprKind::Surface(_) | ExprKind::Early(..) => {
                return Err(Diagnostic::bug(span, "this was not elaborated"));
            }
            ExprKind::Quantifier { .. } | ExprKind::Old(_) => self.ghost_term(expr)?,
        }
        Ok(value)
    }

    pub(super) fn variable(&mut self, root: &Root, span: Span) -> Result<Value> {
        if let Root::Global(symbol) = root
            && let Some(global) = self.catalog.function(symbol)
        {
            self.heap.bind_global(symbol, &self.layouts.of(&global.definition.result.ty, span)?);
        }
        let Some(value) = self.heap.value(root).cloned() else { return Ok(Value::default()) };
        if let Root::Local(local) = root
            && let Some(stale) = self.heap.stale.iter().find(|stale| stale.local == *local)
        {
            return Err(stale.used_at(span));
        }
        self.record(Event::Use(root.clone(), span));
        Ok(value)
    }

    pub(super) fn bind(&mut self, local: &Local, value: Value, span: Span) -> Result<()> {
        let value = self.heap.complete(value, &self.layouts.of(&local.ty, span)?);
        self.heap.bind(local, value);
        Ok(())
    }

    /// A term sees snapshots, so it only uses the variables that it names.
    pub(super) fn term(&mut self, term: &Expr) -> Result<()> {
        let mut named = Vec::new();
        term.walk(&mut |part| match &*part.kind {
            ExprKind::Local(local) => named.push((Root::Local(local.clone()), part.span)),
            _ => named.extend(
                super::rules::as_mutable_global(part, self.catalog)
                    .map(|global| (Root::Global(global.clone()), part.span)),
            ),
        });
        named.iter().try_for_each(|(root, span)| self.variable(root, *span).map(drop))
    }

    /// A term whose value ghost code takes, which therefore reads all that it names.
    pub(super) fn ghost_term(&mut self, term: &Expr) -> Result<()> {
        let start = self.log.len();
        self.term(term)?;
        for index in start..self.log.len() {
            if let Event::Use(root, span) = self.log[index].clone() {
                self.read(&self.heap.value(&root).cloned().unwrap_or_default(), span);
            }
        }
        Ok(())
    }

    pub(super) fn read(&mut self, value: &Value, span: Span) {
        for cell in self.heap.all_cells(value) {
            self.record(Event::Read(cell, span));
        }
    }

    fn immutable(&mut self, expr: &'a Expr, container: &str) -> Result<()> {
        self.code(expr)?;
        match expr.ty.is_mutable(self.catalog) {
            true => Err(untracked(expr.span, container)),
            false => Ok(()),
        }
    }

    pub(super) fn field(&mut self, record: &Value, field: &Symbol, span: Span) -> Value {
        if let Some(cell) = self.heap.cell(record, field) {
            self.record(Event::Read(cell, span));
        }
        record.part(std::slice::from_ref(field))
    }

    fn assign(
        &mut self,
        expr: &'a Expr,
        record: &'a Expr,
        field: &Symbol,
        new: &'a Expr,
    ) -> Result<()> {
        let values = self.operands([record, new])?;
        self.record_type_invariant(record);
        if let [record, new] = &values[..]
            && let Some(cell) = self.heap.cell(record, field)
        {
            self.heap.replace(&cell, &record.part(std::slice::from_ref(field)), new, expr.span)?;
            self.record(Event::Write(cell, expr.span));
        }
        Ok(())
    }

    fn record_type_invariant(&mut self, record: &Expr) {
        if let Type::Named(symbol, _) = &record.ty
            && let Some(declaration) = self.catalog.type_declaration(symbol)
            && !declaration.invariants.is_empty()
        {
            self.record(Event::Goal);
        }
    }

    fn primitive(
        &mut self,
        expr: &'a Expr,
        primitive: Primitive,
        operands: &'a [Expr],
    ) -> Result<()> {
        use Primitive::*;
        for value in self.operands(operands)? {
            self.read(&value, expr.span);
        }
        match (primitive, operands) {
            (Divide | Modulo, [_, divisor]) if !matches!(*divisor.kind, ExprKind::Literal(Literal::Int(n)) if n != 0) =>
            {
                self.record(Event::Goal);
            }
            (PhysicallyEqual, [left, _]) if !self.is_immediate(&left.ty) => {
                let physical = Variability { physical: true, ..Variability::default() };
                self.record(Event::Vary(physical, expr.span));
            }
            _ => {}
        }
        if let Some(ty) = expr.compared_type() {
            let outcome = self.compared.add(ty, self.catalog);
            outcome.map_err(|obstacle| obstacle.compared_by("This", expr.span))?;
        }
        Ok(())
    }

    /// Whether equal values of this type are always the same one.
    fn is_immediate(&self, ty: &Type) -> bool {
        let Type::Named(symbol, _) = ty else { return matches!(ty, Type::Int | Type::Bool) };
        ty.is(&CHAR)
            || self.catalog.type_declaration(symbol).is_some_and(|declaration| {
                matches!(&declaration.body, TypeBody::Variant(cases) if cases.iter().all(|(_, parts)| parts.is_empty()))
            })
    }

    fn iterate(&mut self, iteration: &'a Iteration, result: &Type, span: Span) -> Result<()> {
        let Iteration { collection, invariants, variant, claimed_collection, body, .. } = iteration;
        if iteration.element.ty.is_mutable(self.catalog) {
            return Err(untracked(span, "the elements of an iteration"));
        }
        if iteration.accumulated.ty.is_mutable(self.catalog) {
            return Err(untracked(span, "the accumulator of an iteration").help(
                "Name the mutable value before the iteration, and update it from the consumer.",
            ));
        }
        let value = self.code(collection)?;
        self.read(&value, span);
        if let Some(initial) = &iteration.initial {
            self.code(initial)?;
        }
        let declaration = self.catalog.iterator(&iteration.iterator);
        if let Some(iterator) = &declaration {
            let instance = iterator.instance(
                &collection.ty,
                &iteration.visited.ty,
                &iteration.accumulated.ty,
                result,
            );
            let declared =
                [&iterator.collection, &iterator.visited, &iterator.accumulated, &iterator.result];
            let (name, effects) = (&*iterator.symbol.path, &iterator.effects);
            let types = declared.into_iter().map(|local| &local.ty).collect();
            self.check_use(&Use { name, effects, types, instance, span })?;
            self.record(Event::Vary(
                effects.variability.with(library_variability(&iterator.symbol)),
                span,
            ));
        }
        if variant.is_none() && declaration.is_none_or(|iterator| iterator.measure.is_none()) {
            self.record(Event::Diverge(span));
        }
        let terms = invariants.iter().chain(variant).chain(claimed_collection).chain([collection]);
        let start = self.log.len();
        self.repeat(terms, &[body])?;
        self.note_hidden_writes(iteration, &value, start);
        self.check_parts_are_kept(&value, start)
    }

    /// A write to an abstract value may replace one of its parts unseen, so a goal shows that the
    /// iteration never goes on after one.
    fn note_hidden_writes(&mut self, iteration: &Iteration, collection: &Value, start: usize) {
        for event in &self.log[start..] {
            if let Event::Write(Cell { region, .. }, span) = event
                && collection.path_to(*region).is_some()
                && let Some(name) = self.heap.type_name(*region)
                && let Some(declaration) = self.catalog.type_declaration(name)
                && matches!(declaration.body, TypeBody::Abstract(_))
                && declaration.provenance != Provenance::Library
            {
                let writes = self.annotations.hidden_writes.entry(iteration.visited.id);
                insert(writes.or_default(), *span);
            }
        }
    }

    /// A goal shows that the consumer leaves the collection's contents alone. It cannot tell a part
    /// from an equal one, while the iterator may still hold the first.
    fn check_parts_are_kept(&self, collection: &Value, start: usize) -> Result<()> {
        for event in &self.log[start..] {
            if let Event::Write(cell @ Cell { region, field: Some(field) }, span) = event
                && let Some(path) = collection.path_to(*region)
                && !collection.part(&extended(path, field)).is_immutable()
            {
                let part = self.heap.describe_cell(cell);
                let message = format!(
                    "This may replace a mutable part of {part} while an iterator walks it."
                );
                return Err(Diagnostic::new(*span, message)
                    .help("Replace it before or after the iteration."));
            }
        }
        Ok(())
    }

    fn consume(&mut self, span: Span) -> Result<()> {
        for local in self.heap.ghost_state.clone() {
            let value = self.variable(&Root::Local(local), span)?;
            for cell in self.heap.all_cells(&value) {
                self.record(Event::Write(cell, span));
            }
        }
        self.record(Event::Goal);
        self.record(Event::Raise(
            Raised { exception: consumer_exception(), described: true },
            span,
        ));
        Ok(())
    }
}

fn tuple(components: Vec<Value>) -> Value {
    let mut value = Value::default();
    for (index, component) in components.into_iter().enumerate() {
        if !component.is_immutable() {
            value.add_part(&[Place::component(index)], component);
        }
    }
    value
}

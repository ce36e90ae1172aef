//! Turns the events of a body, or the clauses of a contract, into a function's summary.

use super::heap::{Cell, Region, Value};
use super::instances::library_key;
use super::{Analysis, Event, insert};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::{
    Contract, Definition, Effects, Expr, ExprKind, Function, Local, Place, Provenance, Role, Root,
    Symbol, TypeBody, Variability,
};
use rustc_hash::FxHashSet;

/// A summary, with what errors about it need.
#[derive(Default)]
pub struct Findings {
    pub effects: Effects,
    /// What a caller can observe, with the place of each event.
    pub events: Vec<Event>,
    pub has_goals: bool,
    /// The parameters, then the globals and captured variables.
    inputs: Vec<Root>,
}

impl<'a> Analysis<'a> {
    pub(super) fn define_local_functions(
        &mut self,
        functions: &'a [(Local, Definition)],
        recursive: bool,
    ) -> Result<()> {
        self.record(Event::Goal);
        for (name, definition) in functions {
            self.local_functions.entry(name.id).or_insert((definition, Effects::default()));
        }
        loop {
            let mut grew = false;
            for (name, definition) in functions {
                let mut found = self.definition(definition, false)?;
                found.effects.compares.clone_from(&self.compared.parameters);
                // Why3 counts a definition as a use of what it captures.
                for root in &found.effects.reads {
                    self.variable(root, definition.span)?;
                }
                if let Some((_, effects)) = self.local_functions.get_mut(&name.id) {
                    grew |= absorb(effects, found.effects);
                }
            }
            if !(grew && recursive) {
                return Ok(());
            }
        }
    }

    /// `boundary` says that the contract may come from a signature.
    pub(super) fn definition(
        &mut self,
        definition: &'a Definition,
        boundary: bool,
    ) -> Result<Findings> {
        let Definition { parameters, contract, body, span, .. } = definition;
        let mut declared = None;
        let (mut found, result) = self.enter(parameters, *span, |this| {
            declared = this.contract(contract, boundary)?;
            body.as_ref().map_or(Ok(Value::default()), |body| this.code(body))
        })?;
        for event in &found.events {
            if let (Event::Write(cell, span), Some(declared)) = (event, &declared)
                && !declared.contains(cell)
                && self.heap.type_name(cell.region).is_some()
            {
                let written = self.heap.describe_cell(cell);
                let message = format!("This writes {written}, which the contract does not allow.");
                let help = "List it in the contract's `modifies` clause.";
                return Err(Diagnostic::new(*span, message).help(help));
            }
        }
        self.add_writes(&mut found, declared.unwrap_or_default());
        check_unreplaced(contract, &found.effects)?;
        self.check_invariants_are_followed(&found, *span)?;
        if result.holds_an_object_twice() {
            let message = "The result of this function holds the same mutable value twice.";
            return Err(Diagnostic::new(*span, message).help("Make one of the two a copy."));
        }
        for (path, region) in result.0 {
            let Some(place) = self.place(&found.inputs, region) else { continue };
            if definition.call_order.recursive {
                let message = format!(
                    "The result of this recursive function is not new: it holds {}.",
                    super::heap::describe(&place)
                );
                let help =
                    "Return `()`, since the caller already has that value, or return a copy.";
                return Err(Diagnostic::new(*span, message).help(help));
            }
            found.effects.result_shares.push(place);
            found.effects.result_paths.push(path);
        }
        Ok(found)
    }

    /// Why3 cannot restore the invariant of a record that is written under a constructor.
    fn check_invariants_are_followed(&self, found: &Findings, span: Span) -> Result<()> {
        let is_constructor = |step: &Symbol| step.short_name().starts_with(char::is_uppercase);
        for place in &found.effects.writes {
            let objects = self.heap.value(&place.root).into_iter().flat_map(|value| &value.0);
            let mut around = objects.filter(|(path, _)| {
                place.path.starts_with(path) && path.iter().any(is_constructor)
            });
            if around.any(|(_, region)| {
                let declaration = self
                    .heap
                    .type_name(*region)
                    .and_then(|name| self.catalog.type_declaration(name));
                declaration.is_some_and(|found| {
                    matches!(found.body, TypeBody::Record(_)) && !found.invariants.is_empty()
                })
            }) {
                let message = "This function writes a record that has an invariant and lies inside an option or a variant.";
                return Err(Diagnostic::new(span, message).help("Pass the record itself."));
            }
        }
        Ok(())
    }

    /// The summary of a function without a body. That of a functor's instance starts from the
    /// summary that the body had.
    pub(super) fn declaration(&mut self, function: &'a Function) -> Result<Findings> {
        let Definition { parameters, contract, effects: inherited, result, span, .. } =
            &function.definition;
        let mut written = Vec::new();
        let (mut found, _) = self.enter(parameters, *span, |this| {
            for root in &inherited.reads {
                this.variable(root, *span)?;
            }
            let declared = this.contract(contract, function.provenance == Provenance::Inherited)?;
            let unknown = !contract.written && function.role == Role::Program;
            written = declared.unwrap_or_else(|| {
                let roots = parameters.iter().filter(|_| unknown).cloned().map(Root::Local);
                let arguments = roots.filter_map(|root| this.heap.value(&root));
                let cells = arguments.flat_map(|value| this.heap.all_cells(value));
                cells.chain(inherited.writes.iter().flat_map(|p| this.inherited_cells(p))).collect()
            });
            Ok(Value::default())
        })?;
        self.layouts.of(&result.ty, *span)?;
        found.events.extend(written.iter().map(|cell| Event::Write(cell.clone(), *span)));
        self.add_writes(&mut found, written);
        check_unreplaced(contract, &found.effects)?;
        found.effects.variability = inherited.variability;
        found.effects.raises = listed_exceptions(contract);
        for exception in &inherited.raises {
            insert(&mut found.effects.raises, exception.clone());
        }
        found.effects.result_shares.clone_from(&inherited.result_shares);
        found.effects.result_paths.clone_from(&inherited.result_paths);
        if let Some(ty) = library_key(function) {
            let subject = || format!("`{}`", function.symbol.path);
            let outcome = self.compared.add(ty, self.catalog);
            outcome.map_err(|obstacle| obstacle.compared_by(&subject(), *span))?;
        }
        Ok(found)
    }

    /// If the path no longer fits the types, all the state under its longest part that does.
    fn inherited_cells(&self, Place { root, path }: &Place) -> Vec<Cell> {
        let Some(value) = self.heap.value(root) else { return Vec::new() };
        let exact = self.cells_named(value, path);
        if !exact.is_empty() {
            return [exact, self.heap.all_cells(&value.part(path))].concat();
        }
        let mut parts = (0..=path.len()).rev().map(|length| value.part(&path[..length]));
        parts
            .find(|part| !part.is_immutable())
            .map_or(Vec::new(), |part| self.heap.all_cells(&part))
    }

    /// Follows the inside of a function, of which the code around sees nothing until a call.
    pub(super) fn enter(
        &mut self,
        parameters: &[Local],
        span: Span,
        inside: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<(Findings, Value)> {
        let (start, before, outer) = (self.log.len(), self.heap.now(), self.heap.entry);
        for parameter in parameters {
            self.bind(parameter, Value::default(), span)?;
        }
        self.heap.entry = self.heap.now();
        let result = inside(self)?;
        let mut found = Findings::default();
        let mut written = FxHashSet::default();
        for event in self.log.split_off(start) {
            let observable = match &event {
                Event::Use(root, _) => {
                    !self.heap.bound_since(root, before)
                        && insert(&mut found.effects.reads, root.clone())
                }
                Event::Write(cell, _) => {
                    !self.heap.is_own(cell.region) && written.insert(cell.clone())
                }
                Event::Raise(raised, _) => {
                    insert(&mut found.effects.raises, raised.exception.clone())
                }
                Event::Goal | Event::Diverge(_) => {
                    found.has_goals = true;
                    false
                }
                Event::Vary(variability, _) => widen(&mut found.effects.variability, *variability),
                Event::Read(..) | Event::Caught => false,
            };
            if observable {
                found.events.push(event);
            }
        }
        found.inputs = parameters.iter().cloned().map(Root::Local).collect();
        found.inputs.extend_from_slice(&found.effects.reads);
        self.heap.entry = outer;
        self.heap.stale.truncate(before.stale);
        Ok((found, result))
    }

    fn add_writes(&self, found: &mut Findings, declared: Vec<Cell>) {
        let inferred = found.events.iter().filter_map(|event| match event {
            Event::Write(cell, _) => Some(cell),
            _ => None,
        });
        for cell in declared.iter().chain(inferred) {
            if let Some(mut place) = self.place(&found.inputs, cell.region) {
                place.path.extend(cell.field.clone());
                insert(&mut found.effects.writes, place);
            }
        }
    }

    fn place(&self, inputs: &[Root], region: Region) -> Option<Place> {
        inputs.iter().find_map(|root| {
            let path = self.heap.value(root)?.path_to(region)?.to_vec();
            Some(Place { root: root.clone(), path })
        })
    }

    /// Uses what the contract names, and lists the cells of its `modifies` clause. `inherited`
    /// says that the clause was written for other types, which may have had more state.
    fn contract(&mut self, contract: &'a Contract, inherited: bool) -> Result<Option<Vec<Cell>>> {
        let mut terms = Vec::new();
        contract.terms(&mut |term| terms.push(term));
        terms.into_iter().try_for_each(|term| self.term(term))?;
        let Some(modifies) = &contract.modifies else { return Ok(None) };
        let mut declared = Vec::new();
        for term in modifies {
            let (cell, value) = self.modified(term)?;
            let cells: Vec<Cell> = cell.into_iter().chain(self.heap.all_cells(&value)).collect();
            // Gospel lets `modifies` name an immutable argument. That is harmless until a
            // postcondition speaks of its change.
            let unspoken = |local| !contract.ensures.iter().any(|clause| clause.mentions(local));
            let plain = term
                .ty
                .symbols()
                .iter()
                .all(|symbol| matches!(symbol.home, crate::tree::Home::Theory(_)));
            let is_component = matches!(*term.kind, ExprKind::Match(..));
            let idle = term.ty.is_unit()
                || (plain && (is_component || term.as_local().is_some_and(unspoken)));
            if cells.is_empty() && !inherited && !idle {
                let message = "`modifies` names this, but nothing in it is mutable.";
                return Err(Diagnostic::new(term.span, message).help(
                    "If its type is abstract, declare it `ephemeral` or give it a `mutable model`.",
                ));
            }
            declared.extend(cells);
        }
        Ok(Some(declared))
    }

    /// The mutable field that a `modifies` term names, if any, and the state under it.
    fn modified(&mut self, term: &Expr) -> Result<(Option<Cell>, Value)> {
        match &*term.kind {
            ExprKind::Local(local) => {
                Ok((None, self.variable(&Root::Local(local.clone()), term.span)?))
            }
            ExprKind::Call(global, arguments) if arguments.is_empty() => {
                match super::rules::as_mutable_global(term, self.catalog) {
                    Some(_) => Ok((None, self.variable(&Root::Global(global.clone()), term.span)?)),
                    None => Ok((None, Value::default())),
                }
            }
            ExprKind::Tuple(parts) => {
                let mut value = Value::default();
                for (index, part) in parts.iter().enumerate() {
                    value.add_part(&[Place::component(index)], self.modified(part)?.1);
                }
                Ok((None, value))
            }
            ExprKind::Field(record, field) => {
                let (_, record) = self.modified(record)?;
                Ok((self.heap.cell(&record, field), record.part(std::slice::from_ref(field))))
            }
            ExprKind::Let(bindings, body) => {
                for (local, value) in bindings {
                    let (_, value) = self.modified(value)?;
                    self.heap.bind(local, value);
                }
                self.modified(body)
            }
            ExprKind::Match(matched, cases) if cases.len() == 1 => {
                let (mut bindings, (_, value)) = (Vec::new(), self.modified(matched)?);
                self.pattern(&cases[0].pattern, &value, term.span, &mut bindings)?;
                bindings.into_iter().for_each(|(local, value)| self.heap.bind(local, value));
                self.modified(&cases[0].body)
            }
            _ => {
                Err(Diagnostic::new(term.span, "`modifies` takes only variables and their fields."))
            }
        }
    }
}

fn check_unreplaced(contract: &Contract, effects: &Effects) -> Result<()> {
    let is_written =
        |field: &Symbol| effects.writes.iter().any(|place| place.path.last() == Some(field));
    let Some((field, span)) = contract.unreplaced.iter().find(|(field, _)| is_written(field))
    else {
        return Ok(());
    };
    let field = field.short_name();
    let message = format!(
        "This is what the field `{field}` held at the entry, and the function may replace that."
    );
    Err(Diagnostic::new(*span, message)
        .help(format!("Name the whole record, as `t`, and write `t.{field}` or `old t.{field}`.")))
}

pub fn listed_exceptions(contract: &Contract) -> Vec<Symbol> {
    let mut listed: Vec<_> = contract.raises.iter().map(|r| r.exception.clone()).collect();
    if !contract.checks.is_empty() {
        insert(&mut listed, Symbol::theory("Builtin", "Invalid_argument"));
    }
    listed
}

/// Adds to a summary, and says whether it grew.
pub fn absorb(summary: &mut Effects, found: Effects) -> bool {
    fn add<T: PartialEq>(set: &mut Vec<T>, items: Vec<T>) -> bool {
        items.into_iter().fold(false, |grew, item| insert(set, item) | grew)
    }
    let shares_more = summary.result_shares != found.result_shares;
    summary.result_shares = found.result_shares;
    summary.result_paths = found.result_paths;
    shares_more
        | widen(&mut summary.variability, found.variability)
        | add(&mut summary.writes, found.writes)
        | add(&mut summary.reads, found.reads)
        | add(&mut summary.raises, found.raises)
        | add(&mut summary.compares, found.compares)
        | add(&mut summary.assumes, found.assumes)
}

/// Says whether `known` grew.
fn widen(known: &mut Variability, found: Variability) -> bool {
    let both = known.with(found);
    std::mem::replace(known, both) != both
}

//! Checks the clauses of calls and types, and finds the part of a false one that is to blame.

use super::environment::Environment;
use super::linker::Reference;
use super::machine::Machine;
use super::outcome::{Failure, Goal, GoalKind, Raised, Result, Stop, decided};
use super::quantifiers::Search;
use super::value::{Shape, Value};
use crate::core::{
    Connective, Definition, Function, Primitive, Provenance, Role, Symbol, Term, TermKind, Type,
};
use crate::source::Span;
use rustc_hash::FxHashSet;

/// One call of a function that has a definition.
pub struct Call<'c> {
    pub definition: &'c Definition,
    /// `None` for a local function.
    function: Option<&'c Function>,
    pub arguments: &'c [Value],
    /// It binds the parameters.
    pub environment: Environment,
    pub place: Span,
    /// That of the code that makes the call.
    caller: Option<&'c Environment>,
    /// Of a local function.
    name: &'c str,
}

impl<'c> Call<'c> {
    pub fn new(
        definition: &'c Definition,
        function: Option<&'c Function>,
        arguments: &'c [Value],
        outer: &Environment,
        place: Span,
    ) -> Call<'c> {
        let environment = outer.with_all(&definition.parameters, arguments.iter().cloned());
        Call { definition, function, arguments, environment, place, caller: None, name: "" }
    }

    pub fn global(
        function: &'c Function,
        reference: &Reference,
        arguments: &'c [Value],
        place: Span,
    ) -> Call<'c> {
        let outer = match function.provenance {
            Provenance::Library => Environment::new(&reference.instance),
            _ => Environment::of_item(&function.symbol, &reference.instance),
        };
        Call::new(&function.definition, Some(function), arguments, &outer, place)
    }

    pub fn made_by(self, caller: &'c Environment, name: &'c str) -> Call<'c> {
        Call { caller: Some(caller), name, ..self }
    }

    fn goal(&self, kind: GoalKind) -> Goal {
        Goal { kind, owner: self.function.map(|function| function.symbol.clone()) }
    }

    fn is_known_by_contract(&self) -> bool {
        !self.arguments.is_empty()
            && self.function.map_or(self.definition.contract.written, |it| it.role == Role::Program)
    }

    /// The library never looks inside the values that it holds.
    fn needs_invariants(&self) -> bool {
        self.function.is_none_or(|function| function.provenance != Provenance::Library)
    }
}

impl Machine<'_> {
    /// Runs `body` between the clauses of its function.
    pub(super) fn invoke(
        &mut self,
        call: &Call,
        body: impl FnOnce(&mut Self, &Environment) -> Result<Value>,
    ) -> Result<Value> {
        self.check_entry(call)?;
        self.run_and_check_exit(call, body)
    }

    pub(super) fn check_entry(&mut self, call: &Call) -> Result<()> {
        let Call { definition, environment, place, .. } = call;
        let requires = &definition.contract.requires;
        // Outside its precondition, nothing is known of a function that a term calls.
        if self.in_term && call.needs_invariants() {
            for clause in requires {
                if self.truth(clause, environment)? == Some(false) {
                    return Err(Stop::unspecified());
                }
            }
        }
        if !self.checks_contracts() {
            return Ok(());
        }
        self.check_invariants(call, call.arguments)?;
        self.check(call.goal(GoalKind::Precondition), requires, environment, *place)
    }

    pub(super) fn run_and_check_exit(
        &mut self,
        call: &Call,
        body: impl FnOnce(&mut Self, &Environment) -> Result<Value>,
    ) -> Result<Value> {
        let provenance = call.function.map_or(Provenance::Proved, |it| it.provenance);
        let is_checked = self.checks_promises(provenance);
        if !is_checked && provenance == Provenance::Library {
            return body(self, &call.environment);
        }
        let inner = self.remember_entry(call.definition, &call.environment)?;
        if !is_checked {
            return body(self, &inner);
        }
        let checks = call.definition.contract.checks.iter();
        let checks = checks.map(|it| self.truth(it, &inner)).collect::<Result<Vec<_>>>()?;
        self.observations.entered.extend(call.function.map(|function| function.symbol.clone()));
        let caller = call.caller.filter(|_| call.is_known_by_contract());
        let before = caller.map_or(Ok(None), |it| self.may_deviate(it, inner.values()))?;
        let result = self.with_variant(call, |machine| body(machine, &inner));
        self.check_exit(call, &checks, &result, &inner).map_err(|it| it.within(&inner.frame))?;
        let Definition { contract, result: name, .. } = call.definition;
        let callee = call.function.map_or(call.name, |function| &function.item);
        self.deviate(before, (Some(callee), call.place), result?, &mut |machine, value| {
            machine.are_true(&contract.ensures, &inner.with(name, value.clone()))
        })
    }

    /// `checks` holds what each clause of that name was at the entry.
    fn check_exit(
        &mut self,
        call: &Call,
        checks: &[Option<bool>],
        result: &Result<Value>,
        inner: &Environment,
    ) -> Result<()> {
        let Definition { contract, result: name, .. } = call.definition;
        let is_refusal = match result {
            Ok(_) => false,
            Err(Stop::Raised(it)) => {
                it.exception.reference.symbol.is("Builtin", "Invalid_argument")
            }
            Err(_) => return Ok(()),
        };
        let goal = call.goal(GoalKind::Checks);
        for (clause, truth) in contract.checks.iter().zip(checks) {
            let is_obeyed = truth.map(|truth| truth || is_refusal);
            self.record_answer(&goal, is_obeyed, call.place, Some(clause.span))?;
        }
        match result {
            Ok(value) => {
                let inner = inner.with(name, value.clone());
                let goal = call.goal(GoalKind::Postcondition);
                self.check(goal, &contract.ensures, &inner, call.place)?;
                self.check_invariants(call, std::slice::from_ref(value))?;
            }
            Err(_) if is_refusal && checks.iter().any(|truth| *truth != Some(true)) => {}
            Err(Stop::Raised(raised)) => self.check_raised(call, raised, inner)?,
            Err(_) => {}
        }
        let written: Vec<_> =
            call.arguments.iter().filter(|it| it.holds_state()).cloned().collect();
        self.check_invariants(call, &written)
    }

    fn check_raised(&mut self, call: &Call, raised: &Raised, inner: &Environment) -> Result<()> {
        let contract = &call.definition.contract;
        let is_it = |symbol: &Symbol| self.exception(symbol, inner) == raised.exception;
        match contract.raises.iter().find(|raises| is_it(&raises.exception)) {
            Some(raises) => {
                let inner = inner.with_all(&raises.payload, raised.payload.clone());
                self.check(call.goal(GoalKind::Raises), &raises.conditions, &inner, call.place)
            }
            // The exceptions of a consumer pass through its iterator.
            None if contract.written && inner.frame.consumer.is_none() => {
                let stop = Stop::failed(call.goal(GoalKind::UnlistedException), call.place);
                let symbol = raised.exception.reference.symbol.clone();
                Err(stop.detailed(|failure| failure.escaped = Some(symbol)))
            }
            None => Ok(()),
        }
    }

    /// Checks the invariant of every record that `values` reach.
    fn check_invariants(&mut self, call: &Call, values: &[Value]) -> Result<()> {
        let mut pending = if call.needs_invariants() { values.to_vec() } else { Vec::new() };
        let mut seen = FxHashSet::default();
        while let Some(value) = pending.pop() {
            self.work(1)?;
            let may_hold = value.block().map_or(value.holds_state(), |it| it.holds_invariant);
            if may_hold && value.address().is_none_or(|address| seen.insert(address)) {
                self.check_own_invariant(&value, &call.environment, call.place)?;
                pending.extend(value.parts());
            }
        }
        Ok(())
    }

    pub(super) fn check_own_invariant(
        &mut self,
        value: &Value,
        within: &Environment,
        place: Span,
    ) -> Result<()> {
        let Value::Block(block) = value else { return Ok(()) };
        let Shape::Record(record) = &block.shape else { return Ok(()) };
        if record.invariants.is_empty() || !self.checks_contracts() {
            return Ok(());
        }
        let fields = record.fields().iter().map(|field| &field.local);
        let inner = Environment::new(&within.frame.instance).with_all(fields, value.parts());
        self.check(GoalKind::TypeInvariant.of(&record.symbol), &record.invariants, &inner, place)
    }

    /// Requires each of `clauses`, if contracts are checked.
    pub(super) fn check(
        &mut self,
        goal: Goal,
        clauses: &[Term],
        environment: &Environment,
        place: Span,
    ) -> Result<()> {
        if !self.checks_contracts() {
            return Ok(());
        }
        clauses.iter().try_for_each(|clause| self.require(&goal, clause, environment, place))
    }

    /// Fails if `clause` is false, and otherwise counts it.
    pub(super) fn require(
        &mut self,
        goal: &Goal,
        clause: &Term,
        environment: &Environment,
        place: Span,
    ) -> Result<()> {
        let truth = self.truth(clause, environment)?;
        let mut result = self.record_answer(goal, truth, place, Some(clause.span));
        if let Err(Stop::Failed(failure)) = &mut result {
            // The clause is false even if the budget ends before its part is found.
            let _ = self.logically(|machine| machine.blame(clause, environment, failure));
        }
        result
    }

    pub(super) fn record_answer(
        &mut self,
        goal: &Goal,
        truth: Option<bool>,
        place: Span,
        conjunct: Option<Span>,
    ) -> Result<()> {
        if truth == Some(false) {
            if self.excused.iter().any(|(own, span)| own == goal && Some(*span) == conjunct) {
                return Ok(());
            }
            let stop = Stop::failed(goal.clone(), place);
            return Err(stop.detailed(|it| [it.clause, it.conjunct, it.atom] = [conjunct; 3]));
        }
        if truth.is_none() && matches!(goal.kind, GoalKind::Precondition | GoalKind::TypeInvariant)
        {
            self.observations.open_premises.insert(goal.clone());
        }
        let tally = self.tallies.entry(goal.clone()).or_default();
        *if truth.is_some() { &mut tally.found_true } else { &mut tally.undecided } += 1;
        Ok(())
    }

    /// Narrows `failure` to the part of the false `term` that makes it so.
    fn blame(&mut self, term: &Term, outer: &Environment, failure: &mut Failure) -> Result<()> {
        let source = failure.clause.map(|clause| clause.source);
        let placed = |part: &Term| Some(part.span).filter(|span| Some(span.source) == source);
        failure.atom = placed(term).or(failure.atom);
        let (part, inner) = match &*term.kind {
            TermKind::Connective(Connective::And, left, right) => {
                let part = if self.truth(left, outer)? == Some(false) { left } else { right };
                failure.conjunct = placed(part).or(failure.conjunct);
                (part, outer.clone())
            }
            TermKind::Connective(Connective::Implies, _, right) => (right, outer.clone()),
            TermKind::Quantifier { universal: true, binders, body } => {
                let Search::Found(inner) = self.search(binders, body, false, outer)? else {
                    return Ok(());
                };
                for binder in binders {
                    failure.witnesses.push((binder.clone(), inner.value(binder)?));
                }
                (body, inner)
            }
            TermKind::Primitive(relation, sides)
                if *relation != Primitive::Not && sides.iter().all(|it| it.ty != Type::Bool) =>
            {
                for side in sides {
                    failure.sides.push(self.term(side, outer)?);
                }
                return Ok(());
            }
            _ => match decided(self.branch(term, outer))?.flatten() {
                Some(branch) => branch,
                None => return Ok(()),
            },
        };
        self.blame(part, &inner, failure)
    }
}

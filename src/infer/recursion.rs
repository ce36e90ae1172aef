//! Local functions in a symbolic run, whose recursive calls are read as the steps of a loop.

use super::execution::{Execution, LocalFunction};
use super::repetition::{Location, Outcome, Repetition, SelfCall, Variable};
use super::state::{Moment, Store, bounded, split_cases};
use super::terms::*;
use super::visit::occurs;
use crate::core::*;

impl<'c> Execution<'c> {
    pub fn local_call(&mut self, name: &Local, arguments: &'c [Code], ty: &Type) -> Term {
        let arguments = self.all(arguments);
        let Some(function) = self.local_functions.get_mut(&name.id) else { return unknown(ty) };
        let is_first = !std::mem::replace(&mut function.is_started, true);
        let function = function.clone();
        let started = is_first.then(|| self.recursion(&function, &arguments));
        let before = self.state.clone();
        let result = self.by_contract(function.definition, None, &arguments, unknown(ty));
        let places = self.written_by(function.definition, &arguments);
        let places: Vec<_> =
            places.into_iter().map(|it| (self.state.store.read(&it), it)).collect();
        let is_callee = |at: &usize| self.repetitions[*at].function.is_some_and(|it| it.0 == name);
        let callee = self.active.iter().copied().rfind(is_callee);
        if let Some(outcome) = started.and_then(|own| self.repetitions[own].outcome.as_mut()) {
            outcome.result = result.clone();
            outcome.places = places.into_iter().map(|(value, place)| (place, value)).collect();
        } else if let Some(own) = callee {
            let repetition = &mut self.repetitions[own];
            let parameters = &function.definition.parameters;
            let value = |location: &Location| {
                let position =
                    parameters.iter().position(|it| location.name.as_local() == Some(it));
                position
                    .map_or_else(|| before.store.read(&location.name), |at| arguments[at].clone())
            };
            let call = SelfCall {
                tests: before.tests_since(repetition.start).cloned().collect(),
                values: repetition.locations.iter().map(value).collect(),
                outputs: [result.clone()]
                    .into_iter()
                    .chain(places.into_iter().map(|it| it.0))
                    .collect(),
            };
            repetition.calls.push(call);
        }
        result
    }

    /// Runs the body of a local function, whose first call has these arguments.
    fn recursion(&mut self, function: &LocalFunction<'c>, arguments: &[Term]) -> usize {
        let LocalFunction { name, definition, group, .. } = *function;
        let (state, raised) = (self.state.clone(), self.raised.len());
        let scope = std::mem::replace(&mut self.scope, function.scope.clone());
        let own = self.begin(group, Some((name, definition)), function.around.clone());
        for (position, (parameter, first)) in
            definition.parameters.iter().zip(arguments).enumerate()
        {
            let changes = |code: &Code| {
                matches!(&*code.kind, CodeKind::CallLocal(callee, passed)
                    if callee == name && passed[position].as_local() != Some(parameter))
            };
            let now = variable(parameter);
            let varies = definition.body.iter().any(|body| body.contains(&changes));
            if varies && !self.values.is_mutable(&now.ty) && !now.ty.is_unit() {
                self.hold(
                    own,
                    parameter,
                    Variable { next: now.clone(), now, first: first.clone() },
                );
            } else {
                self.bind(parameter, first.clone());
                self.repetitions[own].constants.push((now, first.clone()));
            }
        }
        self.havoc(own, &self.written_by(definition, arguments));
        let entry = self.state.store.clone();
        let requires = definition.contract.requires.iter();
        let written = requires.map(|term| self.values.term(term, Moment::new(&entry, &entry)));
        self.repetitions[own].written = written.collect();
        let active = std::mem::replace(&mut self.active, [&function.around[..], &[own]].concat());
        let value = self.body(definition, &entry);
        let store = std::mem::replace(&mut self.state, state).store;
        (self.scope, self.active) = (scope, active);
        self.raised.truncate(raised);
        summarise(&mut self.repetitions[own], value, store);
        self.finish(own);
        own
    }
}

/// Reads the recursive calls as the steps of a loop.
fn summarise(repetition: &mut Repetition, value: Term, store: Store) {
    let Repetition { calls, locations, guards, .. } = repetition;
    if let Some((last, others)) = calls.split_last() {
        let is_common = |test: &&Term| others.iter().all(|call| call.tests.contains(test));
        *guards = last.tests.iter().filter(is_common).cloned().collect();
        for (position, location) in locations.iter_mut().enumerate() {
            let first_of = |rest: Term, call: &SelfCall| {
                let own = all(call.tests.iter().filter(|test| !guards.contains(test)));
                let test = if as_bool(&own).is_some() { unknown(&Type::Bool) } else { own };
                bounded(choice(&test, &call.values[position], &rest))
            };
            location.value.next = others.iter().rev().fold(last.values[position].clone(), first_of);
        }
    }
    let value_type = value.ty.clone();
    let outputs: Vec<&Term> = calls.iter().flat_map(|call| &call.outputs).collect();
    let (mut returns, mut is_tail_recursive) = (Vec::new(), true);
    for (_, value, store) in split_cases(conditional(&value), store) {
        let parts = || [&value].into_iter().chain(store.0.iter().map(|(_, value)| value));
        let recurs = |part: &&Term| outputs.iter().any(|output| occurs(output, part));
        is_tail_recursive &= parts().filter(recurs).all(|part| outputs.contains(&part));
        if !parts().any(|part| recurs(&part)) {
            returns.push((value, store));
        }
    }
    let result = unknown(&value_type);
    repetition.outcome = Some(Outcome { result, places: Vec::new(), returns, is_tail_recursive });
}

/// The right side of `&&` and `||` is a branch too.
fn conditional(value: &Term) -> Term {
    match &*value.kind {
        TermKind::Connective(Connective::And, left, right) => {
            choice(left, &conditional(right), &truth(false))
        }
        TermKind::Connective(Connective::Or, left, right) => {
            choice(left, &truth(true), &conditional(right))
        }
        TermKind::If(test, yes, no) => choice(test, &conditional(yes), &conditional(no)),
        _ => value.clone(),
    }
}

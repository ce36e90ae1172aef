//! Calls in a symbolic run: the equations of a contract give the result and the new state.

use super::execution::Execution;
use super::state::{Moment, Store};
use super::terms::*;
use super::visit::{occurs, replaced};
use crate::core::*;

impl<'c> Execution<'c> {
    pub fn call(&mut self, symbol: &Symbol, arguments: &'c [Code], ty: &Type) -> Term {
        let arguments = self.all(arguments);
        let callee = self.values.program.function(symbol);
        let as_term = || node(TermKind::Call(symbol.clone(), arguments.clone()), ty.clone());
        let Some(callee) = callee.filter(|it| !matches!(it.role, Role::Logic | Role::Pure)) else {
            return as_term();
        };
        let Definition { parameters, result, .. } = &callee.definition;
        let declared = parameters.iter().chain([result]).map(|local| &local.ty);
        let actual = arguments.iter().map(|argument| &argument.ty).chain([ty]);
        let types = instance(declared.zip(actual), callee.generics);
        if !arguments.is_empty() {
            return self.by_contract(&callee.definition, Some(&types), &arguments, unknown(ty));
        } else if self.values.is_mutable(ty) {
            return as_term();
        }
        self.by_contract(&callee.definition, Some(&types), &[], as_term())
    }

    /// `types` instantiates a global function. A local one keeps the variables that it captures.
    pub fn by_contract(
        &mut self,
        callee: &Definition,
        types: Option<&[Type]>,
        arguments: &[Term],
        mut result: Term,
    ) -> Term {
        let Definition { parameters, contract, effects, .. } = callee;
        let names: Vec<&Local> = parameters.iter().chain([&callee.result]).collect();
        let stand_ins: Vec<Term> =
            arguments.iter().chain([&result]).map(|it| unknown(&it.ty)).collect();
        for (stand_in, value) in stand_ins.iter().zip(arguments.iter().chain([&result])) {
            self.values.variables.extend(stand_in.as_local().map(|it| (it.id, value.clone())));
        }
        let pairs: Vec<_> = names.into_iter().zip(&stand_ins).collect();
        let own = |clause: &Term| match types {
            Some(types) => clause.transplant(types, &pairs, clause.span),
            None => {
                let mut clause = clause.clone();
                clause.substitute(&pairs);
                clause
            }
        };
        let before = self.state.store.clone();
        for clause in &contract.requires {
            let clause = self.values.term(&own(clause), Moment::new(&before, &before));
            self.add_goal(&clause, &self.state.clone(), false, None);
        }
        let written = self.written_by(callee, arguments);
        written.iter().for_each(|place| self.state.store.write(place, unknown(&place.ty)));
        self.writes.extend(written.iter().cloned());
        let listed = contract.raises.iter().map(|raises| &raises.exception);
        for exception in listed.chain(effects.raises.iter().filter(|_| !contract.written)) {
            self.raise(exception, None, self.state.clone());
        }
        let mut open: Vec<Term> = written.iter().map(|it| self.state.store.read(it)).collect();
        open.push(result.clone());
        let catalog = self.values.program.catalog();
        let fields = result.ty.fields(catalog);
        let parts =
            fields.iter().map(|(name, ty, _)| self.values.field(&result, name, ty, &before));
        let parts: Vec<Term> = parts.collect();
        open.extend(parts.iter().cloned());
        let (mut solved, mut facts) = (Vec::new(), Vec::new());
        for clause in &contract.ensures {
            let clause = self.values.term(&own(clause), Moment::new(&self.state.store, &before));
            for part in clause.conjuncts() {
                let part = replaced(part, &solved);
                match solution(&part, &open) {
                    found if found.is_empty() => facts.push(part),
                    found => solved.extend(found),
                }
            }
        }
        for place in &written {
            let value = replaced(&self.state.store.read(place), &solved);
            self.state.store.write(place, value);
        }
        for ((field, ..), part) in fields.iter().zip(&parts) {
            if let Some((_, value)) = solved.iter().find(|(open, _)| open == part) {
                self.assign(&result, field, value.clone());
                if field.is("Array", "elts") {
                    self.assign(&result, &Symbol::theory("Array", "length"), length(value));
                }
            }
        }
        facts.iter().for_each(|fact| self.learn(&replaced(fact, &solved), false));
        if let Some((_, value)) = solved.iter().find(|(open, _)| *open == result) {
            result = value.clone();
        }
        result
    }

    /// The places that a call writes.
    pub fn written_by(&self, callee: &Definition, arguments: &[Term]) -> Vec<Term> {
        let mut places = Vec::new();
        for Place { root, path } in &callee.effects.writes {
            let start = match root {
                Root::Local(local) => match callee.parameters.iter().position(|it| it == local) {
                    Some(position) => arguments.get(position).cloned(),
                    None => Some(self.values.of(local)),
                },
                Root::Global(global) => self.values.program.function(global).map(|it| {
                    node(
                        TermKind::Call(global.clone(), Vec::new()),
                        it.definition.result.ty.clone(),
                    )
                }),
            };
            start.iter().for_each(|start| self.places_under(start, path, &mut places));
        }
        places
    }

    fn places_under(&self, owner: &Term, path: &[Symbol], places: &mut Vec<Term>) {
        let Some((step, rest)) = path.split_first() else { return };
        if let (Type::Tuple(_), Some(position)) = (&owner.ty, Place::component_index(step)) {
            return self.places_under(&component(owner, position), rest, places);
        }
        let fields = owner.ty.fields(self.values.program.catalog());
        let Some((_, ty, _)) = fields.iter().find(|(name, ..)| name == step) else { return };
        let place = owner.field(step.clone(), ty.clone());
        if !rest.is_empty() {
            self.places_under(&self.values.field(owner, step, ty, &Store::default()), rest, places);
        } else if !places.contains(&place) && !self.values.is_mutable(ty) {
            places.push(place);
        }
    }
}

/// The values that an equation gives to some of the `open` terms.
fn solution(fact: &Term, open: &[Term]) -> Vec<(Term, Term)> {
    let Some((left, right)) = fact.sides() else { return Vec::new() };
    let is_closed = |term: &Term| !open.iter().any(|open| occurs(open, term));
    for (one, other) in [(left, right), (right, left)].into_iter().filter(|it| is_closed(it.1)) {
        if open.contains(one) {
            return vec![(one.clone(), other.clone())];
        } else if let Some([list]) = called(one, "ListSeq", "to_seq")
            && open.contains(list)
        {
            return vec![(list.clone(), to_list(other))];
        } else if let Some([first, rest]) = called(one, "Seq", "cons")
            && open.contains(first)
            && open.contains(rest)
        {
            let others = slice(other, &Range { low: int(1), high: length(other) });
            return vec![(first.clone(), get(other, &int(0))), (rest.clone(), others)];
        }
    }
    Vec::new()
}

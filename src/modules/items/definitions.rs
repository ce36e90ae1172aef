//! `let` at the top of a module. What has a specification is proved; the rest become helpers.

use crate::check::effects;
use crate::diagnostic::{Diagnostic, Result};
use crate::elaborate::staging::{self, is_duplicable};
use crate::modules::Unproved;
use crate::modules::checker::Checker;
use crate::syntax::ast::{self, Binding, PatternKind as Form};
use crate::tree::*;
use crate::typing::expected::Expected;
use crate::typing::infer::{Defined, Member, syntactic_arity, variable_name};
use crate::typing::scope::{Slot, Target, Unusable, Value};
use std::sync::Arc;

/// A name that a binding defines, and whether terms can call it.
type Outcome<'b> = (&'b str, Slot<Value>, bool);

impl Checker<'_> {
    pub(super) fn definitions(&mut self, recursive: bool, bindings: &[Binding]) {
        let size = if recursive { bindings.len().max(1) } else { 1 };
        let outcomes: Vec<Outcome> =
            bindings.chunks(size).flat_map(|group| self.group(recursive, group)).collect();
        for (name, value, pure) in outcomes {
            self.scope().add_value(name, value.clone());
            match value {
                Ok(value) if pure => self.scope().add_logic(name, value),
                Err(cause) if pure => drop(self.scope().logic.insert(name.into(), Err(cause))),
                _ => {}
            }
        }
    }

    fn group<'b>(&mut self, recursive: bool, bindings: &'b [Binding]) -> Vec<Outcome<'b>> {
        let members = self.members(recursive, bindings);
        let verified = members.iter().any(|member| member.role != Role::Helper);
        let pure: Vec<bool> = members.iter().map(|member| member.role == Role::Pure).collect();
        let named = bindings.iter().all(|binding| variable_name(&binding.pattern).is_some());
        let values = match (verified, self.alias(recursive, bindings)) {
            (true, _) => {
                self.verified_group(recursive, members).map_err(|error| self.fail(error, true))
            }
            (false, Some(value)) => Ok(vec![self.record_alias(&bindings[0], value)]),
            (false, None) if named => {
                self.helper_group(recursive, members).map_err(|error| self.fail(error, false))
            }
            (false, None) => Ok(Vec::new()),
        };
        let is_computed = |binding: &Binding| syntactic_arity(binding) == 0;
        self.note_unread_computation(
            !verified && (!named || values.is_err()) && bindings.iter().any(is_computed),
        );
        let mut outcomes = Vec::new();
        for (index, binding) in bindings.iter().enumerate() {
            let Some(name) = variable_name(&binding.pattern) else {
                let construct = "a value that a pattern defines at the top of a module";
                let cause =
                    self.fail(Diagnostic::unsupported(binding.pattern.span, construct), false);
                outcomes.extend(
                    binding
                        .pattern
                        .variables()
                        .into_iter()
                        .map(|name| (name, Err(cause.clone()), false)),
                );
                continue;
            };
            let value = values
                .as_ref()
                .map_err(Clone::clone)
                .and_then(|values| values.get(index).cloned().ok_or(Unusable::Foreign));
            if !verified && syntactic_arity(binding) > 0 {
                let symbol = value.as_ref().ok().and_then(Value::symbol).cloned();
                self.unspecified.push((
                    format!("{}{name}", self.prefix),
                    binding.pattern.span,
                    symbol,
                ));
            }
            outcomes.push((name, value, pure[index]));
        }
        outcomes
    }

    fn members<'b>(&mut self, recursive: bool, bindings: &'b [Binding]) -> Vec<Member<'b>> {
        let mut members = Vec::new();
        for binding in bindings {
            let name = variable_name(&binding.pattern);
            let expected = name.and_then(|name| self.expected_value(name, binding));
            members.push(member(binding, self.symbol(name.unwrap_or("_")), expected));
        }
        // What does not fit the signature may be hidden by an `include` that is yet to come.
        if self.seal.as_ref().is_some_and(|seal| seal.includes > 0)
            && members.iter().any(|member| member.expected.is_some())
            && self.infer_code().definitions(recursive, &members).is_err()
        {
            let alone = members.iter().map(|it| member(it.binding, it.symbol.clone(), None));
            let alone: Vec<Member> = alone.collect();
            if self.infer_code().definitions(recursive, &alone).is_ok() {
                return alone;
            }
        }
        members
    }

    /// `let name = other` is one more name for the same value.
    fn alias(&self, recursive: bool, bindings: &[Binding]) -> Option<Value> {
        let [Binding { pattern, parameters, result: None, body, .. }] = bindings else {
            return None;
        };
        match (&*pattern.kind, &*body.kind) {
            (Form::Variable(_), ast::ExprKind::Variable(path))
                if !recursive && parameters.is_empty() =>
            {
                let value = self.environment(false).value(path).ok()?;
                // A term would take a comparison for the logic's own. Under a new name it is code.
                let compares = matches!(value.target, Target::Primitive(it) if it.is_comparison());
                let keeps_name = variable_name(pattern).is_some_and(|name| *name == *path.name);
                (keeps_name || !compares).then(|| value.renamed())
            }
            _ => None,
        }
    }

    fn verified_group(&mut self, recursive: bool, mut members: Vec<Member>) -> Result<Vec<Value>> {
        for member in members.iter_mut().filter(|member| member.role == Role::Helper) {
            member.role = Role::Program;
        }
        let Defined { mut functions, values, iterator, proved_for_integers } =
            self.infer_group(recursive, &members)?;
        let narrowed = members.iter().filter(|it| proved_for_integers.contains(&it.symbol));
        self.proved_for_integers
            .extend(narrowed.map(|it| (it.symbol.path.clone(), it.binding.pattern.span)));
        self.record_trusted_bodies(recursive, &members);
        functions
            .iter()
            .flat_map(|it| &it.definition.body)
            .for_each(|it| self.note_linked_units(it));
        let mut implemented = None;
        if let Some(iterator) = iterator {
            let provenance = if members.iter().any(|member| member.trusted) {
                Provenance::Trusted
            } else {
                Provenance::Proved
            };
            let iterator = self.finish_iterator(IteratorDeclaration { provenance, ..iterator })?;
            functions.retain(|function| function.definition.body.is_some());
            functions.iter_mut().for_each(|function| self.assume_requirements(function, &iterator));
            implemented = Some(iterator);
        }
        for (function, member) in functions.iter_mut().zip(&members) {
            // An instance keeps the body of a lemma.
            let is_hidden = self.in_functor && member.role != Role::Lemma;
            function.boundary = is_hidden || member.expected.is_some();
        }
        self.finish_verified(&mut functions)?;
        if let Some(mut iterator) = implemented {
            if let Some(Effects { mut compares, mut assumes, variability, sizes, .. }) =
                functions.first().map(|body| body.definition.effects.clone())
            {
                add_new(&mut compares, iterator.effects.compares.iter().copied());
                add_new(&mut assumes, iterator.effects.assumes.iter().cloned());
                Arc::make_mut(&mut iterator).effects =
                    Effects { compares, assumes, variability, sizes, ..Effects::default() };
            }
            self.declare(Declaration::Iterator(iterator));
        }
        for (index, (member, value)) in members.iter().zip(&values).enumerate() {
            if let Some(expected) = &member.expected {
                self.inherited(expected, value, functions.get(index))?;
            }
        }
        self.declare_functions(functions);
        Ok(values)
    }

    /// Gives the body of an iterator its name and its preconditions.
    pub fn assume_requirements(&mut self, function: &mut Function, iterator: &IteratorDeclaration) {
        function.symbol = self.symbol(&format!("{}_body", iterator.symbol.short_name()));
        if let Role::Implements(implementation) = &function.role {
            let mut requires = iterator.requires.clone();
            requires.iter_mut().for_each(|term| {
                term.substitute(&[(&iterator.collection, &implementation.collection)])
            });
            function.definition.contract.requires = requires;
        }
    }

    fn helper_group(&mut self, recursive: bool, members: Vec<Member>) -> Result<Vec<Value>> {
        let Defined { mut functions, values, .. } = self.infer_group(recursive, &members)?;
        functions
            .iter()
            .flat_map(|it| &it.definition.body)
            .for_each(|it| self.note_linked_units(it));
        staging::functions(&mut functions, &self.store)?;
        for function in &mut functions {
            let copyable = function
                .definition
                .body
                .as_ref()
                .is_some_and(|body| is_duplicable(body, &self.store));
            if function.definition.parameters.is_empty()
                && (!copyable || function.definition.result.ty.is_mutable(&self.store))
            {
                self.computed_value(function)?;
            }
            self.record_builder(function);
        }
        self.declare_functions(functions);
        Ok(values)
    }

    /// A value is known by its definition only if computing it again would give the same.
    fn computed_value(&mut self, value: &mut Function) -> Result<()> {
        let (span, ty) = (value.definition.span, &value.definition.result.ty);
        let computed_function =
            || Diagnostic::unsupported(span, "a function that is computed when its module starts");
        if ty.any(&mut |part| matches!(part, Type::Arrow(..))) {
            return Err(computed_function());
        }
        if value.generics > 0 {
            return Err(Diagnostic::new(
                span,
                format!("The type of `{}` is not fully known.", value.symbol.short_name()),
            )
            .help("Write its type, as in `let table : (string, int) Hashtbl.t = ...`."));
        }
        let mutable = ty.is_mutable(&self.store);
        let mut analysed = [Function { role: Role::Program, ..value.clone() }];
        let outcome = self.finish(&mut analysed);
        let [analysed] = analysed;
        let is_total = outcome.is_ok() && effects::is_evidently_total(&analysed, &self.store);
        self.note_unread_computation(outcome.is_err());
        self.unread_computations += usize::from(!self.is_fully_read(&analysed));
        if mutable {
            outcome?;
        } else if is_total {
            return Ok(());
        }
        // Its users take the functions in it to be pure and total.
        if !is_total && analysed.definition.result.ty.holds_function(&self.store) {
            return Err(computed_function());
        }
        let ty = &analysed.definition.result.ty;
        let hidden = Representation::hidden_in(ty, &self.store);
        if !is_total {
            self.assumed.extend(hidden.assumptions(Property::FreeOfFunctions));
        } else if ty.holds_function(&self.store) || !hidden.parameters.is_empty() {
            self.rely_on(&analysed);
        }
        // They also take its state to be its own.
        if mutable {
            self.rely_on_calls(&analysed, |checker, call| call.ty.is_mutable(&checker.store));
        }
        self.startup.unproved.push(Unproved::Staged(value.clone()));
        (value.role, value.provenance, value.definition.body) =
            (Role::Program, Provenance::Inherited, None);
        effects::analyse(std::slice::from_mut(value), &self.store)
    }
}

fn member(binding: &Binding, symbol: Symbol, expected: Option<Expected>) -> Member<'_> {
    let (attributes, contract) = (&binding.attributes, binding.contract.as_deref());
    let trusted = attributes.trusted
        || contract.is_some_and(|contract| contract.trusted)
        || expected.as_ref().is_some_and(|expected| expected.is_trusted());
    let role = if attributes.lemma {
        Role::Lemma
    } else if attributes.logic
        || contract.is_some_and(|contract| contract.pure)
        || expected.as_ref().is_some_and(|e| e.is_pure())
    {
        Role::Pure
    } else if contract.is_some() || binding.annotated_inside || trusted || expected.is_some() {
        Role::Program
    } else {
        Role::Helper
    };
    Member { binding, symbol, role, trusted, expected }
}

//! Types the clause that declares an iterator, and finds the role of each argument.

use super::contract::{Naming, positions, value_slots};
use super::destructured::Destructured;
use super::functions::variable_name;
use super::iteration::clause_arguments;
use super::{Infer, Meaning};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::ast;
use crate::syntax::spec::{self, IterationClause};
use crate::tree::*;

/// What the consumer's type says of an iterator.
struct Consumer {
    roles: Vec<ConsumerRole>,
    element: Type,
    answer: Type,
}

impl<'s> Infer<'_, 's> {
    /// `definition` has the iterator's parameters and result, and a body if it is being proved.
    pub fn declared_iterator(
        &mut self,
        symbol: Symbol,
        (contract, clause): (&'s spec::Contract, &'s IterationClause),
        definition: &Definition,
        naming: &Naming,
    ) -> Result<IteratorDeclaration> {
        let span = clause.span;
        refuse_other_clauses(contract, clause, definition.body.is_some())?;
        let [permitted, complete, next, index, stop] =
            clause_arguments(clause, ["permitted", "complete", "next", "index", "stop"])?;
        let (Some(permitted), Some(complete)) = (permitted, complete) else {
            return Err(Diagnostic::new(
                span,
                "An iterator's declaration needs both `~permitted` and `~complete`.",
            ));
        };
        let names = self.argument_names(contract, clause, definition, naming)?;
        let arguments = self.argument_roles(clause, definition, &names)?;
        let with_role = |role| {
            definition
                .parameters
                .iter()
                .zip(&arguments)
                .filter(move |(_, own)| **own == role)
                .map(|(local, _)| local)
        };
        let initial = with_role(ArgumentRole::Initial).next().map(|local| local.ty.clone());
        let collection = Type::product(
            with_role(ArgumentRole::Collection).map(|local| local.ty.clone()).collect(),
        );
        if let Some(written) = &clause.structure {
            let declared = self.type_of(written)?;
            self.expect(&declared, &collection, written.span)?;
        }
        let function = with_role(ArgumentRole::Consumer)
            .next()
            .map_or_else(Type::unit, |local| local.ty.clone());
        let consumer = self.consumer(
            clause,
            &function,
            initial.as_ref(),
            flag(index)? == Some(true),
            definition.body.is_some(),
        )?;
        let (step, accumulated) =
            self.step(clause, &consumer, initial, flag(stop)?, &definition.result.ty)?;

        let collection = Local::fresh("collection", collection);
        let visited = Local::fresh("visited", Type::seq(consumer.element.clone()));
        let accumulated = Local::fresh("accumulated", accumulated);
        let result = Local::fresh("result", definition.result.ty.clone());
        self.specification(false, |this| {
            let (mut parts, start) = (Destructured::default(), this.spoken_of.len());
            if contract.header.is_none() {
                (0..names.len()).for_each(|index| this.hide_outer_names(naming, index));
            }
            this.name_collection(&names, &arguments, definition, &collection, &mut parts)?;
            let seen = [Expr::local(&visited, span)];
            let requires = parts.around_all(this.formulas(&contract.requires)?);
            let permitted = parts.around(this.applied(permitted, &seen, &Type::Bool)?);
            let complete = parts.around(this.applied(complete, &seen, &Type::Bool)?);
            let next = next
                .map(|next| this.applied(next, &seen, &consumer.element))
                .transpose()?
                .map(|next| parts.around(next));
            let mut ensures = Vec::new();
            if !contract.ensures.is_empty() {
                this.locals.bind_variable(&visited);
                this.locals.bind_variable(&accumulated);
                this.name_results(
                    contract.header.as_ref().map_or(&[], |header| &header.results),
                    &result,
                    &mut parts,
                )?;
                ensures = parts.around_all(this.formulas(&contract.ensures)?);
            } else if matches!(step, Step::Append | Step::Keep | Step::KeepSome) {
                ensures.push(this.holds_results(&result, &accumulated, span)?);
            }
            this.require_decided(start, &this.deciding_types(definition))?;
            Ok(IteratorDeclaration {
                symbol,
                provenance: Provenance::Proved,
                generics: 0,
                pattern: clause.pattern,
                step,
                arguments: arguments.clone(),
                consumer_arguments: consumer.roles,
                collection,
                visited,
                accumulated,
                result,
                requires,
                permitted,
                complete,
                ensures,
                next,
                measure: None,
                after_step: Vec::new(),
                at_end: Vec::new(),
                effects: Effects::default(),
                span,
            })
        })
    }

    /// The pattern that names each parameter. A header that is short of names gives one to
    /// all the collection's parameters at once: the others of those get `None`.
    fn argument_names<'n>(
        &mut self,
        contract: &'n spec::Contract,
        clause: &IterationClause,
        definition: &Definition,
        naming: &'n Naming,
    ) -> Result<Vec<Option<&'n ast::Pattern>>> {
        let count = definition.parameters.len();
        let Some(header) = &contract.header else {
            return Ok((0..count).map(|index| naming.pattern(index)).collect());
        };
        let slots: Vec<_> = value_slots(&header.arguments).collect();
        if slots.len() != header.arguments.len() {
            return Err(Diagnostic::new(header.span, "An iterator cannot have ghost arguments."));
        }
        let mut names = vec![None; count];
        let expected = if clause.pattern == IterationPattern::Folds { 3 } else { 2 };
        if slots.len() < count && slots.len() == expected {
            let roles = self.argument_roles(clause, definition, &[])?;
            let first = roles.iter().position(|role| *role == ArgumentRole::Collection);
            let named = (0..count)
                .filter(|index| roles[*index] != ArgumentRole::Collection || Some(*index) == first);
            named.zip(&slots).for_each(|(index, (_, pattern))| names[index] = Some(*pattern));
        } else {
            for (index, (_, pattern)) in
                positions(&slots, &naming.labels, header.span)?.into_iter().zip(slots)
            {
                names[index] = Some(pattern);
            }
        }
        Ok(names)
    }

    fn argument_roles(
        &mut self,
        clause: &IterationClause,
        definition: &Definition,
        names: &[Option<&ast::Pattern>],
    ) -> Result<Vec<ArgumentRole>> {
        let parameters = &definition.parameters;
        let all = 0..parameters.len();
        let functions: Vec<usize> = all
            .clone()
            .filter(|index| matches!(self.types.head(&parameters[*index].ty), Type::Arrow(..)))
            .collect();
        let [consumer] = functions[..] else {
            return Err(Diagnostic::new(
                clause.span,
                "An iterator takes exactly one function, its consumer.",
            ));
        };
        let mut roles = vec![ArgumentRole::Collection; parameters.len()];
        roles[consumer] = ArgumentRole::Consumer;
        let others = all.filter(|index| *index != consumer);
        let (candidates, span): (Vec<usize>, Span) = match (&clause.accumulator, clause.pattern) {
            (Some(name), IterationPattern::Folds) if !names.is_empty() => (
                others
                    .filter(|index| names[*index].and_then(variable_name) == Some(&name.text))
                    .collect(),
                name.span,
            ),
            (_, IterationPattern::Folds) => (
                others
                    .filter(|index| self.types.same(&parameters[*index].ty, &definition.result.ty))
                    .collect(),
                clause.span,
            ),
            (Some(name), _) => {
                return Err(Diagnostic::new(
                    name.span,
                    "Only a `folds` iterator has an accumulator.",
                ));
            }
            (None, _) => return Ok(roles),
        };
        let [initial] = candidates[..] else {
            return Err(Diagnostic::new(
                span,
                "It is not clear which argument is the accumulator.",
            )
            .help("Write `with accumulator = name`, with one of the header's names."));
        };
        roles[initial] = ArgumentRole::Initial;
        Ok(roles)
    }

    fn consumer(
        &mut self,
        clause: &IterationClause,
        function: &Type,
        accumulator: Option<&Type>,
        indexed: bool,
        proved: bool,
    ) -> Result<Consumer> {
        let (parameters, answer) = self.types.arrows(function, usize::MAX);
        let declared = clause.element.as_ref().map(|written| self.type_of(written)).transpose()?;
        let mut roles = vec![ConsumerRole::Element; parameters.len()];
        if let (true, Some((_, position))) = (indexed, parameters.first()) {
            self.expect(position, &Type::Int, clause.span)?;
            roles[0] = ConsumerRole::Index;
        }
        if let Some(accumulator) = accumulator {
            let free = usize::from(indexed)..parameters.len();
            let mut candidates: Vec<usize> = free
                .clone()
                .filter(|index| self.types.same(&parameters[*index].1, accumulator))
                .collect();
            // A body is proved against whichever roles are chosen, so a guess is safe there.
            if proved && candidates.len() != 1 {
                let mut is_element = |index: &usize| {
                    declared.as_ref().is_some_and(|ty| self.types.same(&parameters[*index].1, ty))
                };
                candidates = free
                    .clone()
                    .find(|index| !is_element(index))
                    .or(free.min())
                    .into_iter()
                    .collect();
            }
            let [position] = candidates[..] else {
                return Err(Diagnostic::new(
                    clause.span,
                    "The consumer's type does not say which of its arguments is the accumulator.",
                )
                .help("Give the accumulator a type of its own, such as `'acc`."));
            };
            self.expect(&parameters[position].1, accumulator, clause.span)?;
            roles[position] = ConsumerRole::Accumulator;
        }
        let elements =
            parameters.into_iter().zip(&roles).filter(|(_, role)| **role == ConsumerRole::Element);
        let elements: Vec<Type> = elements.map(|((_, ty), _)| ty).collect();
        if elements.is_empty() {
            return Err(Diagnostic::new(
                clause.span,
                "The consumer of this iterator takes no element.",
            ));
        }
        let element = Type::product(elements);
        if let Some((declared, written)) = declared.zip(clause.element.as_ref()) {
            self.expect(&declared, &element, written.span)?;
        }
        Ok(Consumer { roles, element, answer })
    }

    /// What an answer does, and the type of the accumulator.
    fn step(
        &mut self,
        clause: &IterationClause,
        consumer: &Consumer,
        initial: Option<Type>,
        stop: Option<bool>,
        result: &Type,
    ) -> Result<(Step, Type)> {
        let answer = self.types.head(&consumer.answer);
        let (step, accumulated, wanted, returned) = match (clause.pattern, initial, stop) {
            (IterationPattern::Iters, _, Some(stop)) => {
                (Step::StopAt(stop), Type::unit(), Type::Bool, Type::Bool)
            }
            (_, _, Some(_)) => {
                return Err(Diagnostic::new(
                    clause.span,
                    "Only an `iters` iterator can have `~stop`.",
                ));
            }
            (_, Some(ty), _) => (Step::Replace, ty.clone(), ty.clone(), ty),
            (IterationPattern::Maps, ..) => {
                (Step::Append, Type::seq(answer.clone()), answer.clone(), result.clone())
            }
            (IterationPattern::Filters, ..) => match answer.element_of(&OPTION) {
                Some(kept) => {
                    (Step::KeepSome, Type::seq(kept.clone()), answer.clone(), result.clone())
                }
                None => {
                    (Step::Keep, Type::seq(consumer.element.clone()), Type::Bool, result.clone())
                }
            },
            _ => (Step::Ignore, Type::unit(), Type::unit(), Type::unit()),
        };
        for (part, actual, wanted) in
            [("consumer", &answer, &wanted), ("iterator", result, &returned)]
        {
            if !self.types.unify(actual, wanted) {
                let (keyword, actual, wanted) =
                    (clause.pattern.keyword(), self.show(actual), self.show(wanted));
                return Err(Diagnostic::new(
                    clause.span,
                    format!(
                        "With `{keyword}` the {part} must return `{wanted}`, but it returns `{actual}`."
                    ),
                ));
            }
        }
        Ok((step, accumulated))
    }

    /// Binds `collection`, and the header's names for it and its components.
    fn name_collection(
        &mut self,
        names: &[Option<&ast::Pattern>],
        roles: &[ArgumentRole],
        definition: &Definition,
        collection: &Local,
        parts: &mut Destructured,
    ) -> Result<()> {
        self.locals.bind_variable(collection);
        let mut components = Vec::new();
        for ((name, role), parameter) in names.iter().zip(roles).zip(&definition.parameters) {
            match (role, name.and_then(variable_name)) {
                (ArgumentRole::Collection, _) => {
                    components.push((*name, Local::fresh(&parameter.name, parameter.ty.clone())))
                }
                (_, Some(name)) => self.locals.bind(
                    name,
                    Meaning::Forbidden("An iterator's clauses can speak only of its collection."),
                ),
                _ => {}
            }
        }
        if let [(Some(name), _), rest @ ..] = components.as_slice()
            && rest.iter().all(|(name, _)| name.is_none())
        {
            return self.name(name, collection, parts);
        }
        if components.len() > 1 {
            let locals: Vec<Local> = components.iter().map(|(_, local)| local.clone()).collect();
            self.name_components(&locals, collection, definition.span, parts);
        }
        components
            .iter()
            .try_for_each(|(name, local)| name.map_or(Ok(()), |name| self.name(name, local, parts)))
    }

    /// `result = accumulated`, through the result's coercion.
    fn holds_results(&mut self, result: &Local, accumulated: &Local, span: Span) -> Result<Expr> {
        match self.join(Expr::local(result, span), Expr::local(accumulated, span)) {
            Ok((result, accumulated)) => Ok(result.equal(accumulated)),
            Err(_) => {
                let message = format!(
                    "A result of type `{}` cannot be compared with the sequence of the consumer's results.",
                    self.show(&result.ty)
                );
                Err(Diagnostic::new(span, message)
                    .help("Give its type a single model, or write an `ensures` about the result and `accumulated`."))
            }
        }
    }
}

fn flag(written: Option<&ast::Expr>) -> Result<Option<bool>> {
    match written.map(|term| (&*term.kind, term.span)) {
        None => Ok(None),
        Some((ast::ExprKind::Literal(Literal::Bool(value)), _)) => Ok(Some(*value)),
        Some((_, span)) => Err(Diagnostic::new(span, "This must be `true` or `false`.")),
    }
}

fn refuse_other_clauses(
    contract: &spec::Contract,
    clause: &IterationClause,
    has_body: bool,
) -> Result<()> {
    let collects = matches!(clause.pattern, IterationPattern::Maps | IterationPattern::Filters);
    let refused = [
        ("ensures", !collects && !contract.ensures.is_empty()),
        ("checks", !contract.checks.is_empty()),
        ("raises", !contract.raises.is_empty()),
        ("modifies", !contract.modifies.is_empty() || !contract.consumes.is_empty()),
        ("variant", !has_body && !contract.variant.is_empty()),
        ("pure", contract.pure),
        ("diverges", contract.diverges),
        ("equivalent", contract.equivalent.is_some()),
    ];
    match refused.iter().find(|(_, present)| *present) {
        Some((keyword, _)) => Err(Diagnostic::new(clause.span, format!("`{keyword}` cannot stand beside `{}`.", clause.pattern.keyword()))
            .help("An iterator does nothing but call its consumer, and each call says what that achieves with `~inv`.")),
        None => Ok(()),
    }
}

/// Ties `parameters` to the iterator that their function implements.
pub fn implementation(
    iterator: &IteratorDeclaration,
    parameters: &[Local],
    state: [Local; 2],
) -> Option<Implementation> {
    let with_role = |role| {
        parameters
            .iter()
            .zip(&iterator.arguments)
            .filter(move |(_, own)| **own == role)
            .map(|(local, _)| local)
    };
    let collection = with_role(ArgumentRole::Collection)
        .map(|local| Expr::local(local, iterator.span))
        .collect();
    let [visited, accumulated] = state;
    Some(Implementation {
        iterator: iterator.symbol.clone(),
        consumer: with_role(ArgumentRole::Consumer).next()?.clone(),
        collection: Expr::product(collection, iterator.span),
        initial: with_role(ArgumentRole::Initial).next().cloned(),
        visited,
        accumulated,
    })
}

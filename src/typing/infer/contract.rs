//! Types a function's contract.

use super::application::name_of;
use super::destructured::Destructured;
use super::functions::variable_name;
use super::pattern::Bound;
use super::{Infer, Locals, Meaning};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::ast;
use crate::syntax::spec::{self, Header, HeaderSlot, RaisesCase};
use crate::tree::*;

/// How the code names a function's parameters.
#[derive(Clone, Default)]
pub struct Naming {
    pub labels: Vec<Label>,
    /// For the parameters that are written: the pattern, and whether a default comes before it.
    pub patterns: Vec<(ast::Pattern, bool)>,
}

impl Naming {
    /// The pattern that the argument itself is matched against.
    pub(super) fn pattern(&self, index: usize) -> Option<&ast::Pattern> {
        let (pattern, has_default) = self.patterns.get(index)?;
        (!has_default).then_some(pattern)
    }
}

const UNNAMED: &str = "A contract cannot use a variable of a pattern that can fail or has a \
                       default. Name the whole argument in a header.";

impl<'s> Infer<'_, 's> {
    /// Types `contract` into `definition`, to which a `val`'s ghost arguments and results are added.
    pub fn contract(
        &mut self,
        contract: &'s spec::Contract,
        definition: &mut Definition,
        naming: &Naming,
    ) -> Result<()> {
        if let Some(span) = contract.equivalent {
            return Err(Diagnostic::new(span, "iterproof cannot prove an `equivalent` clause.")
                .help(
                    "Say what the function does with `ensures`, or move the clause into a comment.",
                ));
        }
        self.specification(false, |this| {
            let start = this.spoken_of.len();
            let mut parts = this.name_parameters(contract, definition, naming)?;
            let mut typed =
                Contract { written: true, diverges: contract.diverges, ..Contract::default() };
            typed.requires = parts.around_all(this.formulas(&contract.requires)?);
            typed.checks = parts.around_all(this.formulas(&contract.checks)?);
            typed.variant = parts.around_all(this.variant(&contract.variant)?);
            // What is consumed may be left in any state.
            let places = contract
                .modifies
                .iter()
                .chain(&contract.consumes)
                .map(|place| this.place(place, &parts));
            typed.modifies = Some(places.collect::<Result<Vec<_>>>()?.concat())
                .filter(|places| !places.is_empty());
            this.allows_old = true;
            parts.leave_entry(this.store, &mut |ty| this.types.resolve(ty));
            typed.raises = this.raises(&contract.raises, &parts)?;
            let entry = this.locals.clone();
            this.name_result(contract.header.as_ref(), definition, &mut parts)?;
            let ensures = this.at_exit(&entry, |this| this.formulas(&contract.ensures))?;
            typed.ensures = parts.around_all(ensures);
            typed.unreplaced = parts.unreplaced();
            definition.contract = typed;
            this.require_decided(start, &this.deciding_types(definition))
        })
    }

    /// Runs `read` where a result or a payload has been named since `entry`.
    fn at_exit<T>(&mut self, entry: &Locals, read: impl FnOnce(&mut Self) -> T) -> T {
        self.hidden_at_exit = self.locals.rebound_since(entry);
        let outcome = read(self);
        self.hidden_at_exit.clear();
        outcome
    }

    /// The `variant` of a contract whose other clauses are an iterator's.
    pub(super) fn variant_of(
        &mut self,
        contract: &'s spec::Contract,
        definition: &mut Definition,
        naming: &Naming,
    ) -> Result<Vec<Expr>> {
        if contract.variant.is_empty() {
            return Ok(Vec::new());
        }
        self.specification(false, |this| {
            let parts = this.name_parameters(contract, definition, naming)?;
            Ok(parts.around_all(this.variant(&contract.variant)?))
        })
    }

    fn name_parameters(
        &mut self,
        contract: &spec::Contract,
        definition: &mut Definition,
        naming: &Naming,
    ) -> Result<Destructured> {
        let mut parts = Destructured::default();
        match &contract.header {
            Some(header) => self.name_arguments(header, definition, &naming.labels, &mut parts)?,
            None => self.name_as_code_does(definition, naming, &mut parts)?,
        }
        Ok(parts)
    }

    pub(super) fn local_contract(
        &mut self,
        contract: &'s spec::Contract,
        definition: &mut Definition,
        naming: &Naming,
    ) -> Result<()> {
        if let Some(clause) = &contract.iterator {
            return Err(Diagnostic::new(
                clause.span,
                "Only a function at the top of a module can be an iterator.",
            ));
        }
        if contract.pure {
            return Err(Diagnostic::new(
                contract.span,
                "Only a function at the top of a module can be `pure`.",
            ));
        }
        self.inspect_local_contract(definition.span, contract.span);
        self.contract(contract, definition, naming)
    }

    fn name_as_code_does(
        &mut self,
        definition: &Definition,
        naming: &Naming,
        parts: &mut Destructured,
    ) -> Result<()> {
        for (index, parameter) in definition.parameters.iter().enumerate() {
            self.hide_outer_names(naming, index);
            match naming.pattern(index) {
                // A pattern that can fail names nothing, and the body must rule its failure out.
                Some(pattern) => {
                    let before = self.locals.clone();
                    if self.name(pattern, parameter, parts).is_err() {
                        self.locals = before;
                    }
                }
                None => self.locals.bind_variable(parameter),
            }
        }
        Ok(())
    }

    /// A parameter's variables hide those around it, even where the contract cannot use them.
    pub(super) fn hide_outer_names(&mut self, naming: &Naming, index: usize) {
        for name in naming.patterns.get(index).iter().flat_map(|(pattern, _)| pattern.variables()) {
            self.locals.bind(name, Meaning::Forbidden(UNNAMED));
        }
    }

    fn name_arguments(
        &mut self,
        header: &Header,
        definition: &mut Definition,
        labels: &[Label],
        parts: &mut Destructured,
    ) -> Result<()> {
        let written: Vec<(&Label, &ast::Pattern)> = value_slots(&header.arguments).collect();
        let mut seen = Bound::default();
        for (index, pattern) in positions(&written, labels, header.span)?
            .into_iter()
            .zip(written.iter().map(|slot| slot.1))
        {
            let parameter = &mut definition.parameters[index];
            // Typing the patterns together finds a name that is given twice.
            self.subpattern(pattern, &parameter.ty, &mut seen)?;
            if let (Some(name), "param") = (variable_name(pattern), &*parameter.name) {
                parameter.name = name.into();
            }
            self.name(pattern, &parameter.clone(), parts)?;
        }
        for ghost in self.ghosts(&header.arguments, definition)? {
            self.locals.bind_variable(&ghost);
            definition.parameters.push(ghost);
        }
        Ok(())
    }

    fn ghosts(&mut self, slots: &[HeaderSlot], definition: &Definition) -> Result<Vec<Local>> {
        let ghosts = slots.iter().filter_map(|slot| match slot {
            HeaderSlot::Ghost(name, ty) => Some((name, ty)),
            HeaderSlot::Value(..) => None,
        });
        ghosts
            .map(|(name, ty)| match definition.body {
                Some(_) => Err(Diagnostic::new(
                    name.span,
                    "Only a `val` can have ghost arguments or results in its header.",
                )
                .help("Make it an ordinary parameter, marked `[@ghost]` if you like.")),
                None => self.declared_local(name, ty),
            })
            .collect()
    }

    pub(super) fn name_result(
        &mut self,
        header: Option<&Header>,
        definition: &mut Definition,
        parts: &mut Destructured,
    ) -> Result<()> {
        let slots = header.map_or(&[][..], |header| &header.results);
        let ghosts = self.ghosts(slots, definition)?;
        let mut result = definition.result.clone();
        if !ghosts.is_empty() {
            let all: Vec<&Local> = std::iter::once(&result).chain(&ghosts).collect();
            let whole = Local::fresh(
                "result",
                Type::Tuple(all.iter().map(|local| local.ty.clone()).collect()),
            );
            let pattern = Pattern::new(
                PatternKind::Tuple(all.into_iter().map(Pattern::variable).collect()),
                whole.ty.clone(),
            );
            parts.add(pattern, Expr::local(&whole, definition.span));
            ghosts.iter().for_each(|ghost| self.locals.bind_variable(ghost));
            result.name = "returned".into();
            definition.result = whole;
        }
        self.name_results(slots, &result, parts)
    }

    pub(super) fn name_results(
        &mut self,
        slots: &[HeaderSlot],
        result: &Local,
        parts: &mut Destructured,
    ) -> Result<()> {
        let patterns: Vec<&ast::Pattern> = value_slots(slots).map(|(_, pattern)| pattern).collect();
        match patterns.as_slice() {
            [] => self.locals.bind("result", Meaning::Variable(result.clone())),
            [only] => self.name(only, result, parts)?,
            [first, .., last] => {
                let (span, mut bound) = (first.span.to(last.span), Bound::default());
                let pattern =
                    self.tuple_pattern(patterns.iter().copied(), &result.ty, span, &mut bound)?;
                self.require_exhaustive(std::iter::once(&pattern), span)?;
                bound.locals.iter().for_each(|local| self.locals.bind_variable(local));
                parts.add(pattern, Expr::local(result, span));
            }
        }
        Ok(())
    }

    /// Lets terms speak of `value` through `pattern`.
    pub(super) fn name(
        &mut self,
        pattern: &ast::Pattern,
        value: &Local,
        parts: &mut Destructured,
    ) -> Result<()> {
        self.name_term(pattern, &Expr::local(value, pattern.span), parts)
    }

    pub(super) fn name_term(
        &mut self,
        pattern: &ast::Pattern,
        value: &Expr,
        parts: &mut Destructured,
    ) -> Result<()> {
        let typed = self.pattern(pattern, &value.ty)?;
        match typed.as_variable() {
            Some(variable) => self.locals.bind(&variable.name, Meaning::Term(value.clone())),
            None => {
                self.require_exhaustive(std::iter::once(&typed), pattern.span)?;
                parts.add(typed, value.clone());
            }
        }
        Ok(())
    }

    pub(super) fn name_components(
        &mut self,
        components: &[Local],
        whole: &Local,
        span: Span,
        parts: &mut Destructured,
    ) {
        let pattern = Pattern::new(
            PatternKind::Tuple(components.iter().map(Pattern::variable).collect()),
            whole.ty.clone(),
        );
        parts.add(pattern, Expr::local(whole, span));
    }

    /// The variables or fields that one term of `modifies` names. `!r` means what `r` holds.
    fn place(&mut self, written: &'s ast::Expr, parts: &Destructured) -> Result<Vec<Expr>> {
        let mut places = Vec::new();
        match &*written.kind {
            ast::ExprKind::Tuple(components) if !components.is_empty() => {
                for component in components {
                    places.extend(self.place(component, parts)?);
                }
                return Ok(places);
            }
            ast::ExprKind::Apply(head, arguments)
                if let (ast::ExprKind::Variable(path), [(_, reference)]) =
                    (&*head.kind, arguments.as_slice())
                    && path.name == "!" =>
            {
                let (reference, contents) =
                    (self.infer_freely(reference)?, Symbol::theory("Ref", "contents"));
                places.push(self.project(&reference, &contents, written.span).unwrap_or(reference));
            }
            _ => places.push(self.infer_freely(written)?),
        }
        let is_field = matches!(*written.kind, ast::ExprKind::Field(..));
        if let [place] = &places[..]
            && let ExprKind::Call(model, owner) = &*place.kind
            && let ([owner], true, Some(model)) = (&owner[..], is_field, self.store.function(model))
            && let (Some(body), [value]) =
                (&model.definition.body, &model.definition.parameters[..])
        {
            // A model with a definition stands for the state that it reads.
            let types = model.instance(
                &[Expr { ty: self.types.resolve(&owner.ty), ..owner.clone() }],
                &Type::unit(),
            );
            let mut read = Vec::new();
            state_read(body, value, self.store, &mut read);
            if !read.is_empty() {
                places = read
                    .into_iter()
                    .map(|path| path.transplant(&types, &[(value, owner)], written.span))
                    .collect();
            } else {
                places = vec![owner.clone()];
            }
        }
        Ok(parts.around_all(places))
    }

    /// Gathers the clauses by exception. Within a clause the first case that matches holds, and
    /// a payload that no clause matches is not raised.
    fn raises(
        &mut self,
        clauses: &'s [Vec<RaisesCase>],
        parts: &Destructured,
    ) -> Result<Vec<Raises>> {
        let mut all: Vec<(Raises, Vec<Pattern>)> = Vec::new();
        for clause in clauses {
            let mut cases: Vec<(usize, Case)> = Vec::new();
            for case in clause {
                let span = case.exception.span;
                let (exception, pattern, condition) = self.scoped(|this| {
                    let entry = this.locals.clone();
                    let (exception, pattern) =
                        this.exception_pattern(&case.exception, case.payload.as_slice(), span)?;
                    let condition = case
                        .condition
                        .as_ref()
                        .map(|term| this.at_exit(&entry, |this| this.check(term, &Type::Bool)))
                        .transpose()?;
                    Ok::<_, Diagnostic>((exception, pattern, condition))
                })?;
                let index = all
                    .iter()
                    .position(|(raises, _)| raises.exception == exception)
                    .unwrap_or(all.len());
                if index == all.len() {
                    let payload =
                        pattern.as_ref().map(|pattern| Local::fresh("payload", pattern.ty.clone()));
                    all.push((
                        Raises { exception, payload, conditions: Vec::new(), span },
                        Vec::new(),
                    ));
                }
                let condition = condition.map(|term| parts.around(term));
                match pattern {
                    None => all[index].0.conditions.extend(condition),
                    Some(pattern) => {
                        all[index].1.push(pattern.clone());
                        cases.push((
                            index,
                            Case::plain(pattern, condition.unwrap_or(Expr::bool(true, span))),
                        ));
                    }
                }
            }
            for (index, (raises, _)) in all.iter_mut().enumerate() {
                let own =
                    cases.iter().filter(|(owner, _)| *owner == index).map(|(_, case)| case.clone());
                raises.conditions.extend(self.on_payload(raises, own.collect(), true));
            }
        }
        let finished = all.into_iter().map(|(mut raises, patterns)| {
            let listed = patterns
                .into_iter()
                .map(|pattern| Case::plain(pattern, Expr::bool(true, raises.span)));
            raises.conditions.extend(self.on_payload(&raises, listed.collect(), false));
            raises
        });
        Ok(finished.collect())
    }

    /// A match on the payload that is `otherwise` where no case applies, unless it says nothing.
    fn on_payload(&self, raises: &Raises, mut cases: Vec<Case>, otherwise: bool) -> Option<Expr> {
        let (payload, span) = (raises.payload.as_ref()?, cases.first()?.body.span);
        if self.require_exhaustive(cases.iter().map(|case| &case.pattern), span).is_err() {
            cases.push(Case::plain(Pattern::any(payload.ty.clone()), Expr::bool(otherwise, span)));
        }
        if cases.iter().all(|case| *case.body.kind == ExprKind::Literal(Literal::Bool(true))) {
            return None;
        }
        Some(Expr::new(ExprKind::Match(Expr::local(payload, span), cases), Type::Bool, span))
    }
}

pub fn value_slots(slots: &[HeaderSlot]) -> impl Iterator<Item = (&Label, &ast::Pattern)> {
    slots.iter().filter_map(|slot| match slot {
        HeaderSlot::Value(label, pattern) => Some((label, pattern)),
        HeaderSlot::Ghost(..) => None,
    })
}

/// The parameter that each slot of a header names: by label if it has one, else by position.
pub fn positions(
    slots: &[(&Label, &ast::Pattern)],
    labels: &[Label],
    span: Span,
) -> Result<Vec<usize>> {
    if slots.len() != labels.len() {
        let message = format!(
            "The header names {} argument(s), but the function takes {}.",
            slots.len(),
            labels.len()
        );
        return Err(Diagnostic::new(span, message));
    }
    let mut free: Vec<usize> = (0..labels.len()).collect();
    let mut found = vec![0; slots.len()];
    for labelled in [true, false] {
        for (slot, (label, pattern)) in
            slots.iter().enumerate().filter(|(_, (label, _))| name_of(label).is_some() == labelled)
        {
            let position = free
                .iter()
                .position(|index| !labelled || name_of(&labels[*index]) == name_of(label));
            let Some(position) = position else {
                return Err(Diagnostic::new(
                    pattern.span,
                    "The function has no parameter with this label.",
                ));
            };
            found[slot] = free.remove(position);
        }
    }
    Ok(found)
}

/// Adds the longest paths from `value` to mutable state that `term` holds.
fn state_read<'t>(term: &'t Expr, value: &Local, catalog: &dyn Catalog, found: &mut Vec<&'t Expr>) {
    let mut root = term;
    while let ExprKind::Field(record, _) = &*root.kind {
        root = record;
    }
    if root.as_local() != Some(value) {
        return term.children(&mut |child, _| state_read(child, value, catalog, found));
    }
    let mut path = term;
    let mut is_taken = term.ty.is_mutable(catalog);
    found.extend(is_taken.then_some(term));
    // A mutable field on the way can be given another value.
    while let ExprKind::Field(record, field) = &*path.kind {
        if catalog.is_mutable_field(field) && !(is_taken && std::ptr::eq(path, term)) {
            found.push(path);
            is_taken = true;
        }
        path = record;
    }
}

//! Gospel's functions, predicates, axioms and lemmas.

use crate::diagnostic::{Diagnostic, Result};
use crate::elaborate::staging;
use crate::modules::checker::Checker;
use crate::source::Span;
use crate::syntax::ast::{self, Name};
use crate::syntax::spec::{self, LogicFunction};
use crate::tree::*;
use crate::typing::infer::{Meaning, Naming};
use crate::typing::scope::Value;
use std::sync::Arc;

impl Checker<'_> {
    pub(super) fn logic_functions(&mut self, written: &[LogicFunction]) {
        match self.logic_group(written) {
            Ok(values) => {
                for (function, value) in written.iter().zip(values) {
                    if function.coercion {
                        self.scope().coercions.push(value.clone());
                    }
                    self.scope().add_logic(&function.name.text, value);
                }
            }
            Err(error) => self.fail_logic(error, written.iter().map(|function| &function.name)),
        }
    }

    fn fail_logic<'n>(&mut self, error: Diagnostic, names: impl Iterator<Item = &'n Name>) {
        let cause = self.fail(error, true);
        names.for_each(|name| {
            drop(self.scope().logic.insert(name.text.clone(), Err(cause.clone())))
        });
    }

    fn logic_group(&mut self, written: &[LogicFunction]) -> Result<Vec<Value>> {
        let symbols: Vec<Symbol> = written
            .iter()
            .map(|f| self.linked_symbol(&f.name.text, f.attributes.whyml.as_ref()))
            .collect();
        let mut infer = self.infer_declaration();
        let mut group = Vec::new();
        for (function, symbol) in written.iter().zip(symbols) {
            refuse_program_clauses(&function.contract)?;
            let parameters =
                function.parameters.iter().map(|(name, ty)| infer.declared_local(name, ty));
            let parameters = parameters.collect::<Result<Vec<Local>>>()?;
            let result = function.result.as_ref().map_or(Ok(Type::Bool), |ty| infer.type_of(ty))?;
            let definition = Definition::new(
                parameters,
                Local::fresh("result", result),
                None,
                function.name.span,
            );
            // The library's definitions are abbreviations, which keep provers' contexts small.
            let (role, provenance) = match (&function.body, self.in_library()) {
                (None, _) => (Role::Logic, self.undefined_provenance()),
                (Some(_), true) => (Role::Helper, Provenance::Library),
                (Some(_), false) => (Role::Logic, Provenance::Proved),
            };
            let function = Function::new(symbol, role, provenance, definition);
            group.push(Function { is_gospel: true, ..function });
        }
        for (function, typed) in written.iter().zip(&mut group) {
            let labels = vec![Label::None; function.parameters.len()];
            infer.contract(
                &function.contract,
                &mut typed.definition,
                &Naming { labels, patterns: Vec::new() },
            )?;
        }
        for (function, typed) in
            written.iter().zip(&group).filter(|(_, typed)| typed.role == Role::Logic)
        {
            infer.locals.bind(&function.name.text, Meaning::Recursive(Value::of(typed), true));
        }
        for (function, typed) in written.iter().zip(&mut group) {
            let definition = &mut typed.definition;
            definition.body = infer.scoped(|infer| {
                definition
                    .parameters
                    .iter()
                    .for_each(|parameter| infer.locals.bind_variable(parameter));
                let (body, ty) = (function.body.as_ref(), &definition.result.ty);
                infer.decided_by(&infer.deciding_types(definition), |infer| {
                    body.map(|body| infer.check(body, ty)).transpose()
                })
            })?;
        }
        infer.settle_functions(&mut group)?;
        for (function, typed) in
            written.iter().zip(&group).filter(|(function, _)| function.coercion)
        {
            if !matches!(
                typed.definition.parameters.as_slice(),
                [Local { ty: Type::Named(..) | Type::Int, .. }]
            ) {
                return Err(Diagnostic::new(
                    function.name.span,
                    "A coercion takes exactly one argument, of a named type.",
                ));
            }
        }
        if group.iter().all(|function| function.role == Role::Logic) {
            self.finish_verified(&mut group)?;
        } else {
            let mut bodies = group.iter_mut().flat_map(|function| &mut function.definition.body);
            bodies.try_for_each(|body| staging::term(body, &self.store))?;
        }
        let values = group.iter().map(Value::of).collect();
        self.declare_functions(group);
        Ok(values)
    }

    pub(super) fn inductive(&mut self, written: &spec::Inductive) {
        match self.inductive_predicate(written) {
            Ok(value) => self.scope().add_logic(&written.name.text, value),
            Err(error) => self.fail_logic(error, std::iter::once(&written.name)),
        }
    }

    fn inductive_predicate(&mut self, written: &spec::Inductive) -> Result<Value> {
        let symbol = self.symbol(&written.name.text);
        let names: Vec<Symbol> =
            written.cases.iter().map(|(name, _)| self.symbol(&name.text)).collect();
        let mut infer = self.infer_declaration();
        let parameters = infer.types_of(&written.parameters)?;
        let ty = Type::function(parameters.iter().cloned(), Type::Bool);
        let mut value = Value::function(&symbol, parameters.len(), ty.clone(), 0);
        infer.locals.bind(&written.name.text, Meaning::Recursive(value.clone(), true));
        let cases = written
            .cases
            .iter()
            .map(|(_, term)| infer.decided_by(&parameters, |infer| infer.check(term, &Type::Bool)))
            .collect::<Result<Vec<_>>>()?;
        infer.generalize(&ty);
        let generics = infer.generics;
        let mut inductive = Inductive {
            symbol,
            generics,
            parameters,
            cases: names.into_iter().zip(cases).collect(),
            compares: Vec::new(),
        };
        infer.settle(&mut inductive, generics)?;
        for (_, case) in &mut inductive.cases {
            add_new(&mut inductive.compares, self.finish_term(case)?.parameters);
            if !is_rule(case, &inductive.symbol) {
                let message = format!(
                    "A case must conclude with `{}`, and may use it only in plain premises.",
                    written.name.text
                );
                return Err(Diagnostic::new(case.span, message)
                    .help("Write it as `forall x. premise -> ... -> conclusion`."));
            }
        }
        (value.ty, value.generics) =
            (Type::function(inductive.parameters.iter().cloned(), Type::Bool), generics);
        self.declare(Declaration::Inductive(Arc::new(inductive)));
        Ok(value)
    }

    pub(super) fn fact(&mut self, lemma: bool, name: &Name, statement: &ast::Expr) {
        let provenance = if lemma { Provenance::Proved } else { self.undefined_provenance() };
        match self.closed_formula(statement) {
            Ok(statement) => self.declare_fact(&name.text, statement, provenance, name.span),
            Err(error) => self.errors.push(error),
        }
    }

    pub fn declare_fact(
        &mut self,
        name: &str,
        statement: Expr,
        provenance: Provenance,
        span: Span,
    ) {
        let symbol = self.symbol(name);
        self.declare(Declaration::Fact(Arc::new(Fact {
            item: symbol.path.clone(),
            symbol,
            statement,
            provenance,
            span,
        })));
    }

    fn closed_formula(&mut self, written: &ast::Expr) -> Result<Expr> {
        let mut infer = self.infer_declaration();
        let mut statement = infer.check(written, &Type::Bool)?;
        infer.generalize_term(&statement);
        infer.settle(&mut statement, u32::MAX)?;
        self.finish_term(&mut statement)?;
        Ok(statement)
    }
}

fn refuse_program_clauses(contract: &spec::Contract) -> Result<()> {
    let spec::Contract { checks, raises, modifies, consumes, diverges, trusted, iterator, .. } =
        contract;
    if checks.len() + raises.len() + modifies.len() + consumes.len() > 0
        || *diverges
        || *trusted
        || iterator.is_some()
    {
        return Err(Diagnostic::new(
            contract.span,
            "A logical function takes only `requires`, `variant` and `ensures`.",
        ));
    }
    Ok(())
}

fn calls(term: &Expr, predicate: &Symbol) -> bool {
    term.contains(&|part| matches!(&*part.kind, ExprKind::Call(symbol, _) if symbol == predicate))
}

/// Whether `term` concludes `predicate` from premises in which that is strictly positive.
fn is_rule(term: &Expr, predicate: &Symbol) -> bool {
    match &*term.kind {
        ExprKind::Quantifier { universal: true, body, .. } => is_rule(body, predicate),
        ExprKind::Connective(Connective::Implies, premise, rest) => {
            is_positive(premise, predicate) && is_rule(rest, predicate)
        }
        ExprKind::Let(bindings, body) => {
            !bindings.iter().any(|(_, value)| calls(value, predicate)) && is_rule(body, predicate)
        }
        ExprKind::Call(symbol, arguments) => {
            symbol == predicate && !arguments.iter().any(|argument| calls(argument, predicate))
        }
        _ => false,
    }
}

fn is_positive(term: &Expr, predicate: &Symbol) -> bool {
    match &*term.kind {
        _ if !calls(term, predicate) => true,
        ExprKind::Quantifier { body, .. } => is_positive(body, predicate),
        ExprKind::Connective(Connective::And | Connective::Or, left, right) => {
            is_positive(left, predicate) && is_positive(right, predicate)
        }
        ExprKind::Connective(Connective::Implies, left, right) => {
            !calls(left, predicate) && is_positive(right, predicate)
        }
        _ => matches!(*term.kind, ExprKind::Call(..)) && is_rule(term, predicate),
    }
}

//! Matches a signature's types and exceptions, and binds the models of its abstract types.

use super::checker::Checker;
use super::comparisons::refuse_comparing_models;
use super::guards::invariants_of;
use super::seal::{Kind, Purpose, Seal};
use super::substitution::Substitution;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::ast::Path;
use crate::tree::*;
use crate::typing::scope::{TypeName, split_path};
use std::sync::Arc;

impl Checker<'_> {
    pub(super) fn meet_types(
        &mut self,
        seal: &mut Seal,
        group: &[Arc<TypeDeclaration>],
    ) -> Result<()> {
        let mut pairs = Vec::new();
        for declared in group {
            let span = if seal.is_implementation() {
                self.place(declared.span, seal.site)
            } else {
                seal.site
            };
            let actual = match self.type_counterpart(seal, &declared.symbol) {
                Some(slot) => slot.map_err(|cause| cause.at(&declared.symbol.path, span))?,
                None => return Err(self.missing("type", &declared.symbol, span)),
            };
            match (&declared.body, &actual.body) {
                _ if actual.arity != declared.arity => {
                    return Err(different("type", &declared.symbol, span));
                }
                (TypeBody::Abstract(_), _) => drop(
                    seal.substitution
                        .types
                        .insert(declared.symbol.clone(), (declared.clone(), actual.clone())),
                ),
                (_, Type::Named(symbol, _))
                    if actual.body == TypeName::nominal(symbol, actual.arity).body =>
                {
                    seal.substitution.symbols.insert(declared.symbol.clone(), symbol.clone());
                }
                _ => return Err(different("type", &declared.symbol, span)),
            }
            if let Err(error) = seal.substitution.require_small_types(&seal.template, span) {
                seal.substitution.types.remove(&declared.symbol);
                return Err(error);
            }
            pairs.push((declared, actual, span));
        }
        for (declared, actual, span) in pairs {
            if !matches!(declared.body, TypeBody::Abstract(_)) {
                self.meet_concrete(seal, declared, &actual, span)?;
                continue;
            }
            self.require_comparable(declared, &actual, span)?;
            let representation = representation(&actual.body, &self.store);
            seal.findings.representations.insert(declared.symbol.clone(), representation);
            if !declared.mutable && actual.body.is_mutable(&self.store) {
                seal.hides_state.push(declared.symbol.clone());
            }
            let path = self.local_path(seal, &declared.symbol);
            let modules: Vec<String> = split_path(path).0.into_iter().map(String::from).collect();
            let models =
                self.bind_models(&mut seal.substitution, declared, &actual, &modules, span)?;
            self.record_models(seal, declared);
            if !seal.is_implementation() {
                self.require_visible_state(declared, &actual, span)?;
                refuse_comparing_models(declared, &models, span)?;
                let value =
                    Local::fresh("value", TypeName::nominal(&declared.symbol, declared.arity).body);
                let mut about =
                    (value.clone(), invariants_of(declared, &Expr::local(&value, span)));
                self.substitute(&mut about, &seal.substitution, span);
                self.oblige(path, vec![about.0], Vec::new(), about.1, span)?;
            }
        }
        Ok(())
    }

    /// Code that was proved about immutable values says nothing about mutable ones.
    pub(super) fn require_visible_state(
        &self,
        declared: &TypeDeclaration,
        actual: &TypeName,
        span: Span,
    ) -> Result<()> {
        if declared.mutable || !actual.body.is_mutable(&self.store) {
            return Ok(());
        }
        let message = format!(
            "The signature's `{}` is immutable, but the type given for it holds mutable state.",
            declared.symbol.short_name()
        );
        Err(Diagnostic::new(span, message)
            .help("Declare it `ephemeral`, or give it a `mutable model`."))
    }

    /// Finds each model of `declared` in `actual`: a field or model of that name, or else, for an
    /// only model, the value itself or its only field. `modules` leads to where `actual` is defined.
    /// Returns what their definitions compare.
    pub(super) fn bind_models(
        &mut self,
        substitution: &mut Substitution,
        declared: &TypeDeclaration,
        actual: &TypeName,
        modules: &[String],
        span: Span,
    ) -> Result<Vec<Compared>> {
        let (value, mut compared) = (Local::fresh("self", actual.body.clone()), Vec::new());
        for model in declared.fields() {
            let (name, ty) = (model.symbol.short_name(), substitution.ty(&model.ty));
            let mut infer = self.over(&[]);
            let whole = Expr::local(&value, span);
            let found = match infer.field(
                whole.clone(),
                &Path { modules: modules.to_vec(), name: name.into(), span },
                span,
            ) {
                Ok(part) => Some(infer.fit(part, &ty)?),
                Err(_) if declared.fields().len() == 1 => {
                    let only = match actual.body.fields(&self.store).as_slice() {
                        [(field, ty, _)] => {
                            let kind = ExprKind::Field(whole.clone(), field.clone());
                            Some(Expr::new(kind, ty.clone(), span))
                        }
                        _ => None,
                    };
                    infer.fit(whole, &ty).ok().or_else(|| infer.fit(only?, &ty).ok())
                }
                Err(_) => None,
            };
            let Some(mut term) = found else {
                let message = format!(
                    "The implementation of `{}` does not give the model `{name}`.",
                    declared.symbol.short_name()
                );
                return Err(Diagnostic::new(span, message)
                    .help(format!("Name a field so, or write `(*@ model {name} = ... *)` after its type, with the value as `self`.")));
            };
            infer.settle(&mut term, u32::MAX)?;
            compared.push(self.finish_term(&mut term)?);
            substitution.models.insert(model.symbol.clone(), (value.clone(), term, declared.arity));
        }
        Ok(compared)
    }

    /// Both sides can build values of a concrete type, so they must agree on its invariant too.
    fn meet_concrete(
        &mut self,
        seal: &mut Seal,
        declared: &TypeDeclaration,
        actual: &TypeName,
        span: Span,
    ) -> Result<()> {
        let mismatch = || different("type", &declared.symbol, span);
        let own = actual
            .body
            .symbols()
            .first()
            .and_then(|symbol| self.store.type_declaration(symbol))
            .ok_or_else(mismatch)?;
        let members = |declaration: &TypeDeclaration| -> Vec<(Symbol, Vec<Type>, bool)> {
            match &declaration.body {
                TypeBody::Variant(all) => all
                    .iter()
                    .map(|(symbol, arguments)| (symbol.clone(), arguments.clone(), false))
                    .collect(),
                _ => declaration
                    .fields()
                    .iter()
                    .map(|field| (field.symbol.clone(), vec![field.ty.clone()], field.mutable))
                    .collect(),
            }
        };
        let (wanted, given) = (members(declared), members(&own));
        if wanted.len() != given.len()
            || std::mem::discriminant(&declared.body) != std::mem::discriminant(&own.body)
        {
            return Err(mismatch());
        }
        for ((symbol, types, mutable), (counterpart, own_types, own_mutable)) in
            wanted.into_iter().zip(given)
        {
            let types: Vec<Type> = types.iter().map(|ty| seal.substitution.ty(ty)).collect();
            if symbol.short_name() != counterpart.short_name()
                || types != own_types
                || mutable != own_mutable
            {
                return Err(mismatch());
            }
            seal.substitution.symbols.insert(symbol, counterpart);
        }
        if own.compares.iter().any(|index| !declared.compares.contains(index)) {
            return Err(mismatch().help(
                "Its invariant calls code that compares. Write that invariant in the signature.",
            ));
        }
        let fields: Vec<Local> = own.fields().iter().map(|field| field.local.clone()).collect();
        let wanted = self.over_fields_of(&own, declared, seal);
        let name = self.local_path(seal, &declared.symbol);
        let lacking = |from: &[Expr], all: &[Expr]| {
            all.iter().filter(|term| !from.contains(term)).cloned().collect::<Vec<_>>()
        };
        self.oblige(
            name,
            fields.clone(),
            own.invariants.clone(),
            lacking(&own.invariants, &wanted),
            span,
        )?;
        self.oblige(name, fields, wanted.clone(), lacking(&wanted, &own.invariants), span)
    }

    /// The invariants of the signature's `declared`, over the fields of `own`.
    fn over_fields_of(
        &self,
        own: &TypeDeclaration,
        declared: &TypeDeclaration,
        seal: &Seal,
    ) -> Vec<Expr> {
        let variables: Vec<Expr> =
            own.fields().iter().map(|field| Expr::local(&field.local, own.span)).collect();
        let replacements: Vec<(&Local, &Expr)> =
            declared.fields().iter().map(|field| &field.local).zip(&variables).collect();
        let mut invariants = declared.invariants.clone();
        self.substitute(&mut invariants, &seal.substitution, seal.site);
        invariants.iter_mut().for_each(|term| term.substitute(&replacements));
        invariants
    }

    /// A record that its signature shows takes the invariants written there.
    pub fn inherit_invariants(&mut self, own: &mut TypeDeclaration) {
        self.with_seal(|checker, seal| {
            let path = checker.sealed_path(seal, own.symbol.short_name());
            let index = *seal
                .by_path
                .get(&(Kind::Type, path.clone()))
                .filter(|index| seal.is_ready(**index))?;
            let Declaration::Types(group) = &seal.demands[index].declaration else { return None };
            let declared = group
                .iter()
                .find(|declared| seal.template.relative(&declared.symbol.path) == path)?;
            let (TypeBody::Record(wanted), TypeBody::Record(given)) = (&declared.body, &own.body)
            else {
                return None;
            };
            let same = wanted.len() == given.len()
                && wanted.iter().zip(given).all(|(a, b)| seal.substitution.ty(&a.ty) == b.ty);
            let inherited = same.then(|| checker.over_fields_of(own, declared, seal))?;
            own.invariants.extend(inherited);
            add_new(&mut own.compares, declared.compares.iter().copied());
            Some(())
        });
    }

    /// Declares the goal that `premises` imply `goals` for all logical values of `variables`.
    /// Nothing later can use it as a fact.
    pub(super) fn oblige(
        &mut self,
        item: &str,
        mut variables: Vec<Local>,
        premises: Vec<Expr>,
        goals: Vec<Expr>,
        span: Span,
    ) -> Result<()> {
        if goals.is_empty() {
            return Ok(());
        }
        let mut generics =
            variables.iter().map(|variable| variable.ty.generics()).max().unwrap_or(0);
        goals
            .iter()
            .for_each(|goal| goal.walk(&mut |part| generics = generics.max(part.ty.generics())));
        variables.push(Local::fresh("_", Type::unit()));
        let mut definition = Definition::new(
            variables,
            Local::fresh("result", Type::unit()),
            Some(Expr::unit(span)),
            span,
        );
        definition.contract =
            Contract { written: true, requires: premises, ensures: goals, ..Contract::default() };
        let mut function = Function::new(
            self.symbol(&format!("{item}_meets_signature")),
            Role::Program,
            Provenance::Proved,
            definition,
        );
        (function.item, function.generics) = (format!("{}{item}", self.prefix), generics);
        let mut group = vec![Function { general: true, ..function }];
        self.finish_verified(&mut group)?;
        self.declare_functions(group);
        Ok(())
    }

    pub(super) fn meet_exception(&mut self, seal: &mut Seal, declared: &Exception) -> Result<()> {
        let (symbol, span) = (&declared.symbol, seal.site);
        let found = self
            .counterpart(seal, symbol, |scope| &scope.constructors)
            .ok_or_else(|| self.missing("exception", symbol, span))?;
        let own = found.map_err(|cause| cause.at(&symbol.path, span))?;
        let payload = declared.payload.as_ref().map(|ty| seal.substitution.ty(ty));
        let foreign = seal.promises_new() && !self.is_in_sequence(&own);
        if self.store.exception(&own).is_none_or(|own| own.payload != payload)
            || (foreign && (payload != declared.payload || !seal.is_implementation()))
        {
            return Err(different("exception", symbol, span));
        }
        if foreign {
            seal.findings.shared.insert(symbol.clone(), own.clone());
        }
        self.bind_unique(seal, symbol, own)
    }

    /// Binds an exception or a mutable global. Proofs take two of them to be different.
    pub(super) fn bind_unique(&self, seal: &mut Seal, symbol: &Symbol, own: Symbol) -> Result<()> {
        let mentioned =
            matches!(&seal.purpose, Purpose::Argument(Some(used)) if used.contains(&own));
        if mentioned || seal.substitution.symbols.values().any(|bound| *bound == own) {
            let message = format!(
                "`{}` would be a second name for `{}`, though proofs take them to be different.",
                symbol.short_name(),
                own.path
            );
            return Err(Diagnostic::new(seal.site, message));
        }
        seal.substitution.symbols.insert(symbol.clone(), own);
        Ok(())
    }

    /// The error for what a signature asks and the structure lacks, or seems to because a part of it
    /// was refused.
    pub(super) fn missing(&self, kind: &str, symbol: &Symbol, span: Span) -> Diagnostic {
        if let Some(cause) = self.own_scopes().find_map(|scope| scope.opaque.as_ref()) {
            return cause.at(&symbol.path, span);
        }
        let name = symbol.short_name();
        let message = format!("The signature asks for the {kind} `{name}`, which is not defined.");
        Diagnostic::new(span, message)
    }
}

pub fn different(kind: &str, symbol: &Symbol, span: Span) -> Diagnostic {
    Diagnostic::new(
        span,
        format!("The {kind} `{}` is not defined as its signature says.", symbol.short_name()),
    )
}

//! Goals that some value exists, where clients could otherwise conclude anything from its absence.

use super::checker::Checker;
use super::guards::invariants_of;
use super::items::mark_mutable;
use super::seal::{Seal, State};
use crate::source::Span;
use crate::tree::*;
use crate::typing::scope::TypeName;
use std::sync::Arc;

impl Checker<'_> {
    /// Clients take an abstract type to have a value, which meets its invariant. The proofs behind
    /// the signature may have shown that the implementation has none.
    pub(super) fn require_inhabitants(&mut self, seal: &Seal) {
        for demand in seal.demands.iter().filter(|demand| matches!(demand.state, State::Met)) {
            let Declaration::Types(group) = &demand.declaration else { continue };
            for declared in group {
                if seal.must_be_inhabited.contains(&declared.symbol)
                    && !declared.invariants.is_empty()
                    && seal.substitution.types.contains_key(&declared.symbol)
                {
                    self.require_inhabitant(seal, declared);
                }
            }
        }
    }

    fn require_inhabitant(&mut self, seal: &Seal, declared: &TypeDeclaration) {
        let span = self.place(declared.span, seal.site);
        let ty = TypeName::nominal(&declared.symbol, declared.arity).body;
        let producers = self.producers(seal, declared, &ty, span);
        if producers.iter().any(|(_, conditions)| conditions.is_empty()) {
            return;
        }
        // Either a value, or arguments from which a proved function makes one.
        let value = Local::fresh("value", ty.clone());
        let holds = Expr::conjunction(invariants_of(declared, &Expr::local(&value, span)), span);
        let mut ways = vec![(vec![value], holds)];
        self.substitute(&mut ways, &seal.substitution, span);
        for (parameters, conditions) in producers {
            ways.push((parameters, Expr::conjunction(conditions, span)));
        }
        let witness =
            self.witness(self.local_path(seal, &declared.symbol), declared.arity, ways, span);
        self.declare(Declaration::Types(vec![Arc::new(witness)]));
    }

    /// A type whose goal is that one of the terms holds of some values of its variables. As the
    /// invariant of a record, it is also tried on plain values, which provers seldom find alone.
    pub(super) fn witness(
        &mut self,
        name: &str,
        arity: u32,
        ways: Vec<(Vec<Local>, Expr)>,
        span: Span,
    ) -> TypeDeclaration {
        let (mut fields, mut cases) = (Vec::new(), Vec::new());
        for (variables, holds) in ways {
            let mut copies = Vec::new();
            let values: Vec<Expr> = variables
                .iter()
                .map(|it| self.built_from_parts(&it.ty, &mut copies, span))
                .collect();
            let replacements: Vec<_> = variables.iter().zip(&values).collect();
            if copies.iter().all(|copy| !copy.ty.is_mutable(&self.store)) || fields.is_empty() {
                cases.push(holds.transplant(&[], &replacements, span));
                fields.extend(copies.into_iter().map(|local| Field {
                    symbol: self.symbol(&format!("{name}_witness")),
                    ty: local.ty.clone(),
                    mutable: false,
                    local,
                }));
            }
            if !variables.is_empty() {
                let exists =
                    ExprKind::Quantifier { universal: false, binders: variables, body: holds };
                cases.push(Expr::new(exists, Type::Bool, span).transplant(&[], &[], span));
            }
        }
        let invariant = cases.into_iter().reduce(|left, right| left.connect(Connective::Or, right));
        let mut group = [TypeDeclaration {
            symbol: self.symbol(name),
            arity,
            covariant: Vec::new(),
            body: TypeBody::Record(fields),
            defined_models: Vec::new(),
            invariants: invariant.into_iter().collect(),
            compares: Vec::new(),
            is_compared: false,
            mutable: false,
            representation: Representation::default(),
            stands_for_global: false,
            provenance: Provenance::Proved,
            span,
        }];
        mark_mutable(&mut group, &self.store);
        let [witness] = group;
        witness
    }

    /// A term of type `ty` over new variables: one for each field of a plain record, so that they
    /// are tried apart.
    fn built_from_parts(&self, ty: &Type, variables: &mut Vec<Local>, span: Span) -> Expr {
        let mut variable = |ty: &Type| {
            let local = Local::fresh("part", ty.clone());
            variables.push(local.clone());
            Expr::local(&local, span)
        };
        let is_plain_record = matches!(ty, Type::Named(symbol, _)
        if self.store.type_declaration(symbol).is_some_and(|declared| {
            matches!(declared.body, TypeBody::Record(_)) && declared.invariants.is_empty()
        }));
        let kind = match ty {
            Type::Tuple(parts) if !parts.is_empty() => {
                ExprKind::Tuple(parts.iter().map(variable).collect())
            }
            _ if is_plain_record => {
                let fields = ty.fields(&self.store).into_iter();
                ExprKind::Record(fields.map(|(field, ty, _)| (field, variable(&ty))).collect())
            }
            _ => return variable(ty),
        };
        Expr::new(kind, ty.clone(), span)
    }
}

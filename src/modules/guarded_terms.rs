//! Makes the terms of a signature range over the values that satisfy its invariants, as they do
//! for its clients.

use super::guards::Guards;
use crate::tree::*;
use std::sync::Arc;

impl Rewriter for Guards<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        let span = expr.span;
        match &mut *expr.kind {
            ExprKind::Quantifier { universal, binders, body } => {
                let holds: Vec<Expr> =
                    binders.iter().flat_map(|binder| self.of_local(binder, span)).collect();
                if !holds.is_empty() {
                    self.needs_inhabitants = true;
                    let connective = if *universal { Connective::Implies } else { Connective::And };
                    *body = Expr {
                        span: body.span,
                        ..Expr::conjunction(holds, span).connect(connective, body.clone())
                    };
                }
            }
            // Functions are equal when they agree on every value.
            ExprKind::Primitive(_, operands)
                if operands
                    .iter()
                    .any(|it| has_domain(&it.ty, &|ty| self.concern(ty), &self.catalog)) =>
            {
                self.refused(span);
            }
            ExprKind::Call(symbol, arguments) if is_pre_order(symbol) => {
                if let [compare] = arguments.as_slice()
                    && let Type::Arrow(_, element, _) = &compare.ty
                    && self.concern(element)
                {
                    let name = Local::fresh("compare", compare.ty.clone());
                    let mut laws = pre_order_laws(&Expr::local(&name, span), element);
                    laws.rewrite(self);
                    *expr = laws.after(vec![(name, compare.clone())]);
                }
            }
            ExprKind::Call(symbol, arguments)
                if arguments
                    .iter()
                    .map(|it| &it.ty)
                    .chain([&expr.ty])
                    .any(|ty| self.concern(ty)) =>
            {
                // It may be a value that stands for an index out of bounds.
                self.needs_inhabitants |= self.concern(&expr.ty);
                let Some(callee) = self.function_named(symbol) else {
                    if self.is_polymorphic_inductive(symbol) {
                        self.refused(span);
                    }
                    return;
                };
                let instance = callee.instance(arguments, &expr.ty);
                if !self.ranges_over_guarded(&callee, &instance, &mut Vec::new()) {
                    return;
                }
                let Definition { parameters, body, call_order, .. } = &callee.definition;
                let Some(body) =
                    body.as_ref().filter(|_| !call_order.recursive && callee.role == Role::Logic)
                else {
                    self.refused(span);
                    return;
                };
                let copies: Vec<Local> = parameters
                    .iter()
                    .map(|it| Local::fresh(&it.name, it.ty.instantiate(&instance)))
                    .collect();
                let variables: Vec<Expr> = copies.iter().map(|it| Expr::local(it, span)).collect();
                let replacements: Vec<_> = parameters.iter().zip(&variables).collect();
                let mut expanded = body.transplant(&instance, &replacements, span);
                expanded.rewrite(self);
                *expr = expanded.after(copies.into_iter().zip(arguments.drain(..)).collect());
            }
            _ => {}
        }
    }
}

impl Guards<'_> {
    fn function_named(&self, symbol: &Symbol) -> Option<Arc<Function>> {
        let mut own = self.catalog.template.declarations.iter().flat_map(Declaration::functions);
        own.find(|function| function.symbol == *symbol)
            .cloned()
            .or_else(|| self.catalog.function(symbol))
    }

    /// One from outside the signature can take a guarded value only through a type variable.
    fn is_polymorphic_inductive(&self, symbol: &Symbol) -> bool {
        let own =
            self.catalog.template.declarations.iter().find_map(|declaration| match declaration {
                Declaration::Inductive(inductive) if inductive.symbol == *symbol => Some(inductive),
                _ => None,
            });
        own.map_or_else(
            || matches!(self.catalog.entry(symbol), Some(Entry::Inductive(_))),
            |it| it.generics > 0,
        )
    }

    /// Whether what `function` means at `instance` depends on all the values of a guarded type.
    fn ranges_over_guarded(
        &self,
        function: &Function,
        instance: &[Type],
        entered: &mut Vec<(Symbol, Vec<bool>)>,
    ) -> bool {
        let key = (
            function.symbol.clone(),
            instance.iter().map(|ty| self.concern(ty)).collect::<Vec<_>>(),
        );
        let is_library = !matches!(function.symbol.home, Home::Section { .. });
        if !key.1.contains(&true) || is_library || entered.contains(&key) {
            return false;
        }
        entered.push(key);
        let is_guarded = |ty: &Type| {
            ty.any(&mut |part| {
                matches!(part, Type::Parameter(_)) && self.concern(&part.instantiate(instance))
            })
        };
        let Definition { contract, body, .. } = &function.definition;
        // Code cannot quantify, but axioms can make an undefined function do so.
        let terms: Vec<&Expr> = match (&function.role, body) {
            (Role::Logic | Role::Pure, Some(body)) => vec![body],
            (Role::Logic, None) => return true,
            (Role::Pure, None) => contract.ensures.iter().collect(),
            _ => Vec::new(),
        };
        let mut found = false;
        for term in terms {
            term.walk(&mut |part| {
                found = found
                    || match &*part.kind {
                        ExprKind::Quantifier { binders, .. } => {
                            binders.iter().any(|it| is_guarded(&it.ty))
                        }
                        ExprKind::Primitive(_, operands) => {
                            operands.iter().any(|it| has_domain(&it.ty, &is_guarded, &self.catalog))
                        }
                        ExprKind::Call(symbol, arguments) if is_pre_order(symbol) => {
                            arguments.iter().any(|it| is_guarded(&it.ty))
                        }
                        ExprKind::Call(symbol, arguments) => match self.function_named(symbol) {
                            Some(callee) => {
                                let inner = callee.instance(arguments, &part.ty);
                                let inner: Vec<Type> =
                                    inner.iter().map(|ty| ty.instantiate(instance)).collect();
                                self.ranges_over_guarded(&callee, &inner, entered)
                            }
                            None => {
                                self.is_polymorphic_inductive(symbol)
                                    && arguments.iter().any(|it| is_guarded(&it.ty))
                            }
                        },
                        _ => false,
                    }
            });
        }
        found
    }
}

/// The one predicate of the library that speaks of all the values of a type.
fn is_pre_order(symbol: &Symbol) -> bool {
    symbol.is("Order", "is_pre_order")
}

/// The library's definition of that predicate.
fn pre_order_laws(compare: &Expr, element: &Type) -> Expr {
    let span = compare.span;
    let variables = |count: usize| -> Vec<Local> {
        ["x", "y", "z"][..count].iter().map(|name| Local::fresh(name, element.clone())).collect()
    };
    let sign = |relation: Primitive, left: &Local, right: &Local| {
        let operands = vec![Expr::local(left, span), Expr::local(right, span)];
        let answer = Expr::new(ExprKind::Apply(compare.clone(), operands), Type::Int, span);
        Expr::primitive(relation, vec![answer, Expr::int(0, span)], span)
    };
    let (one, two, three) = (variables(1), variables(2), variables(3));
    let reflexive = sign(Primitive::Equal, &one[0], &one[0]);
    let opposite = sign(Primitive::Less, &two[0], &two[1])
        .connect(Connective::Iff, sign(Primitive::Greater, &two[1], &two[0]));
    let at_most =
        |left: usize, right: usize| sign(Primitive::LessOrEqual, &three[left], &three[right]);
    let transitive = at_most(0, 1)
        .connect(Connective::And, at_most(1, 2))
        .connect(Connective::Implies, at_most(0, 2));
    let laws = [(one, reflexive), (two, opposite), (three, transitive)];
    Expr::conjunction(laws.map(|(binders, law)| Expr::forall(binders, law)), span)
}

/// Whether a value of type `ty` may hold a function that takes what `is_guarded` picks.
fn has_domain(ty: &Type, is_guarded: &dyn Fn(&Type) -> bool, catalog: &dyn Catalog) -> bool {
    ty.any(&mut |part| match part {
        Type::Arrow(_, domain, _) => is_guarded(domain),
        Type::Named(symbol, _) => {
            let is_concrete = catalog
                .type_declaration(symbol)
                .is_some_and(|it| !matches!(it.body, TypeBody::Abstract(_)));
            is_concrete
                && matches!(symbol.home, Home::Section { .. })
                && is_guarded(part)
                && part.holds_function(catalog)
        }
        _ => false,
    })
}

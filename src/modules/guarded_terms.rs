//! Makes the terms of a signature range over the values that satisfy its invariants, as they do
//! for its clients.

use super::guards::{Guards, has_invariant};
use super::uniform::{Uniformity, is_pre_order};
use crate::tree::*;

impl Rewriter for Guards<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        let span = expr.span;
        // Outside its domain or against its invariant, it stands for some other value.
        self.needs_inhabitants |= self.concern(&expr.ty)
            && match &*expr.kind {
                ExprKind::Record(_) => has_invariant(&expr.ty, &self.catalog),
                kind => matches!(kind, ExprKind::Call(..)),
            };
        if !Uniformity::new(self).of_node(expr, &[]) {
            match self.unfolded(expr) {
                Some(unfolded) => *expr = unfolded,
                None => drop(self.refused(span)),
            }
            return;
        }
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
            _ => {}
        }
    }
}

impl Guards<'_> {
    /// The definition of a logical function in place of its call, where its quantifiers get guards.
    fn unfolded(&mut self, call: &Expr) -> Option<Expr> {
        let ExprKind::Call(symbol, arguments) = &*call.kind else { return None };
        let callee = self.catalog.function(symbol)?;
        let Definition { parameters, body, contract, call_order, .. } = &callee.definition;
        let is_its_body =
            callee.role == Role::Logic && !call_order.recursive && contract.requires.is_empty();
        let body = body.as_ref().filter(|_| is_its_body)?;
        let instance = callee.instance(arguments, &call.ty);
        let copy = |it: &Local| Local::fresh(&it.name, it.ty.instantiate(&instance));
        let copies: Vec<Local> = parameters.iter().map(copy).collect();
        let variables: Vec<Expr> = copies.iter().map(|it| Expr::local(it, call.span)).collect();
        let replacements: Vec<_> = parameters.iter().zip(&variables).collect();
        let mut unfolded = body.transplant(&instance, &replacements, call.span);
        unfolded.rewrite(self);
        Some(unfolded.after(copies.into_iter().zip(arguments.iter().cloned()).collect()))
    }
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

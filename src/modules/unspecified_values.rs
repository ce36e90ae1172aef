//! A logical function has an unspecified value outside its domain, as in `[][0]`, and so has a
//! record that breaks its invariant. To the clients of a signature that value meets the invariant
//! of its type, so it cannot also be the value at another type.

use super::checker::Checker;
use super::guards::has_invariant;
use super::seal::Seal;
use super::substitution::symbols_in;
use crate::diagnostic::Diagnostic;
use crate::tree::*;

struct Calls(Vec<Expr>);

impl Rewriter for Calls {
    fn expr(&mut self, expr: &mut Expr) {
        if matches!(*expr.kind, ExprKind::Call(..) | ExprKind::Record(_)) {
            self.0.push(expr.clone());
        }
    }
}

impl Checker<'_> {
    pub(super) fn refuse_shared_unspecified_values(&mut self, seal: &Seal) {
        if seal.must_be_inhabited.is_empty() {
            return;
        }
        let calls = self.calls_in(seal);
        let is_guarded = |ty: &Type| seal.must_be_inhabited.iter().any(|symbol| ty.is(symbol));
        let behind = |call: &Expr| seal.substitution.ty(&call.ty);
        let partial: Vec<&Expr> = calls.iter().filter(|call| self.is_partial(call)).collect();
        // Its axioms may say that it is the unspecified value of a type that it can name.
        let undefined = calls.iter().any(|call| self.is_undefined_outside(call, seal));
        let shared = partial.iter().find(|call| {
            let own = behind(call);
            call.ty.any(&mut |part| is_guarded(part))
                && (partial
                    .iter()
                    .any(|other| other.ty != call.ty && may_meet(&behind(other), &own))
                    || (undefined && !own.symbols().iter().any(|it| self.is_in_sequence(it))))
        });
        if let Some(call) = shared {
            let message = "Outside its domain, this function has some value that meets the \
                           invariant of its type. Behind the signature, that may be the value at \
                           another type too.";
            let error = Diagnostic::new(self.place(call.span, seal.site), message);
            self.errors.push(
                error.help("Implement the abstract type by a record or a variant of its own."),
            );
        }
    }

    /// The calls in a signature, and in what is known on both sides of the things that it names.
    fn calls_in(&self, seal: &Seal) -> Vec<Expr> {
        let mut calls = Calls(Vec::new());
        (*seal.template).clone().rewrite(&mut calls);
        let (mut types, mut next) = (Vec::from_iter(symbols_in(&*seal.template)), 0);
        types.sort_by_cached_key(|symbol| (symbol.name.clone(), format!("{:?}", symbol.home)));
        while let Some(symbol) = types.get(next) {
            next += 1;
            let is_outside = matches!(symbol.home, Home::Section { .. }) && !declares(seal, symbol);
            if let Some(declared) = self.store.type_declaration(symbol).filter(|_| is_outside) {
                declared.invariants.clone().rewrite(&mut calls);
                add_new(&mut types, declared.parts().into_iter().flat_map(Type::symbols));
            }
        }
        let (mut entered, mut next) = (Vec::new(), 0);
        while let Some(call) = calls.0.get(next).cloned() {
            next += 1;
            if let ExprKind::Call(symbol, arguments) = &*call.kind
                && let Some(callee) = self.store.function(symbol)
                && let Some(body) = &callee.definition.body
            {
                let key = (symbol.clone(), callee.instance(arguments, &call.ty));
                if !entered.contains(&key) && !key.1.iter().any(Type::is_too_large) {
                    body.transplant(&key.1, &[], call.span).rewrite(&mut calls);
                    entered.push(key);
                }
            }
        }
        calls.0
    }

    /// Whether `call` gives a value of any type without a definition that says which.
    fn is_partial(&self, call: &Expr) -> bool {
        let ExprKind::Call(symbol, _) = &*call.kind else {
            return has_invariant(&call.ty, &self.store);
        };
        !matches!(&symbol.home, Home::Theory(theory) if &**theory == "Pair")
            && self.store.function(symbol).is_none_or(|callee| {
                let Definition { result, body, contract, .. } = &callee.definition;
                matches!(result.ty, Type::Parameter(_))
                    && (body.is_none() || !contract.requires.is_empty())
            })
    }

    fn is_undefined_outside(&self, call: &Expr, seal: &Seal) -> bool {
        let ExprKind::Call(symbol, _) = &*call.kind else { return false };
        matches!(symbol.home, Home::Section { .. })
            && !declares(seal, symbol)
            && self
                .store
                .function(symbol)
                .is_none_or(|it| it.role == Role::Logic && it.definition.body.is_none())
    }
}

fn declares(seal: &Seal, symbol: &Symbol) -> bool {
    seal.demands.iter().any(|demand| demand.symbols.contains(symbol))
}

/// Whether two types are the same, but for the numbers of their variables.
fn may_meet(left: &Type, right: &Type) -> bool {
    let blank = |ty: &Type| {
        ty.map(&mut |part| matches!(part, Type::Parameter(_)).then_some(Type::Parameter(0)))
    };
    blank(left) == blank(right)
}

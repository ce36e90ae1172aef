//! Tells when two guesses plainly say the same, when one says more, and when one says nothing.

use super::linear::Linear;
use super::simplify::order;
use super::terms::*;
use super::visit::with;
use crate::core::*;

/// Far from the identities of the program's variables, and from those of a tuple's components.
const FIRST_BINDER: usize = usize::MAX / 2;

/// The same term, in which a bound variable is known by its depth alone.
pub fn alpha_normal(term: &Term) -> Term {
    fn visit(term: &mut Term, depth: usize) {
        let mut inner = depth;
        if let TermKind::Lambda(binders, body) | TermKind::Quantifier { binders, body, .. } =
            &mut *term.kind
        {
            for binder in binders {
                let before = variable(binder);
                binder.id = LocalId::numbered(FIRST_BINDER + inner);
                *body = with(body, &before, &variable(binder));
                inner += 1;
            }
        }
        term.children_mut(&mut |child| visit(child, inner));
    }
    let mut term = term.clone();
    visit(&mut term, 0);
    term
}

/// Whether two alpha-normal terms differ only in how they arrange their sums.
fn say_the_same(one: &Term, other: &Term) -> bool {
    let is_zero = |sum: Linear| sum.parts.is_empty() && sum.constant == 0;
    if let Some((one, other)) = slack(one).zip(slack(other)) {
        return is_zero(one.plus(&other, -1));
    } else if let Some((one, other)) = imbalance(one).zip(imbalance(other)) {
        return [1, -1].into_iter().any(|sign| is_zero(one.clone().plus(&other, sign)));
    }
    match (&*one.kind, &*other.kind) {
        (TermKind::Connective(a, left, right), TermKind::Connective(b, first, second)) => {
            a == b && say_the_same(left, first) && say_the_same(right, second)
        }
        (
            TermKind::Quantifier { universal: a, body: one, .. },
            TermKind::Quantifier { universal: b, body: other, .. },
        ) => a == b && say_the_same(one, other),
        _ => one == other,
    }
}

/// Whether one alpha-normal term implies another by their forms alone.
pub fn subsumes(strong: &Term, weak: &Term) -> bool {
    use Connective::{And, Implies, Or};
    if let Some((strong, weak)) = slack(strong).zip(slack(weak)) {
        let spare = weak.plus(&strong, -1);
        return spare.parts.is_empty() && spare.constant >= 0;
    }
    match (&*strong.kind, &*weak.kind) {
        _ if say_the_same(strong, weak) => true,
        (
            TermKind::Quantifier { universal: a, binders: one, body: strong },
            TermKind::Quantifier { universal: b, binders: other, body: weak },
        ) => a == b && one == other && subsumes(strong, weak),
        (
            TermKind::Connective(Implies, needed, claim),
            TermKind::Connective(Implies, given, own),
        ) => subsumes(given, needed) && subsumes(claim, own),
        (_, TermKind::Connective(And, left, right)) => {
            subsumes(strong, left) && subsumes(strong, right)
        }
        (_, TermKind::Connective(Or, left, right))
            if subsumes(strong, left) || subsumes(strong, right) =>
        {
            true
        }
        (TermKind::Connective(And, left, right), _) => {
            subsumes(left, weak) || subsumes(right, weak)
        }
        _ => false,
    }
}

/// Whether it only says that some lengths are not negative.
pub fn is_evident(term: &Term) -> bool {
    let is_length =
        |part: &Term| ["Seq", "List"].iter().any(|it| called(part, it, "length").is_some());
    slack(term).is_some_and(|sum| {
        sum.constant >= 0 && sum.parts.iter().all(|(part, factor)| *factor > 0 && is_length(part))
    })
}

/// What an inequality of integers says is not negative.
fn slack(term: &Term) -> Option<Linear> {
    let (low, gap, high) = order(term)?;
    Some(Linear::of(&minus(high, &shifted(low, gap))))
}

/// What an equation of integers says is 0.
fn imbalance(term: &Term) -> Option<Linear> {
    let (left, right) = term.sides().filter(|(left, _)| left.ty == Type::Int)?;
    Some(Linear::of(&minus(left, right)))
}

//! Guesses from what must hold after a repetition: the same claim, of the part that is done.

use super::Formulas;
use super::linear::distance;
use super::progress::{Index, solved};
use super::repetition::{Repetition, Traversal, Variable};
use super::simplify::order;
use super::terms::*;
use super::visit::{binders, branches, occurs, replaced, rewritten, subterms, with};
use crate::core::*;

/// A range may end this far from where the index does, and still be the one that it runs over.
const LARGEST_OFFSET: i128 = 2;

pub fn generalise(repetition: &Repetition, goal: &Term, is_likely: bool, found: &mut Formulas) {
    let forms = forms(repetition, goal);
    found.add(goal.clone(), is_likely && forms.iter().all(|(_, is_likely)| !is_likely));
    for (form, likely) in forms {
        let ahead = one_step_ahead(repetition, &form);
        [form].into_iter().chain(ahead).for_each(|form| found.add(form, is_likely && likely));
    }
    from_the_other_side(repetition, goal).into_iter().for_each(|form| found.add(form, false));
    for related in related_claims(goal) {
        let forms =
            self::forms(repetition, &related).into_iter().filter(|(_, is_likely)| *is_likely);
        forms.map(|(form, _)| form).chain([related]).for_each(|form| found.add(form, false));
    }
}

/// If `a` takes the value of `b` in each step, what is said of `a` is said of `b` a step earlier.
fn one_step_ahead(repetition: &Repetition, claim: &Term) -> Option<Term> {
    let variables = &repetition.variables;
    let is_passed_on =
        |it: &Variable| it.next != it.now && variables.iter().any(|other| other.now == it.next);
    let mut passed = variables.iter().filter(|it| is_passed_on(it));
    passed.any(|it| occurs(&it.now, claim)).then(|| repetition.at_next(claim))
}

/// Two integers that close in on each other end up together, so each may stand for the other.
fn from_the_other_side(repetition: &Repetition, goal: &Term) -> Vec<Term> {
    let is_variable = |term: &Term| repetition.variables.iter().any(|it| it.now == *term);
    let orders = repetition.guards.iter().filter_map(order);
    let ends = orders.filter(|(low, _, high)| is_variable(low) && is_variable(high));
    let pairs = ends.flat_map(|(low, gap, high)| {
        [(low, shifted(high, 1 - gap)), (high, shifted(low, gap - 1))]
    });
    pairs.filter(|(from, _)| occurs(from, goal)).map(|(from, to)| with(goal, from, &to)).collect()
}

/// Weaker or stronger claims that may hold where the whole does not.
fn related_claims(goal: &Term) -> Vec<Term> {
    match &*goal.kind {
        TermKind::Connective(Connective::Iff, left, right) => {
            vec![implies(left, right), implies(&not(left), &not(right))]
        }
        TermKind::Connective(Connective::Implies, premise, claim) => {
            let parts = claim.conjuncts();
            let each = parts.iter().filter(|_| parts.len() > 1).map(|part| implies(premise, part));
            each.chain(parts.iter().map(|&part| part.clone())).collect()
        }
        TermKind::Connective(Connective::Or, left, right) => vec![left.clone(), right.clone()],
        TermKind::If(test, yes, no) => {
            vec![implies(test, yes), implies(&not(test), no), no.clone()]
        }
        TermKind::Match(_, cases) => {
            let closed = cases.iter().filter(|case| case.pattern.locals().is_empty());
            closed.map(|case| case.body.clone()).collect()
        }
        _ => Vec::new(),
    }
}

/// Each with whether it is likely.
fn forms(repetition: &Repetition, goal: &Term) -> Vec<(Term, bool)> {
    let mut forms = Vec::new();
    let writes_array = repetition.variables.iter().any(|it| !super::arrays::writes(it).is_empty());
    if let Some(traversal) = &repetition.traversal {
        let visited = of_visited(goal, traversal);
        if visited != *goal {
            forms.push((visited, !writes_array || !repetition.varies(goal)));
        }
    }
    let indices = repetition.indices();
    for index in &indices {
        let is_main = index.end.is_some() || indices.iter().all(|other| other.end.is_none());
        let is_counted = repetition.traversal.is_some() && !writes_array;
        if !is_main && !writes_array {
            continue;
        }
        let start = forms.len();
        let sequences = repetition.sequences_read(index);
        let goal = &by_index(repetition, goal, &sequences);
        let mut ranged = narrowed(repetition, goal, index, false).into_iter();
        let whole = ranged.next().unwrap_or_else(|| goal.clone());
        forms.push((of_parts(&whole, &sequences), true));
        let pair = index.end.as_ref().and_then(|end| solved(end, &index.now));
        forms.extend(pair.map(|pair| (replaced(goal, &[pair]), whole == *goal)));
        forms.extend(ranged.map(|form| (form, false)));
        let has_moved = forms[start..].iter().any(|(form, is_likely)| *is_likely && form != goal);
        let is_sliced = forms[start].0 != whole;
        forms[start..].iter_mut().skip(1).for_each(|form| form.1 &= !is_sliced);
        let is_second = is_counted && start > 0 && has_moved;
        forms[start..].iter_mut().for_each(|form| form.1 &= !is_second && index.cursor.is_none());
        let mut own = forms.split_off(start);
        own.retain(|(form, _)| form != goal);
        forms.extend(own);
    }
    let has_likely = forms.iter().any(|(_, is_likely)| *is_likely);
    forms.extend(
        of_the_rest(repetition, goal).into_iter().map(|(it, likely)| (it, likely && !has_likely)),
    );
    if forms.iter().all(|(_, is_likely)| !is_likely) && indices.iter().any(|it| it.cursor.is_some())
    {
        forms.iter_mut().take(1).for_each(|form| form.1 = true);
    }
    forms
}

/// The goal with the visited elements in the place of the collection.
fn of_visited(goal: &Term, Traversal { visited, source, count, .. }: &Traversal) -> Term {
    let mut pairs: Vec<_> = count.iter().filter_map(|it| solved(it, &length(visited))).collect();
    let mut table = None;
    if let Some(source) = source {
        let (whole, part) = match called(source, "Seq", "reverse") {
            Some([whole]) => (whole, reverse(visited)),
            _ if source.ty.is(&SET) => (source, to_set(visited)),
            _ => (source, visited.clone()),
        };
        if let Some([list]) = called(whole, "ListSeq", "to_seq") {
            pairs.push((list.clone(), to_list(&part)));
        } else if let Some([keys, values]) = called(whole, "FsetPairs", "pairs") {
            pairs.push((call("Fset", "cardinal", &[keys], Type::Int), length(visited)));
            table = Some((keys.clone(), values.clone()));
        } else if let Some([owner]) = called(whole, "HashtblSeq", "bindings")
            && let Type::Named(_, types) = &owner.ty
        {
            let model = |name, ty| old(&owner.field(Symbol::theory("Hashtbl", name), ty));
            let values = Type::function([types[0].clone()].into_iter(), types[1].clone());
            pairs.push((model("size", Type::Int), length(visited)));
            table =
                Some((model("dom", Type::named(&SET, [types[0].clone()])), model("value", values)));
        } else if whole.ty.is(&SET) {
            pairs.push((call("Fset", "cardinal", &[whole], Type::Int), length(visited)));
        }
        pairs.push((whole.clone(), part));
    }
    let goal = &if table.is_some() { by_members(goal) } else { goal.clone() };
    rewritten(goal, &mut |part| {
        if let Some(((key, within), (keys, values))) = membership(part).zip(table.as_ref())
            && within == keys
            && let Type::Arrow(_, _, range) = &values.ty
        {
            let value = node(TermKind::Apply(values.clone(), vec![key.clone()]), (**range).clone());
            let binding = node(TermKind::Tuple(vec![key.clone(), value]), element_type(visited));
            return Some(member(&binding, visited));
        }
        pairs.iter().find(|(from, _)| from == part).map(|(_, to)| to.clone())
    })
}

/// An equation or an inclusion of sets, as a claim about each element.
fn by_members(goal: &Term) -> Term {
    let (sides, connective) = match called(goal, "Fset", "subset") {
        Some([left, right]) => (Some((left, right)), Connective::Implies),
        _ => (goal.sides().filter(|(left, _)| left.ty.is(&SET)), Connective::Iff),
    };
    let Some((left, right)) = sides else { return goal.clone() };
    let binder = Local::fresh("x", element_type(left));
    let [left, right] = [left, right].map(|side| member(&variable(&binder), side));
    quantified(true, &[binder], connect(&left, connective, &right))
}

/// The goal with ranges of indices in the place of memberships and of equations of arrays.
fn by_index(repetition: &Repetition, goal: &Term, sequences: &[(Term, Range)]) -> Term {
    let whole = |sequence: &Term| Range { low: int(0), high: length(sequence) };
    let is_read = |within: &Term| sequences.iter().any(|(read, _)| *read == sequence(within));
    let is_array = |side: &Term| {
        repetition
            .variables
            .iter()
            .any(|it| it.now == *side && !super::arrays::writes(it).is_empty())
    };
    rewritten(goal, &mut |part| {
        let index = new_index();
        let at = |sequence: &Term| get(sequence, &variable(&index));
        if let TermKind::Quantifier { universal, binders, body } = &*part.kind
            && let [binder] = &binders[..]
        {
            let connective = if *universal { Connective::Implies } else { Connective::And };
            let (guard, claim) = joined(body, connective)?;
            let is_bound =
                |(it, within): &(&Term, &Term)| *it == &variable(binder) && is_read(within);
            let (element, within) = membership(guard).filter(is_bound)?;
            let claim = with(claim, element, &at(within));
            let range = whole(within);
            return Some(if *universal {
                range.each(&index, &claim)
            } else {
                range.some(&index, &claim)
            });
        } else if let Some((element, within)) = membership(part).filter(|it| is_read(it.1)) {
            return Some(whole(within).some(&index, &equal(&at(within), element)));
        }
        let (left, right) =
            part.sides().filter(|(left, right)| is_array(left) || is_array(right))?;
        let other = if is_array(left) { right } else { left };
        Some(whole(other).each(&index, &equal(&at(left), &at(right))))
    })
}

/// The goal with a part of each sequence in the place of the whole, unless it is only indexed.
fn of_parts(goal: &Term, sequences: &[(Term, Range)]) -> Term {
    rewritten(goal, &mut |part| {
        if called(part, "Seq", "get").is_some() || called(part, "List", "length").is_some() {
            return Some(part.clone());
        }
        let (whole, range) = sequences.iter().find(|(whole, _)| *whole == sequence(part))?;
        let done = slice(whole, range);
        Some(if part.ty.is(&LIST) { to_list(&done) } else { done })
    })
}

/// The goal with its ranges cut at the index, the likeliest first. It keeps the values that the
/// index has had, or with `keeps_rest` those that it will have.
pub fn narrowed(
    repetition: &Repetition,
    goal: &Term,
    index: &Index,
    keeps_rest: bool,
) -> Vec<Term> {
    let cuts_top = index.rises != keeps_rest;
    let reference = if keeps_rest { Some(&index.first) } else { index.end.as_ref() };
    let bound: Vec<&Local> = subterms(goal).into_iter().flat_map(binders).collect();
    let is_bound = |term: &Term| bound.iter().any(|local| term.mentions(local));
    let edge = if index.rises { index.now.clone() } else { shifted(&index.now, 1) };
    // Each end of a range, as it is, where the reference puts it, and where the index does.
    let mut ends: Vec<(Term, Option<Term>, [Term; 2])> = Vec::new();
    for part in subterms(goal) {
        let mut add = |part: &Term, limit: &Term, gap: i128, cut: &dyn Fn(&Term) -> Term| {
            if is_bound(limit) || repetition.varies(limit) || ends.iter().any(|it| it.0 == *part) {
                return;
            }
            let offset = reference.and_then(|it| distance(limit, it));
            let offset = offset.filter(|offset| offset.abs() <= LARGEST_OFFSET);
            let plain =
                [0, if index.rises { 1 } else { -1 }].map(|it| cut(&shifted(&edge, gap + it)));
            ends.push((part.clone(), offset.map(|it| cut(&shifted(&index.now, it))), plain));
        };
        match &*part.kind {
            TermKind::Call(symbol, arguments)
                if symbol.is("Sum", "sum") || symbol.is("NumOf", "numof") =>
            {
                let position = if cuts_top { 2 } else { 1 };
                add(part, &arguments[position], 0, &|limit| {
                    let mut arguments = arguments.clone();
                    arguments[position] = limit.clone();
                    node(TermKind::Call(symbol.clone(), arguments), Type::Int)
                });
            }
            TermKind::Quantifier { body, .. } => {
                let guard = joined(body, Connective::Implies).map_or(body, |(guard, _)| guard);
                for test in guard.conjuncts() {
                    let Some((low, gap, high)) = order(test) else { continue };
                    let relation = if gap == 1 { below } else { at_most };
                    let is_index = |it: &Term| {
                        is_bound(it)
                            && !it.contains(&|part| matches!(*part.kind, TermKind::Call(..)))
                    };
                    if cuts_top && is_index(low) {
                        add(test, high, gap - 1, &|limit| relation(low, limit));
                    } else if !cuts_top && is_index(high) {
                        add(test, low, -gap, &|limit| relation(limit, high));
                    }
                }
            }
            _ => {}
        }
    }
    let matching: Vec<_> =
        ends.iter().filter_map(|it| Some((it.0.clone(), it.1.clone()?))).collect();
    let plain =
        |at: usize| ends.iter().map(|it| (it.0.clone(), it.2[at].clone())).collect::<Vec<_>>();
    let main = if matching.is_empty() { plain(0) } else { matching };
    let mut choices = vec![main.clone()];
    choices.extend(main.iter().filter(|_| main.len() > 1).map(|pair| vec![pair.clone()]));
    choices.push(plain(0));
    choices.extend((!index.is_exact).then(|| plain(1)));
    choices.iter().filter(|pairs| !pairs.is_empty()).map(|pairs| replaced(goal, pairs)).collect()
}

/// For a goal `total = f start`: what is accumulated, with `f` of what is left, makes the whole.
fn of_the_rest(repetition: &Repetition, goal: &Term) -> Vec<(Term, bool)> {
    if let Some((total, gap, whole)) = order(goal) {
        let sums = of_the_rest(repetition, &equal(total, whole));
        let bound = |(sum, _): &(Term, bool)| {
            let (both, whole) = sum.sides().filter(|(_, own)| *own == whole)?;
            Some((at_most(&shifted(both, gap), whole), false))
        };
        return sums.iter().filter_map(bound).collect();
    }
    let Some((left, right)) = goal.sides() else { return Vec::new() };
    let (total, whole) = if repetition.varies(right) { (right, left) } else { (left, right) };
    let moving = repetition.variables.iter();
    let mut pairs: Vec<_> = moving.filter_map(|it| solved(&it.first, &it.now)).collect();
    if let Some(Traversal { visited, source: Some(source), .. }) = &repetition.traversal
        && let Some([list]) = called(source, "ListSeq", "to_seq")
        && subterms(whole).iter().any(|part| takes_apart(part, list))
    {
        let rest = slice(source, &Range { low: length(visited), high: length(source) });
        pairs.push((list.clone(), to_list(&rest)));
    }
    let rest = replaced(whole, &pairs);
    if repetition.varies(whole) || rest == *whole {
        return Vec::new();
    }
    let is_start =
        |it: &Variable| it.now == *total && !is_constant(&it.first) && occurs(&it.first, whole);
    if !repetition.varies(total) || repetition.variables.iter().any(is_start) {
        return vec![(equal(&rest, whole), true)];
    }
    let next = repetition.at_next(total);
    let combined = combinations(total, &next, &rest).into_iter();
    combined.map(|(both, is_likely)| (equal(&both, whole), is_likely)).collect()
}

/// Whether `term` gives `list` to one of the user's functions.
fn takes_apart(term: &Term, list: &Term) -> bool {
    matches!(&*term.kind, TermKind::Call(symbol, arguments)
        if matches!(symbol.home, Home::Section { .. }) && arguments.contains(list))
}

/// The ways to join what is accumulated to the rest, each with whether a step suggests it.
pub fn combinations(total: &Term, next: &Term, rest: &Term) -> Vec<(Term, bool)> {
    let shows = |test: &dyn Fn(&Term) -> bool| subterms(next).into_iter().any(test);
    match &total.ty {
        Type::Int => {
            let is_product = shows(&|it| {
                operands(it, Primitive::Multiply).is_some_and(|parts| parts.contains(total))
            });
            let is_selected = branches(next).iter().any(|(test, _)| occurs(total, test));
            let extremes =
                ["max", "min"].map(|name| (call("Arith", name, &[total, rest], Type::Int), true));
            match is_product {
                true => vec![(times(total, rest), true)],
                false if is_selected => extremes.to_vec(),
                false => vec![(plus(total, rest), true)],
            }
        }
        Type::Bool => vec![(and(total, rest), true), (or(total, rest), true)],
        _ if is_sequential(total) => {
            let is_reversed =
                called(total, "Seq", "reverse").or(called(total, "List", "rev")).is_some();
            let grows_in_front =
                shows(&|it| called(it, "List", "Cons").or(called(it, "Seq", "cons")).is_some());
            let is_last = grows_in_front != is_reversed;
            vec![(append(total, rest), !is_last), (append(rest, total), is_last)]
        }
        ty if ty.is(&SET) => vec![(call("Fset", "union", &[total, rest], ty.clone()), true)],
        _ => Vec::new(),
    }
}

/// Guesses for a set or a relation that only grows: it holds what it began with and what the
/// visited elements bring, and nothing that the goal does not allow.
pub fn between_bounds(repetition: &Repetition, goal: &Term, is_likely: bool, found: &mut Formulas) {
    let (Some(traversal), goal) = (&repetition.traversal, by_members(goal)) else { return };
    let TermKind::Quantifier { universal: true, binders, body } = &*goal.kind else { return };
    let mut add =
        |from: &Term, to: &Term| found.add(quantified(true, binders, implies(from, to)), is_likely);
    let (held, allowed) = match (joined(body, Connective::Iff), joined(body, Connective::Implies)) {
        (Some((left, right)), _) => {
            let (held, allowed) =
                if repetition.varies(left) { (left, right) } else { (right, left) };
            add(held, allowed);
            add(&repetition.at_first(held), held);
            (held, allowed)
        }
        (_, Some((allowed, held))) => (held, allowed),
        _ => return,
    };
    if repetition.varies(held) && !repetition.varies(allowed) {
        for binder in binders.iter().filter(|binder| binder.ty == traversal.element.ty) {
            add(&and(&member(&variable(binder), &traversal.visited), allowed), held);
        }
    }
}

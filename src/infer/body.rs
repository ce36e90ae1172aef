//! Guesses from what a step does: each variable as a function of the steps so far.

use super::Formulas;
use super::progress::{Index, difference};
use super::repetition::{Repetition, Variable};
use super::simplify::order;
use super::terms::*;
use super::visit::{branches, map_branches, occurs, with};
use crate::core::*;

/// `is_wanted` says of a variable that no goal tells what it holds.
pub fn guess(repetition: &Repetition, is_wanted: &dyn Fn(&Term) -> bool, found: &mut Formulas) {
    repetition.variables.iter().for_each(|array| super::arrays::guess(repetition, array, found));
    let indices = repetition.indices();
    for index in indices.iter().filter(|index| index.cursor.is_some()) {
        rest_of_cursor(index, found);
    }
    let Some(index) = indices.iter().find(|it| it.is_exact).or(indices.first()) else { return };
    let binder = new_index();
    let mut steps = Steps { repetition, index, range: index.behind(), binder, found };
    for guard in &repetition.guards {
        let is_bound = (order(guard).is_some() || difference(guard).is_some())
            && !guard
                .contains(&|it| called(it, "Seq", "get").or(called(it, "List", "hd")).is_some());
        if let Some(held) =
            steps.earlier(guard).filter(|it| !is_bound && it.mentions(&steps.binder))
        {
            steps.found.add(steps.range.each(&steps.binder, &held), true);
        }
    }
    for variable in repetition.variables.iter().filter(|it| !occurs(&it.now, &index.now)) {
        let is_wanted = is_wanted(&variable.now);
        match &variable.now.ty {
            _ if variable.next == variable.now => {
                steps.found.add(equal(&variable.now, &variable.first), true)
            }
            Type::Int => {
                steps.sum(&variable.now, &variable.first, &variable.next, is_wanted);
                steps.selection(variable, is_wanted);
            }
            Type::Bool => steps.flag(variable, is_wanted),
            ty if ty.is(&SET) || is_sequential(&variable.now) => {
                steps.collection(variable, is_wanted)
            }
            _ => steps.selection(variable, is_wanted),
        }
    }
}

/// What is left of a list or a queue is the end of what it was.
fn rest_of_cursor(index: &Index, found: &mut Formulas) {
    let Some(Variable { now, first, .. }) = &index.cursor else { return };
    let (binder, element) = (new_index(), Local::fresh("x", element_type(now)));
    let at = &variable(&binder);
    let is_same = equal(&get(now, at), &get(first, &plus(&index.now, at)));
    found.add(at_most(&length(now), &length(first)), true);
    found.add(Range { low: int(0), high: length(now) }.each(&binder, &is_same), true);
    let [left, whole] = [now, first].map(|list| member(&variable(&element), list));
    found.add(quantified(true, &[element], implies(&left, &whole)), false);
}

struct Steps<'a> {
    repetition: &'a Repetition<'a>,
    index: &'a Index,
    range: Range,
    /// The index of an earlier step.
    binder: Local,
    found: &'a mut Formulas,
}

impl Steps<'_> {
    fn earlier(&self, term: &Term) -> Option<Term> {
        self.repetition.in_step(term, self.index, &variable(&self.binder))
    }

    fn sum(&mut self, now: &Term, first: &Term, next: &Term, is_wanted: bool) {
        let Some(added) = map_branches(next, &|value| Some(minus(value, now))) else { return };
        let amounts: Option<Vec<_>> = branches(&added).iter().map(|it| as_int(it.1)).collect();
        let count = self.index.count();
        if let Some(amounts) = amounts.filter(|amounts| amounts.len() > 1) {
            let extreme =
                |amount: Option<&i128>| plus(first, &times(&int(*amount.unwrap_or(&0)), &count));
            self.found.add(at_most(&extreme(amounts.iter().min()), now), is_wanted);
            self.found.add(at_most(now, &extreme(amounts.iter().max())), is_wanted);
        }
        let Some(added) = self.earlier(&added) else { return };
        let Range { low, high } = &self.range;
        let over = |theory, name, body| {
            call(theory, name, &[&lambda(&self.binder, body), low, high], Type::Int)
        };
        let counted = map_branches(&added, &|it| {
            as_int(it).filter(|it| (0..=1).contains(it)).map(|it| truth(it == 1))
        });
        let (total, is_likely) = match counted {
            _ if !added.mentions(&self.binder) => (times(&added, &count), true),
            Some(test) => (over("NumOf", "numof", test), is_wanted),
            None => (over("Sum", "sum", added), is_wanted),
        };
        self.found.add(equal(now, &plus(first, &total)), is_likely);
    }

    /// A variable that is left alone or replaced, as a maximum is.
    fn selection(&mut self, Variable { now, first, next }: &Variable, is_wanted: bool) {
        let mut values = branches(next);
        values.retain(|(_, value)| *value != now);
        let [(test, value)] = &values[..] else { return };
        let Some(earlier) = self.earlier(value) else { return };
        let passed = self.earlier(test).unwrap_or_else(|| truth(true));
        let chosen = self.range.some(&self.binder, &and(&passed, &equal(now, &earlier)));
        let is_position = **value == self.index.now;
        self.found.add(or(&equal(now, first), &chosen), is_wanted);
        if is_position {
            self.found.add(or(&equal(now, first), &self.range.holds(now)), true);
        }
        if as_bool(&passed).is_none() {
            let none = self.range.each(&self.binder, &not(&passed));
            self.found.add(or(&and(&equal(now, first), &none), &chosen), is_wanted);
        }
        let Some((low, _, high)) = order(test).filter(|_| !is_position) else { return };
        let rises = low == now;
        if rises || high == now {
            let beyond =
                |other: &Term| if rises { at_most(other, now) } else { at_most(now, other) };
            self.found.add(beyond(first), true);
            self.found.add(self.range.each(&self.binder, &beyond(&earlier)), is_wanted);
        }
    }

    /// A flag that stays as it is once it has turned.
    fn flag(&mut self, Variable { now, first, next }: &Variable, is_wanted: bool) {
        for last in [true, false] {
            let is = |term: &Term| equal(term, &truth(last));
            if as_bool(&with(next, now, &truth(last))) == Some(last)
                && let Some(turns) = self.earlier(&is(&with(next, now, &truth(!last))))
            {
                let turned = or(&is(first), &self.range.some(&self.binder, &turns));
                self.found.add(equal(&is(now), &turned), is_wanted);
                if !self.index.is_exact {
                    let is_here = with(&turns, &variable(&self.binder), &self.index.now);
                    let is_inside =
                        all(self.repetition.guards.iter().filter(|it| order(it).is_some()));
                    self.found.add(implies(&is(now), &and(&is_inside, &is_here)), true);
                    self.found.add(self.range.each(&self.binder, &not(&turns)), true);
                }
            }
        }
    }

    /// A list, a sequence or a set that gains at most one element in a step.
    fn collection(&mut self, Variable { now, first, next }: &Variable, is_wanted: bool) {
        let mut values = branches(next);
        values.retain(|(_, value)| *value != now);
        let [(test, value)] = &values[..] else { return };
        let Some((added, is_in_front)) = addition(value, now) else { return };
        if is_sequential(now)
            && let Some(lengths) = map_branches(next, &|value| Some(length(value)))
        {
            self.sum(&length(now), &length(first), &lengths, is_wanted);
        }
        if let Some((test, added)) = self.earlier(test).zip(self.earlier(added)) {
            let binder = Local::fresh("x", element_type(now));
            let element = &variable(&binder);
            let is_added = self.range.some(&self.binder, &and(&test, &equal(element, &added)));
            let same = equal(&member(element, now), &or(&member(element, first), &is_added));
            self.found.add(quantified(true, &[binder], same), is_wanted && !is_sequential(now));
        }
        if !is_sequential(now) {
            return;
        }
        if let Some(kept) = self.of_elements(test, added) {
            let first = sequence(first);
            let whole =
                if is_in_front { append(&reverse(&kept), &first) } else { append(&first, &kept) };
            self.found.add(equal(&sequence(now), &whole), is_wanted);
        } else if as_bool(test) == Some(true) {
            let (at, direction) = (variable(&self.binder), int(self.index.direction()));
            let (position, step) = match is_in_front {
                true => (at.clone(), minus(&self.index.now, &times(&direction, &shifted(&at, 1)))),
                false => {
                    (plus(&length(first), &at), plus(&self.index.first, &times(&direction, &at)))
                }
            };
            if let Some(added) = self.earlier(added).map(|it| with(&it, &at, &step)) {
                let range = Range { low: int(0), high: self.index.count() };
                self.found
                    .add(range.each(&self.binder, &equal(&get(now, &position), &added)), true);
            }
        }
    }

    /// The visited elements that pass `test`, each turned into `added`.
    fn of_elements(&self, test: &Term, added: &Term) -> Option<Term> {
        let traversal = self.repetition.traversal.as_ref()?;
        let function = |body: &Term| {
            let binder = Local::fresh("x", traversal.element.ty.clone());
            let body = with(body, &traversal.element, &variable(&binder));
            (!self.repetition.varies(&body)).then(|| lambda(&binder, body))
        };
        let mut kept = traversal.visited.clone();
        if as_bool(test).is_none() {
            kept = call("SeqFilter", "filter", &[&function(test)?, &kept], kept.ty.clone());
        }
        if *added != traversal.element {
            kept = call("SeqMap", "map", &[&function(added)?, &kept], Type::seq(added.ty.clone()));
        }
        Some(kept)
    }
}

/// The element that `value` adds to `before`, and whether it goes in front.
fn addition<'t>(value: &'t Term, before: &Term) -> Option<(&'t Term, bool)> {
    let fronts = [("List", "Cons"), ("Seq", "cons"), ("Fset", "add")];
    if let Some([added, rest]) =
        fronts.iter().find_map(|(theory, name)| called(value, theory, name))
    {
        return (rest == before).then_some((added, true));
    } else if let Some([rest, added]) = called(value, "Seq", "snoc") {
        return (rest == before).then_some((added, false));
    }
    let [rest, back] = called(value, "List", "append")? else { return None };
    let [added, end] = called(back, "List", "Cons")? else { return None };
    (rest == before && is_constant(end)).then_some((added, false))
}

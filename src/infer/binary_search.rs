//! Guesses for a search that cuts a range at some position, as a binary search does.

use super::Formulas;
use super::linear::distance;
use super::repetition::{Repetition, Variable};
use super::simplify::order;
use super::terms::*;
use super::visit::{branches, subterms, with};
use crate::core::*;

/// What a test says of the element at the cut, it says of all that is cut off.
pub fn guess(repetition: &Repetition, found: &mut Formulas) {
    let variable = |term: &Term| repetition.variables.iter().find(|it| it.now == *term);
    for (low, _, high) in repetition.guards.iter().filter_map(order) {
        if let Some((low, high)) = variable(low).zip(variable(high)) {
            cut_off(repetition, low, true, found);
            cut_off(repetition, high, false, found);
        }
    }
}

fn cut_off(repetition: &Repetition, end: &Variable, is_low: bool, found: &mut Formulas) {
    for (test, value) in branches(&end.next) {
        let tests = test.conjuncts().into_iter().chain(&repetition.guards);
        for test in tests.filter(|_| distance(value, &end.now).is_none()) {
            let read = subterms(test).into_iter().find_map(|part| {
                let [whole, cut] = called(part, "Seq", "get")? else { return None };
                Some((whole, cut, distance(cut, value)?))
            });
            let Some((whole, cut, offset)) = read else { continue };
            let range = match is_low {
                true => Range { low: end.first.clone(), high: shifted(&end.now, offset + 1) },
                false => Range { low: shifted(&end.now, offset), high: length(whole) },
            };
            let binder = new_index();
            let claim = with(test, &get(whole, cut), &get(whole, &variable(&binder)));
            if !repetition.varies(&claim) {
                found.add(range.each(&binder, &claim), true);
            }
        }
    }
}

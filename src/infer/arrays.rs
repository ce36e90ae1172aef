//! Guesses about an array that a repetition writes: what is done, and what is not yet touched.

use super::Formulas;
use super::linear::{Linear, distance};
use super::progress::Index;
use super::repetition::{Repetition, Variable};
use super::terms::*;
use super::visit::{branches, map_branches, replaced, rewritten, with};
use crate::core::Term;

/// The positions at which a step may write the array.
pub fn writes(array: &Variable) -> Vec<&Term> {
    let mut positions = Vec::new();
    let mut pending = vec![&array.next];
    while let Some(value) = pending.pop() {
        for (_, value) in branches(value) {
            if let Some([inner, position, _]) = called(value, "Seq", "set") {
                pending.push(inner);
                positions.extend(Some(position).filter(|it| !positions.contains(it)));
            }
        }
    }
    positions
}

/// A position that moves with an index, and that index.
pub fn moving<'i>(position: &Term, indices: &'i [Index]) -> Option<(Index, &'i Index)> {
    indices.iter().find_map(|index| {
        let factor = Linear::of(position).factor_of(&index.now);
        let first = with(position, &index.now, &index.first);
        let (now, rises) = (position.clone(), index.rises == (factor > 0));
        (factor.abs() == 1)
            .then(|| (Index { now, first, rises, end: None, ..index.clone() }, index))
    })
}

pub fn guess(repetition: &Repetition, array: &Variable, found: &mut Formulas) {
    let Variable { now, first, next } = array;
    let indices = repetition.indices();
    let positions = writes(array).into_iter().map(|position| moving(position, &indices));
    let Some(positions) = positions.collect::<Option<Vec<_>>>().filter(|all| !all.is_empty())
    else {
        return;
    };
    let binder = new_index();
    let at = &variable(&binder);
    let is_kept = equal(&get(now, at), &get(first, at));
    let ranges: Vec<Range> = positions.iter().map(|(position, _)| position.behind()).collect();
    let (low, high) = (int(0), length(now));
    let mut starts = vec![low];
    let mut ordered: Vec<_> = positions.iter().zip(&ranges).collect();
    ordered.sort_by_key(|((position, _), _)| !position.rises);
    let mut ends: Vec<Term> = ordered.iter().map(|(_, range)| range.low.clone()).collect();
    starts.extend(ordered.iter().map(|(_, range)| range.high.clone()));
    ends.push(high);
    for (low, high) in starts.into_iter().zip(ends) {
        if repetition.named_alike(&low, &high) {
            continue;
        }
        found.add(Range { low, high }.each(&binder, &is_kept), true);
    }
    for ((position, index), range) in positions.iter().zip(&ranges).filter(|it| it.0.1.is_exact) {
        let Some(value) = map_branches(next, &|array| Some(get(array, &position.now))) else {
            continue;
        };
        // What lies behind has its final value, and the rest still has its first.
        let held = unknown(&now.ty);
        let value = rewritten(&value, &mut |part| {
            let [whole, read] = called(part, "Seq", "get")? else { return None };
            let is_behind =
                distance(read, &position.now).is_some_and(|it| it * position.direction() < 0);
            (whole == now).then(|| get(if is_behind { &held } else { first }, read))
        });
        let turn = position.direction() * index.direction();
        let step = plus(&index.first, &times(&int(turn), &minus(at, &position.first)));
        if let Some(value) = repetition.in_step(&value, index, &step) {
            found.add(range.each(&binder, &equal(&get(now, at), &with(&value, &held, now))), true);
        }
    }
}

impl Repetition<'_> {
    /// Whether two bounds are the same, given that an array keeps its length.
    fn named_alike(&self, one: &Term, other: &Term) -> bool {
        let arrays = self.variables.iter().filter(|it| !writes(it).is_empty());
        let pairs: Vec<_> = arrays.map(|it| (length(&it.now), length(&it.first))).collect();
        replaced(one, &pairs) == replaced(other, &pairs)
    }
}

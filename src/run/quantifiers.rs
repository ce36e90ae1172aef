//! Decides quantifiers, where all but finitely many values of a variable behave alike.
//!
//! The body is first evaluated with the variable *symbolic*: it stands for every value that differs
//! from all those that it is compared with and, for an integer, lies above them (and then below).
//! If that settles the body, only the values that it met, and the integers between its bounds, are
//! left to try. So `0 <= i < n -> …` and `mem x s -> …` are decided, and so is any other guard that
//! comes down to comparisons. If not, a few values are tried, and one instance may still decide.

use super::environment::Environment;
use super::integer::Integer;
use super::machine::Machine;
use super::outcome::{Result, Stop};
use super::symbolic::{Symbolic, Variable};
use super::value::{Shape, Value};
use crate::core::{CHAR, Local, SEQ, SET, STRING, Term, Type, TypeBody};
use std::cmp::Ordering;
use std::rc::Rc;

/// How many integers of a range are tried, from each end.
const MAX_RANGE: i64 = 5_000;

/// How many samples of a type are tried, and how deep they are.
const MAX_SAMPLES: usize = 16;
const SAMPLE_DEPTH: usize = 2;

pub enum Search {
    /// It binds the variables to an instance.
    Found(Environment),
    Absent,
    Undecided,
}

/// Some values of a variable.
#[derive(Default)]
struct Candidates {
    values: Vec<Value>,
    /// No other value can be an instance.
    are_all: bool,
}

impl Machine<'_> {
    /// Looks for values of `binders` for which `body` is `wanted`.
    pub(super) fn search(
        &mut self,
        binders: &[Local],
        body: &Term,
        wanted: bool,
        outer: &Environment,
    ) -> Result<Search> {
        let Some((binder, rest)) = binders.split_first() else {
            return Ok(match self.truth(body, outer)? {
                Some(truth) if truth == wanted => Search::Found(outer.clone()),
                Some(_) => Search::Absent,
                None => Search::Undecided,
            });
        };
        let mut attempt = |machine: &mut Self, value: Value| {
            machine.nested(|it| it.search(rest, body, wanted, &outer.with(binder, value)))
        };
        let Candidates { values, mut are_all } = self.candidates(&binder.ty, &mut attempt)?;
        for value in values {
            match attempt(self, value)? {
                Search::Absent => {}
                Search::Undecided => are_all = false,
                found => return Ok(found),
            }
        }
        Ok(if are_all { Search::Absent } else { Search::Undecided })
    }

    fn candidates(
        &mut self,
        ty: &Type,
        attempt: &mut dyn FnMut(&mut Self, Value) -> Result<Search>,
    ) -> Result<Candidates> {
        let mut probe = |machine: &mut Self, side| -> Result<_> {
            let variable = Rc::new(Variable { side, ..Variable::default() });
            let symbolic = Symbolic::of(&variable);
            let search = attempt(machine, Value::Symbolic(Rc::new(symbolic)))?;
            let (values, are_all) =
                (variable.differs_from.take(), matches!(search, Search::Absent));
            Ok((Candidates { values, are_all }, variable.bound.take()))
        };
        let (mut met, high) = probe(self, (*ty == Type::Int).then_some(Ordering::Greater))?;
        if *ty == Type::Int && (high.is_some() || !met.are_all) {
            let (below, low) = probe(self, Some(Ordering::Less))?;
            met.values.extend(below.values);
            met.are_all &= below.are_all;
            let margin = Integer::Small(if met.are_all { 0 } else { 8 });
            if let Some((low, high)) = low.clone().or(high.clone()).zip(high.or(low)) {
                met.add_range(low.minus(&margin), high.plus(&margin));
            }
        }
        if !met.are_all {
            let samples = self.samples(ty, SAMPLE_DEPTH)?;
            if samples.are_all {
                return Ok(samples);
            }
            met.values.extend(samples.values);
        }
        Ok(met)
    }

    /// Samples can refute it. They confirm it only on a small type.
    pub(super) fn is_pre_order(&mut self, compare: &Term, within: &Environment) -> Result<bool> {
        let Type::Arrow(_, domain, _) = &compare.ty else { return Err(Stop::unspecified()) };
        let compare = self.term(compare, within)?;
        if compare.is_standard_order() {
            return Ok(true);
        }
        let Candidates { values, are_all } = self.samples(domain, SAMPLE_DEPTH)?;
        let tried = &values[..values.len().min(MAX_SAMPLES)];
        let mut signs = Vec::new();
        for x in tried {
            let row = tried.iter().map(|y| self.sign(&compare, x, y));
            signs.push(row.collect::<Result<Vec<_>>>()?);
        }
        let all = || 0..tried.len();
        let obeys = |x: usize, y: usize| {
            let is_transitive = |z: usize| signs[y][z].is_gt() || signs[x][z].is_le();
            signs[x][y] == signs[y][x].reverse()
                && (signs[x][y].is_gt() || all().all(is_transitive))
        };
        match all().all(|x| all().all(|y| obeys(x, y))) {
            true if !are_all || tried.len() < values.len() => Err(Stop::unspecified()),
            answer => Ok(answer),
        }
    }

    /// Some small values of a type, or all of them.
    fn samples(&mut self, ty: &Type, depth: usize) -> Result<Candidates> {
        let some = |values| Ok(Candidates { values, are_all: false });
        let all = |values| Ok(Candidates { values, are_all: true });
        let (symbol, arguments) = match ty {
            // Generated inputs take a type variable to be `int`. Another value equals none of these.
            Type::Int | Type::Parameter(_) => {
                return some([0, 1, -1, 2, -2, 3, 4, 5, 7, 100].map(Value::int).into());
            }
            Type::Bool => return all([false, true].map(Value::Bool).into()),
            Type::Tuple(parts) => return self.sample_blocks(Shape::Tuple, parts, depth),
            _ if ty.is(&CHAR) => return all((0..=u8::MAX).map(Value::Char).collect()),
            _ if ty.is(&STRING) => return some(vec![self.string(b"")?, self.string(b"a")?]),
            _ if ty.is(&SEQ) => return some(vec![Value::Sequence(Rc::default())]),
            _ if ty.is(&SET) => return some(vec![Value::Sorted(Rc::default())]),
            Type::Named(symbol, arguments) => (symbol, arguments),
            _ => return some(Vec::new()),
        };
        let Ok(declaration) = self.linker.type_declaration(symbol) else { return some(Vec::new()) };
        let TypeBody::Variant(constructors) = &declaration.body else { return some(Vec::new()) };
        let mut found = Candidates { values: Vec::new(), are_all: true };
        for (constructor, parts) in constructors {
            if depth == 0 && !parts.is_empty() {
                found.are_all = false;
                continue;
            }
            let parts: Vec<_> = parts.iter().map(|part| part.instantiate(arguments)).collect();
            let shape = self.linker.constructor(constructor)?.0;
            let built = self.sample_blocks(shape, &parts, depth.saturating_sub(1))?;
            found.values.extend(built.values);
            found.are_all &= built.are_all;
        }
        Ok(found)
    }

    fn sample_blocks(&mut self, shape: Shape, parts: &[Type], depth: usize) -> Result<Candidates> {
        let (mut rows, mut are_all) = (vec![Vec::new()], true);
        for part in parts {
            let samples = self.nested(|machine| machine.samples(part, depth))?;
            are_all &= samples.are_all && rows.len() * samples.values.len() <= MAX_SAMPLES;
            let longer = samples.values.iter().flat_map(|last| {
                rows.iter().map(move |row: &Vec<Value>| [row, std::slice::from_ref(last)].concat())
            });
            rows = longer.take(MAX_SAMPLES).collect();
        }
        let values = rows.into_iter().map(|fields| self.block(shape.clone(), fields));
        Ok(Candidates { values: values.collect::<Result<_>>()?, are_all })
    }
}

impl Candidates {
    fn add_range(&mut self, low: Integer, high: Integer) {
        let from = |start: &Integer, offset| Value::Int(start.plus(&Integer::Small(offset)));
        let width = high.minus(&low).clamp(Integer::Small(-1), Integer::Small(MAX_RANGE));
        let width = width.small().unwrap_or(MAX_RANGE);
        self.values.extend((0..=width).map(|offset| from(&low, offset)));
        if width == MAX_RANGE {
            self.values.extend((-MAX_RANGE..=0).map(|offset| from(&high, offset)));
            self.are_all &= high.minus(&low) <= Integer::Small(2 * MAX_RANGE);
        }
    }
}

//! What is known at one point of a symbolic run, and the value of a term there.

use super::terms::*;
use super::visit::{subterms, with};
use crate::core::*;
use rustc_hash::FxHashMap;

/// A value with more nodes than this is forgotten, since each branching can double it.
const LARGEST_VALUE: usize = 300;
/// Predicates that are unfolded within each other multiply their sizes.
const DEEPEST_UNFOLDING: usize = 3;
/// The most cases into which the conditionals of a result split a postcondition.
const MOST_CASES: usize = 12;

/// The value of each place that was written. Any other place holds `old place`.
#[derive(Clone, Default)]
pub struct Store(pub Vec<(Term, Term)>);

impl Store {
    pub fn written(&self, place: &Term) -> Option<&Term> {
        self.0.iter().find(|(known, _)| known == place).map(|(_, value)| value)
    }

    pub fn read(&self, place: &Term) -> Term {
        self.written(place).cloned().unwrap_or_else(|| old(place))
    }

    pub fn write(&mut self, place: &Term, value: Term) {
        match self.0.iter_mut().find(|(known, _)| known == place) {
            Some((_, known)) => *known = bounded(value),
            None => self.0.push((place.clone(), bounded(value))),
        }
    }
}

pub fn bounded(value: Term) -> Term {
    if subterms(&value).len() > LARGEST_VALUE { unknown(&value.ty) } else { value }
}

/// One conjunct of the path condition.
#[derive(Clone)]
pub struct PathFact {
    pub term: Term,
    /// It chose the way here, where other facts come from contracts.
    pub is_test: bool,
    /// Orders it among the events of the run.
    pub time: usize,
}

#[derive(Clone, Default)]
pub struct State {
    pub store: Store,
    pub path: Vec<PathFact>,
    /// No run gets here.
    pub is_dead: bool,
}

impl State {
    /// The state after a branching on `test`.
    pub fn merged(test: &Term, yes: State, no: State) -> State {
        if yes.is_dead || no.is_dead {
            return if yes.is_dead { no } else { yes };
        }
        let mut store = Store::default();
        for (place, _) in yes.store.0.iter().chain(&no.store.0) {
            if store.written(place).is_none() {
                store.write(place, choice(test, &yes.store.read(place), &no.store.read(place)));
            }
        }
        let shared = yes.path.iter().zip(&no.path).take_while(|(a, b)| a.time == b.time);
        State { store, path: shared.map(|(known, _)| known.clone()).collect(), is_dead: false }
    }

    pub fn tests_since(&self, time: usize) -> impl Iterator<Item = &Term> {
        self.path.iter().filter(move |it| it.is_test && it.time > time).map(|it| &it.term)
    }
}

/// The two states that a term can read.
#[derive(Clone, Copy)]
pub struct Moment<'s> {
    pub now: &'s Store,
    pub entry: &'s Store,
    pub is_past: bool,
    /// How many levels of the user's predicates are replaced by their definitions.
    pub unfoldings: usize,
}

impl<'s> Moment<'s> {
    pub fn new(now: &'s Store, entry: &'s Store) -> Moment<'s> {
        Moment { now, entry, is_past: false, unfoldings: 0 }
    }

    pub fn unfolding(self) -> Moment<'s> {
        Moment { unfoldings: DEEPEST_UNFOLDING, ..self }
    }
}

/// What never changes once it is learnt. A mutable value stands for its identity.
pub struct Values<'p> {
    pub program: &'p dyn Program,
    pub variables: FxHashMap<LocalId, Term>,
    /// The fields and models that cannot be assigned, of the values that calls returned.
    pub fields: Store,
}

impl Values<'_> {
    pub fn is_mutable(&self, ty: &Type) -> bool {
        ty.is_mutable(self.program.catalog())
    }

    pub fn of(&self, local: &Local) -> Term {
        self.variables.get(&local.id).cloned().unwrap_or_else(|| variable(local))
    }

    pub fn field(&self, record: &Term, field: &Symbol, ty: &Type, store: &Store) -> Term {
        let place = || node(TermKind::Field(record.clone(), field.clone()), ty.clone());
        match &*record.kind {
            TermKind::If(test, yes, no) => {
                choice(test, &self.field(yes, field, ty, store), &self.field(no, field, ty, store))
            }
            TermKind::Old(inner) if self.is_mutable(&inner.ty) && inner.as_local().is_some() => {
                self.field(inner, field, ty, &Store::default())
            }
            TermKind::Record(_) => place(),
            // A field that holds a mutable value is taken to hold the same one throughout.
            _ if self.program.catalog().is_mutable_field(field) && !self.is_mutable(ty) => {
                store.read(&place())
            }
            _ => self.fields.written(&place()).cloned().unwrap_or_else(place),
        }
    }

    pub fn term(&mut self, term: &Term, moment: Moment) -> Term {
        match &*term.kind {
            TermKind::Local(local) => self.of(local),
            TermKind::Old(inner) => {
                let value = self.term(inner, Moment { now: moment.entry, is_past: true, ..moment });
                self.in_the_past(value)
            }
            TermKind::Field(record, field) => {
                let record = self.term(record, moment);
                self.field(&record, field, &term.ty, moment.now)
            }
            TermKind::Let(bindings, body) => {
                for (local, value) in bindings {
                    let value = bounded(self.term(value, moment));
                    self.variables.insert(local.id, value);
                }
                self.term(body, moment)
            }
            TermKind::Match(value, cases) if matches!(&cases[..], [only] if only.guard.is_none()) =>
            {
                let value = self.term(value, moment);
                self.destructure(&cases[0].pattern, &value, moment.now);
                self.term(&cases[0].body, moment)
            }
            TermKind::Call(symbol, arguments) => {
                if let Some(unfolded) = self.unfolded(symbol, arguments, moment) {
                    return unfolded;
                }
                let argument = |argument| match self.term(argument, moment) {
                    value if moment.is_past => self.in_the_past(value),
                    value => value,
                };
                let arguments = arguments.iter().map(argument).collect();
                node(TermKind::Call(symbol.clone(), arguments), term.ty.clone())
            }
            TermKind::Primitive(Primitive::Equal, sides) if sides[0].ty.is(&ARRAY) => {
                let (field, ty) =
                    (Symbol::theory("Array", "elts"), Type::seq(element_type(&sides[0])));
                let [left, right] = [0, 1].map(|side| {
                    let array = self.term(&sides[side], moment);
                    self.field(&array, &field, &ty, moment.now)
                });
                equal(&left, &right)
            }
            kind => {
                let mut copy = Term::new(kind.clone(), term.ty.clone(), Default::default());
                copy.children_mut(&mut |child| *child = self.term(child, moment));
                node(*copy.kind, copy.ty)
            }
        }
    }

    fn in_the_past(&self, value: Term) -> Term {
        if value.as_local().is_some() && self.is_mutable(&value.ty) { old(&value) } else { value }
    }

    fn unfolded(&mut self, symbol: &Symbol, arguments: &[Term], moment: Moment) -> Option<Term> {
        let unfoldings = moment.unfoldings.checked_sub(1)?;
        let predicate = self.program.function(symbol).filter(|it| it.role == Role::Logic)?;
        let Definition { parameters, result, .. } = &predicate.definition;
        let is_own = |part: &Term| matches!(&*part.kind, TermKind::Call(it, _) if it == symbol);
        let body = predicate.definition.logical_body().filter(|body| !body.contains(&is_own))?;
        if result.ty != Type::Bool || !matches!(symbol.home, Home::Section { .. }) {
            return None;
        }
        let types = parameters.iter().map(|it| &it.ty).zip(arguments.iter().map(|it| &it.ty));
        let pairs: Vec<_> = parameters.iter().zip(arguments).collect();
        let body = body.transplant(&instance(types, predicate.generics), &pairs, body.span);
        Some(self.term(&body, Moment { unfoldings, ..moment }))
    }

    /// Gives the variables of `pattern` their values, and says when it matches.
    pub fn destructure(&mut self, pattern: &Pattern, value: &Term, store: &Store) -> Term {
        let mut each = |this: &mut Self, parts: Vec<(&Pattern, Term)>| {
            let tests: Vec<_> = parts.iter().map(|(p, v)| this.destructure(p, v, store)).collect();
            all(&tests)
        };
        let each = &mut each;
        match &*pattern.kind {
            PatternKind::Any => truth(true),
            PatternKind::Bind(local, inner) => {
                self.variables.insert(local.id, value.clone());
                self.destructure(inner, value, store)
            }
            PatternKind::Literal(literal) => {
                equal(value, &node(TermKind::Literal(literal.clone()), value.ty.clone()))
            }
            PatternKind::CharRange(low, high) => {
                let code = call("Char", "code", &[value], Type::Int);
                Range { low: int((*low).into()), high: int(i128::from(*high) + 1) }.holds(&code)
            }
            PatternKind::Tuple(parts) => each(
                self,
                parts.iter().enumerate().map(|(at, p)| (p, component(value, at))).collect(),
            ),
            PatternKind::Record(fields) => {
                let parts =
                    fields.iter().map(|(name, p)| (p, self.field(value, name, &p.ty, store)));
                let parts = parts.collect();
                each(self, parts)
            }
            PatternKind::Or(left, right) => {
                let right = self.destructure(right, value, store);
                or(&self.destructure(left, value, store), &right)
            }
            PatternKind::Construct(constructor, parts) => {
                let is = |symbol| {
                    equal(value, &node(TermKind::Construct(symbol, vec![]), value.ty.clone()))
                };
                let part =
                    |theory, name, part: &Pattern| call(theory, name, &[value], part.ty.clone());
                let (test, values) = match &parts[..] {
                    [] => (is(constructor.clone()), Vec::new()),
                    [head, tail] if value.ty.is(&LIST) => (
                        not(&is(Symbol::theory("List", "Nil"))),
                        vec![part("List", "hd", head), part("List", "tl", tail)],
                    ),
                    [content] if value.ty.is(&OPTION) => (
                        not(&is(Symbol::theory("Option", "None"))),
                        vec![part("Option", "get", content)],
                    ),
                    _ => (unknown(&Type::Bool), parts.iter().map(|it| unknown(&it.ty)).collect()),
                };
                and(&test, &each(self, parts.iter().zip(values).collect()))
            }
        }
    }
}

/// Takes apart the conditionals at the top of a value and of the places: each case has its tests.
pub fn split_cases(value: Term, store: Store) -> Vec<(Vec<Term>, Term, Store)> {
    fn test_of(value: &Term) -> Option<&Term> {
        match &*value.kind {
            TermKind::If(test, ..) => Some(test),
            TermKind::Tuple(parts) => parts.iter().find_map(test_of),
            _ => None,
        }
    }
    let (mut pending, mut done) = (vec![(Vec::new(), value, store)], Vec::new());
    while let Some((tests, value, store)) = pending.pop() {
        let test = [&value].into_iter().chain(store.0.iter().map(|it| &it.1)).find_map(test_of);
        let Some(test) = test.filter(|_| pending.len() + done.len() + 2 <= MOST_CASES) else {
            done.push((tests, value, store));
            continue;
        };
        for outcome in [false, true] {
            let decide = |term: &Term| with(term, test, &truth(outcome));
            let places = store.0.iter().map(|(place, value)| (place.clone(), decide(value)));
            let known = if outcome { test.clone() } else { not(test) };
            pending.push((
                [&tests[..], &[known]].concat(),
                decide(&value),
                Store(places.collect()),
            ));
        }
    }
    done
}

//! Runs a function on symbols, to learn what each loop starts from, does and must achieve.
//!
//! It ignores aliases and much else. That is harmless, because all that comes of it is a guess.

use super::repetition::{Goal, Repetition};
use super::state::{Moment, PathFact, State, Store, Values, bounded, split_cases};
use super::terms::*;
use crate::core::*;
use rustc_hash::FxHashMap;

pub struct Execution<'c> {
    pub values: Values<'c>,
    pub state: State,
    /// The variables that a clause here could mention, the innermost last.
    pub scope: Vec<Local>,
    /// By their start.
    pub repetitions: Vec<Repetition<'c>>,
    /// Those that are under way, the innermost last.
    pub active: Vec<usize>,
    pub goals: Vec<Goal>,
    pub local_functions: FxHashMap<LocalId, LocalFunction<'c>>,
    /// The exceptions that no handler has caught yet.
    pub raised: Vec<Raised>,
    /// Every place that was written, in order.
    pub writes: Vec<Term>,
    time: usize,
}

#[derive(Clone)]
pub struct LocalFunction<'c> {
    pub name: &'c Local,
    pub definition: &'c Definition,
    pub group: &'c Code,
    pub scope: Vec<Local>,
    /// The repetitions around its definition.
    pub around: Vec<usize>,
    pub is_started: bool,
}

pub struct Raised {
    pub exception: Symbol,
    pub payload: Option<Term>,
    pub state: State,
}

impl<'c> Execution<'c> {
    pub fn of(definition: &'c Definition, program: &'c dyn Program) -> Execution<'c> {
        let (variables, fields, state, local_functions) = Default::default();
        let mut run = Execution {
            values: Values { program, variables, fields },
            state,
            scope: definition.parameters.clone(),
            repetitions: Vec::new(),
            active: Vec::new(),
            goals: Vec::new(),
            local_functions,
            raised: Vec::new(),
            writes: Vec::new(),
            time: 0,
        };
        run.body(definition, &Store::default());
        run
    }

    /// Runs a body between its clauses, and gives its result.
    pub fn body(&mut self, definition: &'c Definition, entry: &Store) -> Term {
        let Definition { contract, result, body, .. } = definition;
        for clause in contract.requires.iter().chain(&contract.checks) {
            let clause = self.values.term(clause, Moment::new(entry, entry));
            self.learn(&clause, false);
        }
        let earlier = self.raised.len();
        let value = body.as_ref().map_or_else(|| unknown(&result.ty), |body| self.code(body));
        let state = self.state.clone();
        self.add_exit_goals(&contract.ensures, Some((result, &value)), &state, entry, None);
        let raised = self.raised.split_off(earlier);
        for Raised { exception, payload, state } in &raised {
            for listed in contract.raises.iter().filter(|it| it.exception == *exception) {
                let named = listed.payload.as_ref().zip(payload.as_ref());
                self.add_exit_goals(&listed.conditions, named, state, entry, Some(exception));
            }
        }
        self.raised.extend(raised);
        value
    }

    /// Notes that `clauses` must hold, once for each way that leads to `state`.
    fn add_exit_goals(
        &mut self,
        clauses: &[Term],
        named: Option<(&Local, &Term)>,
        state: &State,
        entry: &Store,
        exception: Option<&Symbol>,
    ) {
        if state.is_dead || clauses.is_empty() {
            return;
        }
        let value = named.map_or_else(|| truth(true), |(_, value)| value.clone());
        for (tests, value, store) in split_cases(value, state.store.clone()) {
            self.values.variables.extend(named.map(|(local, _)| (local.id, value)));
            let mut state = state.clone();
            state.path.extend(tests.into_iter().map(|term| self.path_fact(term, true)));
            let moment = Moment::new(&store, entry);
            for clause in clauses {
                let plain = self.values.term(clause, moment);
                let unfolded = self.values.term(clause, moment.unfolding());
                let unfolded = (unfolded != plain).then_some(unfolded);
                for claim in [plain].into_iter().chain(unfolded) {
                    self.add_goal(&claim, &state, true, exception);
                }
            }
        }
    }

    pub fn add_goal(
        &mut self,
        claim: &Term,
        state: &State,
        is_final: bool,
        raises: Option<&Symbol>,
    ) {
        for claim in claim.conjuncts().into_iter().filter(|it| as_bool(it).is_none()) {
            let tests = state.path.iter().filter(|known| known.is_test).cloned().collect();
            let (claim, time, raises) = (claim.clone(), self.tick(), raises.cloned());
            self.goals.push(Goal { claim, tests, time, is_final, raises });
        }
    }

    pub fn tick(&mut self) -> usize {
        self.time += 1;
        self.time
    }

    fn path_fact(&mut self, term: Term, is_test: bool) -> PathFact {
        PathFact { term, is_test, time: self.tick() }
    }

    pub fn learn(&mut self, fact: &Term, is_test: bool) {
        for part in fact.conjuncts() {
            let known = self.path_fact(part.clone(), is_test);
            self.state.path.push(known);
        }
    }

    pub fn present(&mut self, term: &Term) -> Term {
        self.values.term(term, Moment::new(&self.state.store, &Store::default()))
    }

    pub fn bind(&mut self, local: &Local, value: Term) {
        self.values.variables.insert(local.id, bounded(value));
        self.scope.push(local.clone());
    }

    pub fn raise(&mut self, exception: &Symbol, payload: Option<Term>, state: State) {
        if !state.is_dead {
            self.raised.push(Raised { exception: exception.clone(), payload, state });
        }
    }

    pub fn all(&mut self, parts: &'c [Code]) -> Vec<Term> {
        parts.iter().map(|part| self.code(part)).collect()
    }

    pub fn code(&mut self, code: &'c Code) -> Term {
        let depth = self.scope.len();
        let value = self.value(code);
        self.scope.truncate(depth);
        value
    }

    fn value(&mut self, code: &'c Code) -> Term {
        let ty = &code.ty;
        let kind = match &*code.kind {
            CodeKind::Literal(literal) => TermKind::Literal(literal.clone()),
            CodeKind::Local(local) => return self.values.of(local),
            CodeKind::Logical(term) => return self.present(term),
            CodeKind::Call(symbol, arguments) => return self.call(symbol, arguments, ty),
            CodeKind::CallLocal(name, arguments) => return self.local_call(name, arguments, ty),
            CodeKind::Apply(head, arguments) => {
                TermKind::Apply(self.code(head), self.all(arguments))
            }
            CodeKind::Primitive(primitive, parts) => {
                TermKind::Primitive(*primitive, self.all(parts))
            }
            CodeKind::Construct(name, parts) => TermKind::Construct(name.clone(), self.all(parts)),
            CodeKind::Tuple(parts) => TermKind::Tuple(self.all(parts)),
            CodeKind::Lambda(parameters, body) if !body.contains(&super::sites::repeats) => {
                let before = self.state.clone();
                let body = self.code(body);
                self.state = before;
                TermKind::Lambda(parameters.clone(), body)
            }
            CodeKind::Lambda(..) | CodeKind::Array(_) | CodeKind::Consume { .. } => {
                return unknown(ty);
            }
            CodeKind::Record(fields) => {
                let fields: Vec<_> =
                    fields.iter().map(|(f, it)| (f.clone(), self.code(it))).collect();
                if !self.values.is_mutable(ty) {
                    return node(TermKind::Record(fields), ty.clone());
                }
                let record = unknown(ty);
                fields.into_iter().for_each(|(field, value)| self.assign(&record, &field, value));
                return record;
            }
            CodeKind::Field(record, field) => {
                let record = self.code(record);
                return self.values.field(&record, field, ty, &self.state.store);
            }
            CodeKind::SetField(record, field, value) => {
                let (record, value) = (self.code(record), self.code(value));
                self.assign(&record, field, value);
                TermKind::Tuple(Vec::new())
            }
            CodeKind::Let(bindings, body) => {
                let values: Vec<_> = bindings.iter().map(|(_, value)| self.code(value)).collect();
                bindings.iter().zip(values).for_each(|((local, _), value)| self.bind(local, value));
                return self.code(body);
            }
            CodeKind::Functions { functions, body, .. } => {
                for (name, definition) in functions {
                    let (scope, around) = (self.scope.clone(), self.active.clone());
                    let function = LocalFunction {
                        name,
                        definition,
                        group: code,
                        scope,
                        around,
                        is_started: false,
                    };
                    self.local_functions.insert(name.id, function);
                }
                return self.code(body);
            }
            CodeKind::If(test, yes, no) => {
                let test = self.code(test);
                return self.branch(&test, |this| this.code(yes), |this| this.code(no));
            }
            CodeKind::Connective(connective, left, right) => {
                let left = self.code(left);
                let goes_on = if *connective == Connective::Or { not(&left) } else { left.clone() };
                let mut value = truth(true);
                let run = |this: &mut Self| {
                    value = this.code(right);
                    truth(true)
                };
                self.branch(&goes_on, run, |_| truth(true));
                TermKind::Connective(*connective, left, value)
            }
            CodeKind::Match(value, cases) => {
                let value = self.code(value);
                return self.cases(&value, cases, ty);
            }
            CodeKind::Try { body, cases, handlers } => {
                return self.try_with(body, cases.as_deref(), handlers, ty);
            }
            CodeKind::Raise(exception, payload) => {
                let payload = payload.as_ref().map(|payload| self.code(payload));
                self.raise(exception, payload, self.state.clone());
                return self.leave(ty);
            }
            CodeKind::Reraise(_) | CodeKind::Unreachable => return self.leave(ty),
            CodeKind::LetException(_, body) => return self.code(body),
            CodeKind::Sequence(steps) => {
                return self.all(steps).pop().unwrap_or_else(|| unknown(ty));
            }
            CodeKind::Assert(condition) => {
                let condition = self.code(condition);
                self.add_goal(&condition, &self.state.clone(), true, None);
                self.learn(&condition, false);
                TermKind::Tuple(Vec::new())
            }
            CodeKind::While { .. } | CodeKind::For { .. } | CodeKind::Iterate(_) => {
                return self.repeat(code);
            }
        };
        node(kind, ty.clone())
    }

    fn leave(&mut self, ty: &Type) -> Term {
        self.state.is_dead = true;
        unknown(ty)
    }

    pub fn assign(&mut self, record: &Term, field: &Symbol, value: Term) {
        let place = record.field(field.clone(), value.ty.clone());
        let catalog = self.values.program.catalog();
        if catalog.is_mutable_field(field) && !self.values.is_mutable(&value.ty) {
            self.state.store.write(&place, value);
            self.writes.push(place);
        } else {
            self.values.fields.write(&place, value);
        }
    }

    fn branch(
        &mut self,
        test: &Term,
        yes: impl FnOnce(&mut Self) -> Term,
        no: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        let before = self.state.clone();
        self.learn(test, true);
        let first = yes(self);
        let after_first = std::mem::replace(&mut self.state, before);
        self.learn(&not(test), true);
        let second = no(self);
        self.join(test, first, after_first, second)
    }

    /// Merges an outcome into the present one, whose value is `second`.
    fn join(&mut self, test: &Term, first: Term, after_first: State, second: Term) -> Term {
        let value = match (after_first.is_dead, self.state.is_dead) {
            (true, _) => second,
            (_, true) => first,
            _ => bounded(choice(test, &first, &second)),
        };
        self.state = State::merged(test, after_first, std::mem::take(&mut self.state));
        value
    }

    fn cases(&mut self, value: &Term, cases: &'c [Case<Code>], ty: &Type) -> Term {
        let Some((case, others)) = cases.split_first() else { return self.leave(ty) };
        let depth = self.scope.len();
        let mut test = self.values.destructure(&case.pattern, value, &self.state.store);
        self.scope.extend(case.pattern.locals().into_iter().cloned());
        if let Some(guard) = &case.guard {
            test = and(&test, &self.code(guard));
        }
        if others.is_empty() {
            return self.code(&case.body);
        }
        let rest = |this: &mut Self| {
            this.scope.truncate(depth);
            this.cases(value, others, ty)
        };
        self.branch(&test, |this| this.code(&case.body), rest)
    }

    fn try_with(
        &mut self,
        body: &'c Code,
        cases: Option<&'c [Case<Code>]>,
        handlers: &'c [Handler],
        ty: &Type,
    ) -> Term {
        let (earlier, depth) = (self.raised.len(), self.scope.len());
        let mut value = self.code(body);
        let mut raised = self.raised.split_off(earlier);
        if let Some(cases) = cases {
            value = self.cases(&value, cases, ty);
        }
        for Handler { catches, case } in handlers {
            let is_caught = |it: &mut Raised| match catches {
                Catches::One(exception) => *exception == it.exception,
                Catches::All { .. } => true,
            };
            let caught: Vec<Raised> = raised.extract_if(.., is_caught).collect();
            let payload = match &caught[..] {
                [Raised { payload: Some(it), .. }] if it.ty == case.pattern.ty => it.clone(),
                _ => unknown(&case.pattern.ty),
            };
            let merge = |one, other| State::merged(&unknown(&Type::Bool), one, other);
            let Some(state) = caught.into_iter().map(|it| it.state).reduce(merge) else { continue };
            let normal = std::mem::replace(&mut self.state, state);
            self.scope.truncate(depth);
            let handled = self.cases(&payload, std::slice::from_ref(case), ty);
            value = self.join(&unknown(&Type::Bool), value, normal, handled);
        }
        self.raised.extend(raised);
        value
    }
}

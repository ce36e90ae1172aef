//! Loops and iterations in a symbolic run: one step from any state.

use super::execution::Execution;
use super::repetition::{Location, Repetition, Traversal, Variable};
use super::state::Store;
use super::terms::*;
use super::visit::{free_variables, map_branches, occurs};
use crate::core::*;

impl<'c> Execution<'c> {
    pub fn repeat(&mut self, code: &'c Code) -> Term {
        let places = self.written_in(code);
        let own = self.begin(code, None, self.active.clone());
        let mut accumulator = None;
        match &*code.kind {
            CodeKind::For { index, from, to, downward, .. } => {
                let (now, first) = (variable(index), self.code(from));
                let next = shifted(&now, if *downward { -1 } else { 1 });
                self.repetitions[own].last = Some(self.code(to));
                self.hold(own, index, Variable { now, first, next });
            }
            CodeKind::Iterate(iteration) => {
                accumulator = self.begin_traversal(own, iteration, code)
            }
            _ => {}
        }
        self.havoc(own, &places);
        let head = self.state.clone();
        let written = match &*code.kind {
            CodeKind::While { invariants, .. } | CodeKind::For { invariants, .. } => {
                &invariants[..]
            }
            CodeKind::Iterate(iteration) => &iteration.invariants,
            _ => &[],
        };
        let written: Vec<Term> = written.iter().map(|term| self.present(term)).collect();
        self.repetitions[own].written = written.iter().flat_map(Term::conjuncts).cloned().collect();
        if let (CodeKind::Iterate(iteration), Some(traversal)) =
            (&*code.kind, &self.repetitions[own].traversal)
        {
            let Traversal { visited, element, .. } = traversal;
            let (count, element) = (length(visited), element.clone());
            let visited = call("Seq", "snoc", &[visited, &element], visited.ty.clone());
            self.values.variables.insert(iteration.visited.id, visited);
            self.bind(&iteration.element, element);
            iteration.index.iter().for_each(|index| self.bind(index, count.clone()));
        }
        self.active.push(own);
        let answer = self.step(code);
        self.active.pop();
        let repetition = &mut self.repetitions[own];
        repetition.guards = self.state.tests_since(repetition.start).cloned().collect();
        for location in repetition.locations.iter_mut().filter(|it| it.name.as_local().is_none()) {
            location.value.next = self.state.store.read(&location.name);
        }
        self.state = head;
        let result = match (&*code.kind, accumulator) {
            (CodeKind::Iterate(iteration), Some(position)) => {
                self.end_traversal(own, position, iteration, &answer, &code.ty)
            }
            _ => unknown(&code.ty),
        };
        self.finish(own);
        result
    }

    fn step(&mut self, code: &'c Code) -> Term {
        match &*code.kind {
            CodeKind::While { condition, body, .. } => {
                let test = self.code(condition);
                self.learn(&test, true);
                self.code(body)
            }
            CodeKind::For { body, .. } => self.code(body),
            CodeKind::Iterate(iteration) => {
                let answer = self.code(&iteration.body);
                let iterator = self.values.program.iterator(&iteration.iterator);
                if let Some(Step::StopAt(stop)) = iterator.map(|iterator| iterator.step) {
                    self.learn(&equal(&answer, &truth(!stop)), true);
                }
                answer
            }
            _ => unknown(&code.ty),
        }
    }

    /// The places that a step writes, from a run of it that is then undone.
    fn written_in(&mut self, code: &'c Code) -> Vec<Term> {
        let (state, functions) = (self.state.clone(), self.local_functions.clone());
        let counts =
            [self.repetitions.len(), self.goals.len(), self.raised.len(), self.writes.len()];
        let calls: Vec<usize> = self.repetitions.iter().map(|it| it.calls.len()).collect();
        self.step(code);
        (self.state, self.local_functions) = (state, functions);
        self.repetitions.truncate(counts[0]);
        self.repetitions.iter_mut().zip(calls).for_each(|(it, count)| it.calls.truncate(count));
        self.goals.truncate(counts[1]);
        self.raised.truncate(counts[2]);
        let values: Vec<Term> = self.scope.iter().map(|local| self.values.of(local)).collect();
        let values = values.iter().chain(self.values.fields.0.iter().map(|(_, value)| value));
        let is_older = |local| values.clone().any(|value| value.mentions(local));
        let mut places = Vec::new();
        for place in &self.writes[counts[3]..] {
            if !places.contains(place) && free_variables(place).into_iter().all(is_older) {
                places.push(place.clone());
            }
        }
        places
    }

    pub fn begin(
        &mut self,
        code: &'c Code,
        function: Option<(&'c Local, &'c Definition)>,
        around: Vec<usize>,
    ) -> usize {
        let start = self.tick();
        self.repetitions.push(Repetition {
            code,
            function,
            lacks_invariant: super::sites::lacks_invariant(
                code,
                function.map(|it| it.1),
                self.values.program,
            ),
            start,
            end: start,
            around,
            locations: Vec::new(),
            variables: Vec::new(),
            constants: Vec::new(),
            guards: Vec::new(),
            last: None,
            traversal: None,
            facts: self.state.path.clone(),
            written: Vec::new(),
            store: Store::default(),
            names: Vec::new(),
            calls: Vec::new(),
            outcome: None,
        });
        self.repetitions.len() - 1
    }

    pub fn hold(&mut self, own: usize, local: &Local, value: Variable) {
        self.bind(local, value.now.clone());
        self.repetitions[own].locations.push(Location { name: variable(local), value });
    }

    /// Gives each of `places` any value, which makes this the start of any step.
    pub fn havoc(&mut self, own: usize, places: &[Term]) {
        let repetition = &mut self.repetitions[own];
        for place in places {
            let (now, first) = (unknown(&place.ty), self.state.store.read(place));
            self.state.store.write(place, now.clone());
            let value = Variable { next: now.clone(), now, first };
            repetition.locations.push(Location { name: place.clone(), value });
        }
        repetition.store = self.state.store.clone();
        repetition.names = self.scope.iter().map(|it| (it.clone(), self.values.of(it))).collect();
    }

    pub fn finish(&mut self, own: usize) {
        let mut variables = Vec::new();
        for location in &self.repetitions[own].locations {
            self.take_apart(location.value.clone(), 2, &mut variables);
        }
        self.repetitions[own].variables = variables;
        self.repetitions[own].end = self.tick();
    }

    fn take_apart(&self, whole: Variable, depth: usize, parts: &mut Vec<Variable>) {
        let each = |part: &dyn Fn(&Term) -> Term| Variable {
            now: part(&whole.now),
            first: part(&whole.first),
            next: part(&whole.next),
        };
        let fields = whole.now.ty.fields(self.values.program.catalog());
        match &whole.now.ty {
            _ if depth == 0 || self.values.is_mutable(&whole.now.ty) => parts.push(whole),
            Type::Tuple(types) => (0..types.len())
                .for_each(|at| self.take_apart(each(&|it| component(it, at)), depth - 1, parts)),
            _ if fields.is_empty() => parts.push(whole),
            _ => fields.iter().for_each(|(name, ty, _)| {
                let field = |it: &Term| self.values.field(it, name, ty, &self.state.store);
                self.take_apart(each(&field), depth - 1, parts)
            }),
        }
    }

    /// Gives the position of the accumulator among the locations.
    fn begin_traversal(
        &mut self,
        own: usize,
        iteration: &'c Iteration,
        whole: &Code,
    ) -> Option<usize> {
        let Iteration { collection, accumulated, visited: name, .. } = iteration;
        let iterator = self.values.program.iterator(&iteration.iterator)?;
        let types = iterator.instance(&collection.ty, &name.ty, &accumulated.ty, &whole.ty);
        let (collection, visited) = (self.code(collection), unknown(&name.ty));
        let stand_in = Local::fresh("collection", collection.ty.clone());
        self.values.variables.insert(stand_in.id, collection);
        let stand_in = variable(&stand_in);
        let pairs = [(&iterator.collection, &stand_in), (&iterator.visited, &visited)];
        let mut actual = |term: &Term| self.present(&term.transplant(&types, &pairs, term.span));
        let at_end: Vec<Term> = iterator.at_end.iter().map(&mut actual).collect();
        let source = at_end.iter().filter_map(Term::sides).find_map(|(left, right)| {
            (*left == visited || *left == to_set(&visited)).then(|| right.clone())
        });
        let count =
            iterator.measure.as_ref().map(actual).map(|left| plus(&left, &length(&visited)));
        let count = count.filter(|count| !occurs(&visited, count));
        let element = unknown(&iteration.element.ty);
        let empty = |ty: &Type| call("Seq", "empty", &[], ty.clone());
        let next = call("Seq", "snoc", &[&visited, &element], name.ty.clone());
        let first = match &iteration.initial {
            Some(initial) => self.code(initial),
            None => empty(&accumulated.ty),
        };
        self.hold(own, name, Variable { now: visited.clone(), first: empty(&name.ty), next });
        self.repetitions[own].traversal = Some(Traversal { visited, element, source, count });
        if matches!(iterator.step, Step::Ignore | Step::StopAt(_)) {
            return None;
        }
        let is_one_value = self.values.is_mutable(&accumulated.ty);
        let now = if is_one_value { first.clone() } else { unknown(&accumulated.ty) };
        self.hold(own, accumulated, Variable { next: now.clone(), now, first });
        Some(self.repetitions[own].locations.len() - 1)
    }

    /// Gives the result of the iteration.
    fn end_traversal(
        &mut self,
        own: usize,
        position: usize,
        iteration: &Iteration,
        answer: &Term,
        ty: &Type,
    ) -> Term {
        let Some(iterator) = self.values.program.iterator(&iteration.iterator) else {
            return unknown(ty);
        };
        let now = self.repetitions[own].locations[position].value.now.clone();
        let grown = |last: &Term| call("Seq", "snoc", &[&now, last], now.ty.clone());
        self.repetitions[own].locations[position].value.next = match iterator.step {
            Step::Append => grown(answer),
            Step::Keep => choice(answer, &grown(&self.values.of(&iteration.element)), &now),
            Step::KeepSome => {
                let kept = |answer: &Term| match called(answer, "Option", "None") {
                    Some(_) => Some(now.clone()),
                    None => called(answer, "Option", "Some")?.first().map(grown),
                };
                map_branches(answer, &kept).unwrap_or_else(|| unknown(&now.ty))
            }
            _ => answer.clone(),
        };
        if iterator.step == Step::Replace {
            return now;
        }
        let Iteration { collection, visited, accumulated, .. } = iteration;
        let types = iterator.instance(&collection.ty, &visited.ty, &accumulated.ty, ty);
        let mut finish: Definition = Definition::new(
            vec![iterator.accumulated.clone()],
            iterator.result.clone(),
            None,
            iterator.span,
        );
        finish.contract.ensures.clone_from(&iterator.ensures);
        self.by_contract(&finish, Some(&types), &[now], unknown(ty))
    }
}

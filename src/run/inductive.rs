//! Decides inductive predicates, by looking for a derivation from the conclusion back.

use super::claims::Statement;
use super::environment::Environment;
use super::linker::{Instance, Reference};
use super::machine::Machine;
use super::outcome::{Result, Stop, decided};
use super::quantifiers::Search;
use super::value::Value;
use crate::core::{Inductive, Local, Symbol, Term, TermKind};

/// How deep a derivation may be.
const MAX_DEPTH: usize = 24;

/// What is known of the variables of a case, once its conclusion is matched with the arguments.
struct Unifier {
    free: Vec<Local>,
    environment: Environment,
    equations: Vec<Term>,
}

impl Machine<'_> {
    pub(super) fn inductive(
        &mut self,
        predicate: &Inductive,
        arguments: Vec<Value>,
        instance: &Instance,
    ) -> Result<Value> {
        let whole = Value::new_block(super::value::Shape::Tuple, arguments.clone());
        if self.deciding.len() == MAX_DEPTH || !self.is_definite(&whole)? {
            return Err(Stop::unspecified());
        }
        let reference = Reference { symbol: predicate.symbol.clone(), instance: instance.clone() };
        // The shortest derivation of a fact does not use that fact.
        for (_, earlier) in self.deciding.clone().iter().filter(|(own, _)| *own == reference) {
            if decided(self.equal(earlier, &whole))? == Some(true) {
                return Ok(Value::Bool(false));
            }
        }
        self.deciding.push((reference, whole));
        let answer = self.any_case(predicate, &arguments, instance);
        self.deciding.pop();
        answer.map(Value::Bool)
    }

    fn any_case(&mut self, of: &Inductive, arguments: &[Value], within: &Instance) -> Result<bool> {
        let mut is_decided = true;
        for (_, case) in &of.cases {
            match decided(self.derives(case, &of.symbol, arguments, within))? {
                Some(true) => return Ok(true),
                answer => is_decided &= answer.is_some(),
            }
        }
        if is_decided { Ok(false) } else { Err(Stop::unspecified()) }
    }

    fn derives(
        &mut self,
        case: &Term,
        predicate: &Symbol,
        arguments: &[Value],
        instance: &Instance,
    ) -> Result<bool> {
        let Statement { binders, premises, conclusion } = Statement::of(case);
        let parts = match &*conclusion.kind {
            TermKind::Call(own, parts) if own == predicate => parts,
            _ => return Err(Stop::unspecified()),
        };
        let environment = Environment::new(instance);
        let mut unifier = Unifier { free: binders, environment, equations: Vec::new() };
        for (part, argument) in parts.iter().zip(arguments) {
            if !self.unify(part, argument, &mut unifier)? {
                return Ok(false);
            }
        }
        // The other premises come first, since they may leave few values for the variables.
        let is_use =
            |term: &Term| matches!(&*term.kind, TermKind::Call(own, _) if own == predicate);
        let mut premises: Vec<&Term> = premises.iter().flat_map(|it| it.conjuncts()).collect();
        premises.sort_by_key(|premise| premise.contains(&is_use));
        self.work(16 * premises.len())?;
        let all = unifier.equations.into_iter().chain(premises.into_iter().cloned());
        let body = Term::conjunction(all, case.span);
        match self.search(&unifier.free, &body, true, &unifier.environment)? {
            Search::Found(_) => Ok(true),
            Search::Absent => Ok(false),
            Search::Undecided => Err(Stop::unspecified()),
        }
    }

    /// Whether `term` can be `value`.
    fn unify(&mut self, term: &Term, value: &Value, unifier: &mut Unifier) -> Result<bool> {
        let parts = match &*term.kind {
            TermKind::Local(local) if unifier.free.contains(local) => {
                unifier.free.retain(|other| other != local);
                unifier.environment = unifier.environment.with(local, value.clone());
                return Ok(true);
            }
            TermKind::Construct(constructor, _)
                if value.block()?.position() != self.linker.constructor(constructor)?.1 =>
            {
                return Ok(false);
            }
            TermKind::Construct(_, parts) | TermKind::Tuple(parts) => parts,
            _ => {
                let given = Local::fresh("given", term.ty.clone());
                unifier.equations.push(term.clone().equal(Term::local(&given, term.span)));
                unifier.environment = unifier.environment.with(&given, value.clone());
                return Ok(true);
            }
        };
        for (position, part) in parts.iter().enumerate() {
            if !self.unify(part, &value.field(position)?, unifier)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

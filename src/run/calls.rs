//! Calls of global functions, local functions and function values, and the globals.

use super::contracts::Call;
use super::environment::Environment;
use super::input::Generated;
use super::linker::{Reference, no_body};
use super::machine::{Fidelity, Machine};
use super::outcome::{Outcome, Result, Stop};
use super::snapshot::Copies;
use super::value::{Function, LambdaBody, Otherwise, Value};
use crate::core::{self, Definition, Home, Local, Provenance, Role, Symbol};
use crate::source::Span;
use std::rc::Rc;

/// What a closure and the binding that it keeps alive take, in values.
const CLOSURE_SIZE: usize = 32;

#[derive(Clone)]
pub struct Global {
    pub value: Result<Value>,
    /// A copy of it as its initialiser left it, for an `old` that is older than that.
    pub initial: Value,
    can_change: bool,
}

impl Machine<'_> {
    /// Calls a global function on `arguments`.
    pub fn call(&mut self, symbol: &Symbol, arguments: Vec<Value>) -> Outcome {
        self.call_if(symbol, arguments, |_| Ok(()))
    }

    /// As [`Self::call`], and `admit` may stop it once its preconditions are checked.
    pub(super) fn call_if(
        &mut self,
        symbol: &Symbol,
        arguments: Vec<Value>,
        admit: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Outcome {
        let reference = self.linker.resolve(symbol, &Default::default());
        let run = |machine: &mut Self| {
            let function = machine.linker.function(&reference.symbol)?;
            let call = Call::global(&function, &reference, &arguments, function.definition.span);
            match machine.check_entry(&call) {
                Err(Stop::Failed(failure)) => return Ok(Outcome::Rejects(failure)),
                other => other?,
            }
            admit(machine)?;
            let body = |it: &mut Self, inner: &_| it.body(&function, &reference, &call, inner);
            machine.run_and_check_exit(&call, body).map(Outcome::Returns)
        };
        run(self).unwrap_or_else(Outcome::from)
    }

    /// What goes wrong in an initialiser is the outcome of the code that reads its global.
    pub(super) fn initialise_globals(&mut self) {
        let is_exact = self.options.fidelity != Fidelity::Loose;
        self.globals_are_uncertain = is_exact && self.linker.skips_code;
        for Reference { symbol, instance } in &self.linker.initialised {
            let _ =
                self.call_global(symbol, Vec::new(), &Environment::new(instance), Span::default());
            let global = self.globals.get(&self.linker.resolve(symbol, instance));
            self.globals_are_uncertain |= is_exact && global.is_none_or(|it| it.value.is_err());
        }
        self.is_stale = false;
    }

    pub(super) fn call_global(
        &mut self,
        symbol: &Symbol,
        arguments: Vec<Value>,
        caller: &Environment,
        place: Span,
    ) -> Result<Value> {
        if let Home::Theory(theory) = &symbol.home {
            return self.logically(|machine| machine.logical(theory, &symbol.name, &arguments));
        }
        let reference = self.linker.resolve(symbol, &caller.frame.instance);
        if let Some(predicate) = self.linker.inductive(&reference.symbol) {
            let instance = &caller.frame.instance;
            return self.logically(|machine| machine.inductive(predicate, arguments, instance));
        }
        let function = self.linker.function(&reference.symbol)?;
        let call = Call::global(&function, &reference, &arguments, place);
        let call = call.made_by(caller, "");
        let run = |machine: &mut Self| {
            machine.invoke(&call, |it, inner| it.body(&function, &reference, &call, inner))
        };
        if function.role == Role::Logic {
            self.logically(run)
        } else if arguments.is_empty() && function.provenance != Provenance::Library {
            self.global(&reference, run)
        } else {
            run(self)
        }
    }

    fn global(
        &mut self,
        reference: &Reference,
        initialise: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        if !self.globals.contains_key(reference) {
            // An initialiser is code that runs in the present, whoever asks first.
            let outer = (std::mem::take(&mut self.in_term), self.past.take());
            let value = initialise(self);
            (self.in_term, self.past) = outer;
            let initial = match &value {
                Ok(value) => self.copy(value, &mut Copies::default())?,
                Err(_) => Value::Unknown,
            };
            let can_change = value.as_ref().is_ok_and(Value::can_change);
            self.globals.insert(reference.clone(), Global { value, initial, can_change });
        }
        let Global { value, initial, can_change } = &self.globals[reference];
        if *can_change {
            self.is_stale = true;
            if self.globals_are_uncertain && !self.assigned.contains(reference) {
                let name = &reference.symbol.path;
                return Err(Stop::unknown(format!(
                    "top-level code that cannot be run may have changed `{name}`"
                )));
            }
        }
        match &self.past {
            Some(past) => Ok(past.globals.get(reference).unwrap_or(initial).clone()),
            None => value.clone(),
        }
    }

    fn body(
        &mut self,
        function: &core::Function,
        reference: &Reference,
        call: &Call,
        inner: &Environment,
    ) -> Result<Value> {
        match &function.definition.body {
            Some(body) if function.provenance == Provenance::Trusted => self.unchecked(body, inner),
            Some(body) => self.code(body, inner),
            None if function.provenance == Provenance::Library => self
                .native(reference, call.arguments)
                .map_err(|stop| stop.at(reference, call.place)),
            None => Err(no_body(&function.symbol)),
        }
    }

    pub(super) fn call_local(
        &mut self,
        name: &Local,
        arguments: Vec<Value>,
        caller: &Environment,
        place: Span,
    ) -> Result<Value> {
        let (definition, outer) = caller.function(name)?;
        let call =
            Call::new(definition, None, &arguments, &outer, place).made_by(caller, &name.name);
        self.invoke(&call, |machine, inner| machine.local_body(name, definition, inner))
    }

    fn local_body(&mut self, name: &Local, of: &Definition, inner: &Environment) -> Result<Value> {
        let missing = || Stop::unknown(format!("`{}` has no body to run", name.name));
        self.code(of.body.as_ref().ok_or_else(missing)?, inner)
    }

    pub(super) fn closure(
        &mut self,
        parameters: &[Local],
        body: LambdaBody,
        environment: &Environment,
    ) -> Result<Value> {
        self.allocate(CLOSURE_SIZE)?;
        Ok(Value::closure(parameters, body, environment))
    }

    /// Applies a function value to any number of arguments.
    pub(super) fn apply(&mut self, function: &Value, arguments: &[Value]) -> Result<Value> {
        let Some(first) = arguments.first() else { return Ok(function.clone()) };
        let (result, taken) = match &**function.function()? {
            Function::Closure { lambda, given, environment } => {
                let wanted = &lambda.parameters[*given..];
                let environment = environment.with_all(wanted, arguments.iter().cloned());
                if arguments.len() < wanted.len() {
                    let (lambda, given) = (lambda.clone(), given + arguments.len());
                    let partial = Function::Closure { lambda, given, environment };
                    return Ok(Value::Function(Rc::new(partial)));
                }
                let result = match &lambda.body {
                    LambdaBody::Code(body) => self.code(body, &environment),
                    LambdaBody::Term(body) => self.logically(|it| it.term(body, &environment)),
                };
                (result?, wanted.len())
            }
            Function::Finite { entries, otherwise } => {
                (self.look_up(first, entries, otherwise)?, 1)
            }
            Function::Generated(generated) => {
                (self.apply_generated(Generated::with(generated, first))?, 1)
            }
        };
        self.apply(&result, &arguments[taken..])
    }

    fn look_up(
        &mut self,
        argument: &Value,
        entries: &[(Value, Value)],
        otherwise: &Otherwise,
    ) -> Result<Value> {
        for (key, value) in entries {
            self.work(1)?;
            if self.equal(argument, key)? {
                return Ok(value.clone());
            }
        }
        match otherwise {
            Otherwise::Constant(value) => Ok(value.clone()),
            Otherwise::Ask(function) => {
                self.apply(&Value::Function(function.clone()), std::slice::from_ref(argument))
            }
        }
    }
}

//! The end of matching a structure against a signature.

use super::checker::Checker;
use super::guards::UnguardedFunctor;
use super::seal::{Kind, Purpose, Seal, State, named};
use super::templates::is_specified;
use crate::diagnostic::{Diagnostic, Result};
use crate::tree::{Representation, Symbol, Type};
use crate::typing::environment::Frame;
use crate::typing::scope::{Module, Scope, Slot, Target};

/// What tells one definition of a name from any other.
#[derive(PartialEq)]
pub enum Identity {
    Type(Type),
    Symbol(Symbol),
    Primitive(Target),
}

impl Checker<'_> {
    /// Meets what is left, and reports what matters.
    pub(super) fn close(&mut self, mut seal: Seal, module: &Slot<Module>) -> Seal {
        let scope = match module {
            Ok(Module::Structure(scope)) => (**scope).clone(),
            Err(cause) => Scope::unreadable(cause.clone()),
            Ok(_) => Scope::default(),
        };
        let outer = std::mem::replace(&mut self.structure_start, self.frames.len());
        self.frames.push(Frame::Own(scope));
        for index in 0..seal.demands.len() {
            let failed = seal.demands[index].needs.iter().find_map(|need| {
                match &seal.demands[*need].state {
                    State::Failed(error) => Some(error.clone()),
                    _ => None,
                }
            });
            match (&seal.demands[index].state, failed) {
                (State::Pending | State::Met, Some(error)) => {
                    seal.demands[index].state = State::Failed(error)
                }
                (State::Pending, None) => self.meet(&mut seal, index, true),
                (State::Met, None) => {
                    if let Err(error) = self.still_met(&seal, index) {
                        seal.demands[index].state = State::Failed(error);
                    }
                }
                (State::Failed(_), _) => {}
            }
            if matches!(seal.demands[index].state, State::Met)
                && let Err(error) = self.check_crossings(&seal, index)
            {
                seal.demands[index].state = State::Failed(error);
            }
        }
        self.check_crossings_in_functors(&mut seal);
        self.report(&mut seal);
        if seal.promises_new() {
            self.find_changing_state(&mut seal);
        }
        self.require_inhabitants(&seal);
        self.refuse_shared_unspecified_values(&seal);
        self.meet_functors(&mut seal, module);
        if seal.is_implementation() {
            seal.show_read_globals(&self.store);
        }
        self.frames.truncate(self.structure_start);
        self.structure_start = outer;
        seal
    }

    /// A later `include` or pattern may have replaced what met a demand.
    fn still_met(&self, seal: &Seal, index: usize) -> Result<()> {
        let demand = &seal.demands[index];
        for symbol in named(&demand.declaration) {
            let Some(earlier) = seal.met_by.get(&symbol) else { continue };
            if self.identity(seal, &symbol, demand.kind).as_ref() != Some(earlier) {
                let message = format!(
                    "`{}` may be defined again after the definition that meets its signature.",
                    symbol.short_name()
                );
                return Err(Diagnostic::new(seal.site, message)
                    .help("Move the `include`, or whatever hides it, before that definition."));
            }
        }
        Ok(())
    }

    /// What tells the structure's present counterpart of `symbol` from any other.
    pub(super) fn identity(&self, seal: &Seal, symbol: &Symbol, kind: Kind) -> Option<Identity> {
        match kind {
            Kind::Type => Some(Identity::Type(self.type_counterpart(seal, symbol)?.ok()?.body)),
            Kind::Exception => self
                .counterpart(seal, symbol, |scope| &scope.constructors)?
                .ok()
                .map(Identity::Symbol),
            Kind::Value => {
                let value = self.counterpart(seal, symbol, |scope| &scope.values)?.ok()?;
                let symbol = value.symbol().cloned();
                Some(symbol.map_or(Identity::Primitive(value.renamed().target), Identity::Symbol))
            }
            Kind::Logic | Kind::Fact => None,
        }
    }

    fn report(&mut self, seal: &mut Seal) {
        for UnguardedFunctor { symbols, error, specified } in std::mem::take(&mut seal.unguarded) {
            let error = Diagnostic { span: self.place(error.span, seal.site), ..error };
            let cause = self.fail(error, specified);
            seal.findings.unusable.extend(symbols.into_iter().map(|it| (it, cause.clone())));
        }
        for demand in &seal.demands {
            let State::Failed(error) = &demand.state else { continue };
            let error = Diagnostic { span: self.place(error.span, seal.site), ..error.clone() };
            let used = match &seal.purpose {
                Purpose::Implementation => false,
                Purpose::Argument(used) => used
                    .as_ref()
                    .is_none_or(|used| demand.symbols.iter().any(|symbol| used.contains(symbol))),
            };
            let cause = self.fail(error, used || is_specified(&demand.declaration));
            for symbol in &demand.symbols {
                seal.findings.unusable.entry(symbol.clone()).or_insert(cause.clone());
            }
            for symbol in demand.symbols.iter().filter(|_| demand.kind == Kind::Type) {
                seal.findings.representations.insert(symbol.clone(), Representation::unknown());
            }
        }
    }
}

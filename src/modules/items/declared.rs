//! Values that are declared and not defined: `val` and `external`.

use crate::diagnostic::{Diagnostic, Result};
use crate::modules::checker::Checker;
use crate::syntax::ast::ValueDeclaration;
use crate::syntax::spec::{self, HeaderSlot};
use crate::tree::*;
use crate::typing::infer::{Meaning, Naming, header_arity};
use crate::typing::scope::{Target, Unusable, Value};

impl Checker<'_> {
    pub(super) fn declared_value(&mut self, written: &ValueDeclaration, annotated: bool) {
        let name = &written.name.text;
        let is_bare =
            written.contract.is_none() && !written.attributes.logic && !written.attributes.ghost;
        if is_bare && !self.in_signature() && !self.in_library() {
            return self.scope().add_value(name, Err(Unusable::External));
        }
        match self.declaration(written) {
            Ok((value, pure)) => {
                if !written.attributes.ghost {
                    self.scope().add_value(name, Ok(value.clone()));
                }
                if pure {
                    self.scope().add_logic(name, value);
                }
            }
            Err(error) => {
                let cause = self.fail(error, annotated);
                self.scope().add_value(name, Err(cause));
            }
        }
    }

    /// The value, and whether terms can call it.
    fn declaration(&mut self, written: &ValueDeclaration) -> Result<(Value, bool)> {
        let (span, contract) = (written.name.span, written.contract.as_ref());
        let pure = written.attributes.logic || contract.is_some_and(|contract| contract.pure);
        // OCaml lets only the same primitive meet a signature's `external`.
        let is_known = |target: &Target| {
            self.in_library()
                || (self.in_signature()
                    && contract.is_none()
                    && matches!(target, Target::Connective { .. }))
        };
        let primitive = written.primitive.as_deref().and_then(primitive).filter(is_known);
        let symbol = self.symbol(&written.name.text);
        let mut infer = self.infer_declaration();
        infer.in_term = written.attributes.ghost;
        let mut ty = infer.type_of(&written.ty)?;
        infer.in_term = true;
        infer.generalize(&ty);
        infer.settle(&mut ty, u32::MAX)?;
        let generics = infer.generics;
        if let Some(target) = primitive {
            return Ok((Value { target, ty, generics, general: None }, false));
        }
        let clause = contract.and_then(|contract| Some((contract, contract.iterator.as_ref()?)));
        let arity = contract.filter(|_| clause.is_none()).and_then(header_arity);
        let (parameters, result) = infer.types.arrows(&ty, arity.unwrap_or(usize::MAX));
        let (labels, locals): (Vec<Label>, Vec<Local>) =
            parameters.into_iter().map(|(label, ty)| (label, Local::fresh("param", ty))).unzip();
        let (arity, naming) = (locals.len(), Naming { labels, patterns: Vec::new() });
        let mut definition = Definition::new(locals, Local::fresh("result", result), None, span);
        let trusted =
            written.attributes.trusted || contract.is_some_and(|contract| contract.trusted);
        let provenance = if trusted { Provenance::Trusted } else { self.undefined_provenance() };
        if let Some(clause) = clause {
            let mut iterator =
                infer.declared_iterator(symbol.clone(), clause, &definition, &naming)?;
            infer.settle(&mut iterator, generics)?;
            self.declare_iterator(IteratorDeclaration { provenance, generics, ..iterator })?;
            return Ok((
                Value { target: Target::Iterator(symbol), ty, generics, general: None },
                false,
            ));
        }
        if let Some(contract) = contract {
            // With no header, a value goes by its own name.
            if arity == 0 && contract.header.is_none() {
                infer.locals.bind(&written.name.text, Meaning::Variable(definition.result.clone()));
            }
            infer.contract(contract, &mut definition, &naming)?;
        }
        let role = if pure { Role::Pure } else { Role::Program };
        // Nothing can call a ghost `val`, so nothing rests on it. But a constant's postcondition
        // is a fact without a call.
        let is_fact = arity == 0 && !definition.contract.ensures.is_empty();
        let is_idle = written.attributes.ghost && !pure && !is_fact;
        let provenance = if is_idle { Provenance::Inherited } else { provenance };
        let mut group = vec![Function::new(symbol.clone(), role, provenance, definition)];
        infer.settle_functions(&mut group)?;
        self.finish_verified(&mut group)?;
        if contract.is_some_and(has_ghost_slots) {
            let reason = Diagnostic::new(
                span,
                "This contract has ghost arguments or results, which OCaml code cannot pass.",
            );
            self.store.refuse(
                &symbol,
                reason.help("Use `forall` or `exists` in the contract, or a real parameter."),
            );
        }
        self.declare_functions(group);
        Ok((Value::function(&symbol, arity, ty, generics), pure))
    }
}

fn has_ghost_slots(contract: &spec::Contract) -> bool {
    let mut slots =
        contract.header.iter().flat_map(|header| header.arguments.iter().chain(&header.results));
    slots.any(|slot| matches!(slot, HeaderSlot::Ghost(..)))
}

/// What the library's `external` strings mean.
fn primitive(name: &str) -> Option<Target> {
    Some(Target::Primitive(match name {
        "%sequand" => {
            return Some(Target::Connective { connective: Connective::And, primitive: true });
        }
        "%sequor" => {
            return Some(Target::Connective { connective: Connective::Or, primitive: true });
        }
        "%raise" => return Some(Target::Raise),
        "%pipe" => return Some(Target::Apply { reversed: true, primitive: true }),
        "%apply" => return Some(Target::Apply { reversed: false, primitive: true }),
        "%add" => Primitive::Add,
        "%subtract" => Primitive::Subtract,
        "%multiply" => Primitive::Multiply,
        "%divide" => Primitive::Divide,
        "%modulo" => Primitive::Modulo,
        "%negate" => Primitive::Negate,
        "%not" => Primitive::Not,
        "%equal" => Primitive::Equal,
        "%less" => Primitive::Less,
        "%less_or_equal" => Primitive::LessOrEqual,
        "%greater" => Primitive::Greater,
        "%greater_or_equal" => Primitive::GreaterOrEqual,
        "%compare" => Primitive::Compare,
        "%same" => Primitive::PhysicallyEqual,
        _ => return None,
    }))
}

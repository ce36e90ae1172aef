//! The last step to the core: tells code from terms, and takes the effects out of operands.

mod code;
mod program;
mod terms;

pub use program::LoweredProgram;

use crate::core::{self, Code, CodeKind};
use crate::diagnostic::{Diagnostic, Result};
use crate::tree::*;
use code::Lowering;
use std::sync::Arc;
use terms::{named_terms, optional_term, term, terms};

/// Lowers a unit that has no errors. Its own errors are bugs of the earlier passes.
pub fn unit(unit: &Unit, catalog: &dyn Catalog) -> Result<core::Unit> {
    let section = |Section { name, follows, declarations }: &Section| {
        let declarations =
            declarations.iter().map(|it| declaration(it, catalog)).collect::<Result<_>>()?;
        Ok(Section { name: name.clone(), follows: follows.clone(), declarations })
    };
    Ok(Unit { sections: unit.sections.iter().map(section).collect::<Result<_>>()? })
}

fn declaration(declaration: &Declaration, catalog: &dyn Catalog) -> Result<core::Declaration> {
    Ok(match declaration {
        Declaration::Types(types) => {
            let lowered = types.iter().map(|declared| type_declaration(declared).map(Arc::new));
            Declaration::Types(lowered.collect::<Result<_>>()?)
        }
        Declaration::Exception(exception) => Declaration::Exception(exception.clone()),
        Declaration::Functions { recursive, functions } => {
            let lowered = functions.iter().filter_map(|it| function(it, catalog).transpose());
            Declaration::Functions {
                recursive: *recursive,
                functions: lowered.collect::<Result<_>>()?,
            }
        }
        Declaration::Inductive(inductive) => Declaration::Inductive(Arc::new(Inductive {
            symbol: inductive.symbol.clone(),
            generics: inductive.generics,
            parameters: inductive.parameters.clone(),
            cases: named_terms(&inductive.cases)?,
            compares: inductive.compares.clone(),
        })),
        Declaration::Fact(fact) => Declaration::Fact(Arc::new(Fact {
            symbol: fact.symbol.clone(),
            item: fact.item.clone(),
            statement: term(&fact.statement)?,
            provenance: fact.provenance,
            span: fact.span,
        })),
        Declaration::Iterator(declared) => Declaration::Iterator(Arc::new(iterator(declared)?)),
    })
}

/// `None` for a helper, which has been copied into its callers.
pub fn function(function: &Function, catalog: &dyn Catalog) -> Result<Option<Arc<core::Function>>> {
    let role = match &function.role {
        Role::Helper => return Ok(None),
        Role::Program => Role::Program,
        Role::Pure => Role::Pure,
        Role::Lemma => Role::Lemma,
        Role::Logic => Role::Logic,
        Role::Implements(implementation) => Role::Implements(Box::new(Implementation {
            iterator: implementation.iterator.clone(),
            consumer: implementation.consumer.clone(),
            collection: term(&implementation.collection)?,
            initial: implementation.initial.clone(),
            visited: implementation.visited.clone(),
            accumulated: implementation.accumulated.clone(),
        })),
    };
    let body = function.definition.body.as_ref().map(|body| match role {
        Role::Logic => Ok(Code::new(CodeKind::Logical(term(body)?), body.ty.clone(), body.span)),
        _ => Lowering::new(&function.role, catalog).body(body),
    });
    Ok(Some(Arc::new(Function {
        symbol: function.symbol.clone(),
        item: function.item.clone(),
        provenance: function.provenance,
        generics: function.generics,
        definition: Lowering::definition(&function.definition, body.transpose()?)?,
        boundary: function.boundary,
        is_gospel: function.is_gospel,
        general: function.general,
        role,
    })))
}

fn contract(contract: &Contract) -> Result<core::Contract> {
    let raises = |Raises { exception, payload, conditions, span }: &Raises| {
        Ok(Raises {
            exception: exception.clone(),
            payload: payload.clone(),
            conditions: terms(conditions)?,
            span: *span,
        })
    };
    Ok(Contract {
        written: contract.written,
        requires: terms(&contract.requires)?,
        checks: terms(&contract.checks)?,
        ensures: terms(&contract.ensures)?,
        raises: contract.raises.iter().map(raises).collect::<Result<_>>()?,
        modifies: contract.modifies.as_deref().map(terms).transpose()?,
        variant: terms(&contract.variant)?,
        diverges: contract.diverges,
        unreplaced: contract.unreplaced.clone(),
    })
}

fn type_declaration(declared: &TypeDeclaration) -> Result<core::TypeDeclaration> {
    Ok(TypeDeclaration {
        symbol: declared.symbol.clone(),
        arity: declared.arity,
        covariant: declared.covariant.clone(),
        body: declared.body.clone(),
        defined_models: declared.defined_models.clone(),
        invariants: terms(&declared.invariants)?,
        compares: declared.compares.clone(),
        is_compared: declared.is_compared,
        mutable: declared.mutable,
        representation: declared.representation.clone(),
        stands_for_global: declared.stands_for_global,
        provenance: declared.provenance,
        span: declared.span,
    })
}

fn iterator(declared: &IteratorDeclaration) -> Result<core::IteratorDeclaration> {
    Ok(IteratorDeclaration {
        symbol: declared.symbol.clone(),
        provenance: declared.provenance,
        generics: declared.generics,
        pattern: declared.pattern,
        step: declared.step,
        arguments: declared.arguments.clone(),
        consumer_arguments: declared.consumer_arguments.clone(),
        collection: declared.collection.clone(),
        visited: declared.visited.clone(),
        accumulated: declared.accumulated.clone(),
        result: declared.result.clone(),
        requires: terms(&declared.requires)?,
        permitted: term(&declared.permitted)?,
        complete: term(&declared.complete)?,
        ensures: terms(&declared.ensures)?,
        next: optional_term(&declared.next)?,
        measure: optional_term(&declared.measure)?,
        after_step: terms(&declared.after_step)?,
        at_end: terms(&declared.at_end)?,
        effects: declared.effects.clone(),
        span: declared.span,
    })
}

fn misplaced(expr: &Expr, place: &str) -> Diagnostic {
    Diagnostic::bug(expr.span, &format!("this has no meaning in {place} of the core"))
}

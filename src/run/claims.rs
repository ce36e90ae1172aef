//! Lemmas, axioms and the contracts of logical functions, taken apart so that they can be tested.

use super::outcome::GoalKind;
use crate::core::{Connective, Definition, Function, Local, Symbol, Term, TermKind, Type};

/// That the conclusions hold for all values of the binders that meet the premises.
pub struct Claim {
    pub binders: Vec<Local>,
    pub premises: Vec<Term>,
    pub conclusions: Vec<Term>,
    pub kind: GoalKind,
    pub owner: Symbol,
}

/// A formula, with the quantifiers and implications at its top taken apart.
pub(super) struct Statement<'t> {
    pub binders: Vec<Local>,
    pub premises: Vec<&'t Term>,
    pub conclusion: &'t Term,
}

impl<'t> Statement<'t> {
    pub fn of(formula: &'t Term) -> Statement<'t> {
        let mut statement =
            Statement { binders: Vec::new(), premises: Vec::new(), conclusion: formula };
        loop {
            statement.conclusion = match &*statement.conclusion.kind {
                TermKind::Quantifier { universal: true, binders, body } => {
                    statement.binders.extend(binders.iter().cloned());
                    body
                }
                TermKind::Connective(Connective::Implies, premise, rest) => {
                    statement.premises.push(premise);
                    rest
                }
                _ => return statement,
            }
        }
    }
}

impl Claim {
    pub fn of_formula(formula: &Term, owner: &Symbol) -> Claim {
        let Statement { binders, premises, conclusion } = Statement::of(formula);
        let (premises, conclusions) =
            (premises.into_iter().cloned().collect(), vec![conclusion.clone()]);
        Claim { binders, premises, conclusions, kind: GoalKind::Lemma, owner: owner.clone() }
    }

    /// That a logical function meets its contract.
    pub fn of_function(function: &Function) -> Claim {
        let Definition { parameters, result, contract, span, .. } = &function.definition;
        let arguments = parameters.iter().map(|it| Term::local(it, *span)).collect();
        let call = TermKind::Call(function.symbol.clone(), arguments);
        let call = Term::new(call, result.ty.clone(), *span);
        let conclusion = |clause: &Term| {
            let bound = TermKind::Let(vec![(result.clone(), call.clone())], clause.clone());
            Term::new(bound, Type::Bool, clause.span)
        };
        Claim {
            binders: parameters.clone(),
            premises: contract.requires.clone(),
            conclusions: contract.ensures.iter().map(conclusion).collect(),
            kind: GoalKind::Postcondition,
            owner: function.symbol.clone(),
        }
    }
}

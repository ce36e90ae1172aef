//! The functions of a signature which show that an abstract type has a value.
//!
//! The proof of ordinary code may rest on the bounds of run-time values. So such a function counts
//! only on arguments that can exist at run time.

use super::checker::Checker;
use super::seal::{Seal, State};
use super::writes::types_inside;
use crate::source::Span;
use crate::tree::*;

/// An integer or a length that is within every bound.
const SMALL: i128 = 1 << 53;

impl Checker<'_> {
    /// For each function that makes a `ty`, its parameters and when it returns, behind the signature.
    pub(super) fn producers(
        &self,
        seal: &Seal,
        declared: &TypeDeclaration,
        ty: &Type,
        span: Span,
    ) -> Vec<(Vec<Local>, Vec<Expr>)> {
        let met = seal.demands.iter().filter(|demand| matches!(demand.state, State::Met));
        let functions = met.flat_map(|demand| demand.declaration.functions());
        let producers = functions.filter(|function| {
            let Definition { result, contract, effects, .. } = &function.definition;
            matches!(function.role, Role::Program | Role::Pure)
                && function.provenance != Provenance::Inherited
                && !seal.findings.unusable.contains_key(&function.symbol)
                && result.ty == *ty
                && contract.raises.iter().all(speaks_of_arguments)
                && effects.writes.is_empty()
                && effects.reads.is_empty()
                && !contract.diverges
        });
        let way = |producer: &Function| {
            let Contract { requires, checks, raises, .. } = &producer.definition.contract;
            let excluded =
                raises.iter().map(|it| Expr::conjunction(it.conditions.clone(), span).negated());
            let conditions: Vec<Expr> =
                requires.iter().chain(checks).cloned().chain(excluded).collect();
            let mut way = (producer.definition.parameters.clone(), conditions);
            self.substitute(&mut way, &seal.substitution, span);
            // A constant has run, and a pure function is proved without bounds.
            if producer.role == Role::Program && !way.0.is_empty() {
                let sizes = seal.findings.effects.get(&producer.symbol).and_then(|it| it.sizes);
                let mut inside = way.0.iter().flat_map(|it| types_inside(&it.ty, &self.store));
                // The functor's argument may have no value of its type that is within the bounds.
                if sizes.is_some_and(|it| it.builds.min(it.measures) != SizeBound::None)
                    && inside.any(|it| {
                        self.store.type_declaration(&it).is_some_and(|it| is_parameter(&it))
                    })
                {
                    return None;
                }
                let doubtful = way.0.iter().filter(|parameter| {
                    way.1.iter().any(|it| it.mentions(parameter))
                        || !self.has_small_value(&parameter.ty)
                });
                let small = self.all_small(doubtful.map(|it| Expr::local(it, span)).collect())?;
                way.1.extend(small);
            }
            (way.1.is_empty() || producer.generics == declared.arity).then_some(way)
        };
        producers.filter_map(|producer| way(producer)).collect()
    }

    /// Whether some value of the type plainly exists at run time.
    fn has_small_value(&self, ty: &Type) -> bool {
        let inside = types_inside(ty, &self.store).into_iter();
        inside.filter_map(|it| self.store.type_declaration(&it)).all(|declared| {
            let is_open = !matches!(declared.body, TypeBody::Abstract(_));
            !matches!(declared.symbol.home, Home::Section { .. })
                || declared.provenance == Provenance::Library
                || is_parameter(&declared)
                || (is_open && declared.invariants.is_empty())
        })
    }

    fn all_small(&self, values: Vec<Expr>) -> Option<Vec<Expr>> {
        let each = values.iter().map(|value| self.smallness(value));
        Some(each.collect::<Option<Vec<_>>>()?.concat())
    }

    /// Terms which show that `value` exists at run time, if there are any that can.
    fn smallness(&self, value: &Expr) -> Option<Vec<Expr>> {
        let (ty, span) = (&value.ty, value.span);
        let call = |theory, name, arguments, ty| Expr::theory(theory, name, arguments, ty, span);
        let field = |symbol, ty| Expr::new(ExprKind::Field(value.clone(), symbol), ty, span);
        let is_small = |size| {
            Expr::primitive(Primitive::LessOrEqual, vec![size, Expr::int(SMALL, span)], span)
        };
        let sequence = |elements: &dyn Fn(Type) -> Expr, element: Type| {
            let elements = elements(Type::seq(element.clone()));
            let length = call("Seq", "length", vec![elements.clone()], Type::Int);
            let name = Local::fresh("element", element);
            let member = call("Seq", "mem", vec![Expr::local(&name, span), elements], Type::Bool);
            let each = self.smallness(&Expr::local(&name, span))?.into_iter().map(|small| {
                Expr::forall(vec![name.clone()], member.clone().connect(Connective::Implies, small))
            });
            Some(each.chain([is_small(length)]).collect())
        };
        match ty {
            Type::Int => Some(vec![is_small(call("Arith", "abs", vec![value.clone()], Type::Int))]),
            _ if !ty.holds_integer(&self.store)
                && ty.size_bound(&self.store) == SizeBound::None
                && self.has_small_value(ty) =>
            {
                Some(Vec::new())
            }
            Type::Tuple(types) => {
                let parts: Vec<Local> =
                    types.iter().map(|ty| Local::fresh("part", ty.clone())).collect();
                let kind = PatternKind::Tuple(parts.iter().map(Pattern::variable).collect());
                let small =
                    self.all_small(parts.iter().map(|it| Expr::local(it, span)).collect())?;
                let pattern = Pattern::new(kind, ty.clone());
                Some(vec![Expr::conjunction(small, span).under(pattern, value.clone())])
            }
            _ if ty.is(&STRING) => sequence(
                &|ty| call("String", "to_seq", vec![value.clone()], ty),
                Type::named(&CHAR, []),
            ),
            Type::Named(_, arguments) if ty.is(&LIST) => sequence(
                &|ty| call("ListSeq", "to_seq", vec![value.clone()], ty),
                arguments[0].clone(),
            ),
            Type::Named(_, arguments) if ty.is(&ARRAY) => {
                sequence(&|ty| field(Symbol::theory("Array", "elts"), ty), arguments[0].clone())
            }
            Type::Named(symbol, _) => {
                let declared = self.store.type_declaration(symbol)?;
                let inside = |part: &&Type| types_inside(part, &self.store).contains(symbol);
                if is_parameter(&declared) {
                    return Some(Vec::new());
                }
                let is_flat_record = matches!(declared.body, TypeBody::Record(_))
                    && !declared.parts().iter().any(inside);
                let fields = is_flat_record.then(|| ty.fields(&self.store))?.into_iter();
                self.all_small(fields.map(|(symbol, ty, _)| field(symbol, ty)).collect())
            }
            _ => None,
        }
    }
}

/// A proof learns a bound of such a value only from a function of the parameter, and so counts as
/// one that builds and measures.
fn is_parameter(declared: &TypeDeclaration) -> bool {
    declared.arity == 0 && declared.representation == Representation::of_parameter(&declared.symbol)
}

/// Whether the arguments alone tell when the exception cannot be raised.
fn speaks_of_arguments(raises: &Raises) -> bool {
    raises.conditions.iter().all(|condition| {
        !raises.payload.iter().any(|payload| condition.mentions(payload))
            && !condition.contains(&|part| matches!(*part.kind, ExprKind::Old(_)))
    })
}

//! Short ways to build and take apart the terms of guesses. None of them has a span.

use super::linear::Linear;
use super::simplify::simplified;
use crate::core::*;
use crate::source::Span;

pub fn node(kind: TermKind, ty: Type) -> Term {
    simplified(Term::new(kind, ty, Span::default()))
}

pub fn int(value: i128) -> Term {
    Term::int(value, Span::default())
}

pub fn truth(value: bool) -> Term {
    Term::bool(value, Span::default())
}

pub fn variable(local: &Local) -> Term {
    Term::local(local, Span::default())
}

/// A new variable, for a value that nothing is known of.
pub fn unknown(ty: &Type) -> Term {
    variable(&Local::fresh("unknown", ty.clone()))
}

pub fn call(theory: &str, name: &str, arguments: &[&Term], ty: Type) -> Term {
    let arguments = arguments.iter().map(|&argument| argument.clone()).collect();
    node(TermKind::Call(Symbol::theory(theory, name), arguments), ty)
}

/// The arguments, if `term` calls this function of the library.
pub fn called<'t>(term: &'t Term, theory: &str, name: &str) -> Option<&'t [Term]> {
    match &*term.kind {
        TermKind::Call(symbol, arguments) | TermKind::Construct(symbol, arguments) => {
            symbol.is(theory, name).then_some(arguments)
        }
        _ => None,
    }
}

pub fn operands(term: &Term, wanted: Primitive) -> Option<&[Term]> {
    match &*term.kind {
        TermKind::Primitive(primitive, operands) if *primitive == wanted => Some(operands),
        _ => None,
    }
}

pub fn joined(term: &Term, wanted: Connective) -> Option<(&Term, &Term)> {
    match &*term.kind {
        TermKind::Connective(connective, left, right) if *connective == wanted => {
            Some((left, right))
        }
        _ => None,
    }
}

pub fn as_bool(term: &Term) -> Option<bool> {
    match *term.kind {
        TermKind::Literal(Literal::Bool(value)) => Some(value),
        _ => None,
    }
}

pub fn as_int(term: &Term) -> Option<i128> {
    match *term.kind {
        TermKind::Literal(Literal::Int(value)) => Some(value),
        _ => None,
    }
}

/// A literal, or a constructor that holds nothing.
pub fn is_constant(term: &Term) -> bool {
    match &*term.kind {
        TermKind::Literal(_) => true,
        TermKind::Construct(_, parts) | TermKind::Tuple(parts) => parts.is_empty(),
        TermKind::Call(symbol, parts) => parts.is_empty() && symbol.name == "empty",
        _ => false,
    }
}

pub fn plus(left: &Term, right: &Term) -> Term {
    Linear::of(left).plus(&Linear::of(right), 1).term()
}

pub fn minus(left: &Term, right: &Term) -> Term {
    Linear::of(left).plus(&Linear::of(right), -1).term()
}

pub fn shifted(term: &Term, amount: i128) -> Term {
    plus(term, &int(amount))
}

pub fn times(left: &Term, right: &Term) -> Term {
    node(TermKind::Primitive(Primitive::Multiply, vec![left.clone(), right.clone()]), Type::Int)
}

pub fn compare(left: &Term, relation: Primitive, right: &Term) -> Term {
    node(TermKind::Primitive(relation, vec![left.clone(), right.clone()]), Type::Bool)
}

pub fn equal(left: &Term, right: &Term) -> Term {
    compare(left, Primitive::Equal, right)
}

pub fn at_most(left: &Term, right: &Term) -> Term {
    compare(left, Primitive::LessOrEqual, right)
}

pub fn below(left: &Term, right: &Term) -> Term {
    compare(left, Primitive::Less, right)
}

pub fn not(term: &Term) -> Term {
    node(TermKind::Primitive(Primitive::Not, vec![term.clone()]), Type::Bool)
}

pub fn connect(left: &Term, connective: Connective, right: &Term) -> Term {
    node(TermKind::Connective(connective, left.clone(), right.clone()), Type::Bool)
}

pub fn and(left: &Term, right: &Term) -> Term {
    connect(left, Connective::And, right)
}

pub fn or(left: &Term, right: &Term) -> Term {
    connect(left, Connective::Or, right)
}

pub fn implies(left: &Term, right: &Term) -> Term {
    connect(left, Connective::Implies, right)
}

pub fn all<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Term {
    terms.into_iter().fold(truth(true), |whole, term| and(&whole, term))
}

pub fn choice(test: &Term, yes: &Term, no: &Term) -> Term {
    node(TermKind::If(test.clone(), yes.clone(), no.clone()), yes.ty.clone())
}

pub fn old(term: &Term) -> Term {
    Term::new(TermKind::Old(term.clone()), term.ty.clone(), Span::default())
}

pub fn quantified(universal: bool, binders: &[Local], body: Term) -> Term {
    node(TermKind::Quantifier { universal, binders: binders.to_vec(), body }, Type::Bool)
}

pub fn lambda(binder: &Local, body: Term) -> Term {
    let ty = Type::function([binder.ty.clone()].into_iter(), body.ty.clone());
    node(TermKind::Lambda(vec![binder.clone()], body), ty)
}

/// The integers from `low` included to `high` excluded.
#[derive(Clone)]
pub struct Range {
    pub low: Term,
    pub high: Term,
}

impl Range {
    pub fn holds(&self, index: &Term) -> Term {
        let from = match Linear::of(&self.low) {
            low if low.constant == 1 && !low.parts.is_empty() => {
                below(&shifted(&self.low, -1), index)
            }
            _ => at_most(&self.low, index),
        };
        and(&from, &below(index, &self.high))
    }

    pub fn each(&self, index: &Local, claim: &Term) -> Term {
        let body = implies(&self.holds(&variable(index)), claim);
        quantified(true, std::slice::from_ref(index), body)
    }

    pub fn some(&self, index: &Local, claim: &Term) -> Term {
        quantified(false, std::slice::from_ref(index), and(&self.holds(&variable(index)), claim))
    }
}

pub fn new_index() -> Local {
    Local::fresh("j", Type::Int)
}

pub fn element_type(collection: &Term) -> Type {
    match &collection.ty {
        Type::Named(_, arguments) => arguments.first().cloned().unwrap_or_else(Type::unit),
        _ => Type::unit(),
    }
}

pub fn is_sequential(term: &Term) -> bool {
    term.ty.is(&LIST) || term.ty.is(&SEQ)
}

/// The elements of a list; any other term as it is.
pub fn sequence(list: &Term) -> Term {
    match list.ty.is(&LIST) {
        true => call("ListSeq", "to_seq", &[list], Type::seq(element_type(list))),
        false => list.clone(),
    }
}

pub fn length(collection: &Term) -> Term {
    call("Seq", "length", &[&sequence(collection)], Type::Int)
}

pub fn get(collection: &Term, index: &Term) -> Term {
    call("Seq", "get", &[&sequence(collection), index], element_type(collection))
}

pub fn slice(whole: &Term, range: &Range) -> Term {
    call("Seq", "sub", &[whole, &range.low, &range.high], whole.ty.clone())
}

pub fn append(front: &Term, back: &Term) -> Term {
    let theory = if front.ty.is(&LIST) { "List" } else { "Seq" };
    call(theory, "append", &[front, back], front.ty.clone())
}

pub fn reverse(whole: &Term) -> Term {
    let (theory, name) = if whole.ty.is(&LIST) { ("List", "rev") } else { ("Seq", "reverse") };
    call(theory, name, &[whole], whole.ty.clone())
}

pub fn member(element: &Term, collection: &Term) -> Term {
    let theory = if collection.ty.is(&SET) { "Fset" } else { "Seq" };
    call(theory, "mem", &[element, &sequence(collection)], Type::Bool)
}

/// The element and the collection, if `term` says that one is in the other.
pub fn membership(term: &Term) -> Option<(&Term, &Term)> {
    match ["Seq", "List", "Fset"].iter().find_map(|theory| called(term, theory, "mem"))? {
        [element, collection] => Some((element, collection)),
        _ => None,
    }
}

pub fn to_set(elements: &Term) -> Term {
    call("SeqSet", "to_set", &[elements], Type::named(&SET, [element_type(elements)]))
}

pub fn to_list(elements: &Term) -> Term {
    call("ListSeq", "of_seq", &[elements], Type::named(&LIST, [element_type(elements)]))
}

pub fn component(tuple: &Term, position: usize) -> Term {
    let Type::Tuple(types) = &tuple.ty else { return tuple.clone() };
    match &*tuple.kind {
        TermKind::Tuple(parts) => parts[position].clone(),
        TermKind::If(test, yes, no) => {
            choice(test, &component(yes, position), &component(no, position))
        }
        _ if types.len() == 2 => {
            call("Pair", ["fst", "snd"][position], &[tuple], types[position].clone())
        }
        _ => {
            // The same component of the same tuple must be the same term.
            let id = LocalId::numbered(usize::MAX - position);
            let part = Local { id, name: "part".into(), ty: types[position].clone() };
            let mut parts: Vec<_> = types.iter().cloned().map(Pattern::any).collect();
            parts[position] = Pattern::variable(&part);
            variable(&part)
                .under(Pattern::new(PatternKind::Tuple(parts), tuple.ty.clone()), tuple.clone())
        }
    }
}

//! Gives each meaning one spelling where that is easy, so that guesses can be matched and read.

use super::linear::{Linear, distance};
use super::terms::*;
use super::visit::replaced;
use crate::core::*;

/// Simplifies the top of a term whose parts are simplified already.
pub fn simplified(term: Term) -> Term {
    let simpler = match &*term.kind {
        TermKind::Primitive(primitive, operands) => operation(*primitive, operands, &term),
        TermKind::Connective(connective, left, right) => formula(*connective, left, right),
        TermKind::If(test, yes, no) => conditional(test, yes, no),
        TermKind::Call(symbol, arguments) => match &symbol.home {
            Home::Theory(theory) => library(theory, &symbol.name, arguments, &term.ty),
            _ => None,
        },
        TermKind::Apply(head, arguments) => match &*head.kind {
            TermKind::Lambda(binders, body) if binders.len() == arguments.len() => {
                let pairs: Vec<_> = binders.iter().map(variable).zip(arguments.clone()).collect();
                Some(replaced(body, &pairs))
            }
            _ => None,
        },
        TermKind::Field(record, field) => match &*record.kind {
            TermKind::Record(fields) => {
                fields.iter().find(|(name, _)| name == field).map(|(_, value)| value.clone())
            }
            _ => None,
        },
        TermKind::Match(value, cases) => matched(value, cases),
        TermKind::Quantifier { universal, binders, body } => quantifier(*universal, binders, body),
        _ => None,
    };
    simpler.unwrap_or(term)
}

fn operation(primitive: Primitive, operands: &[Term], whole: &Term) -> Option<Term> {
    use Primitive::*;
    match (primitive, operands) {
        (Add | Subtract | Negate | Multiply, _) => Some(Linear::of(whole).term()),
        (Not, [operand]) => negation(operand),
        (Equal | PhysicallyEqual, [left, right]) => equation(left, right)
            .or_else(|| (primitive == PhysicallyEqual).then(|| equal(left, right))),
        (Greater, [left, right]) if left.ty == Type::Int => Some(below(right, left)),
        (GreaterOrEqual, [left, right]) if left.ty == Type::Int => Some(at_most(right, left)),
        (Less | LessOrEqual, [left, right]) if left.ty == Type::Int => {
            let gap = distance(right, left)?;
            Some(truth(gap > 0 || (gap == 0 && primitive == LessOrEqual)))
        }
        _ => None,
    }
}

fn negation(operand: &Term) -> Option<Term> {
    match &*operand.kind {
        TermKind::Literal(Literal::Bool(value)) => Some(truth(!value)),
        TermKind::Primitive(primitive, parts) => match (primitive, &parts[..]) {
            (Primitive::Not, [inner]) => Some(inner.clone()),
            (Primitive::Less, [left, right]) if left.ty == Type::Int => Some(at_most(right, left)),
            (Primitive::LessOrEqual, [left, right]) if left.ty == Type::Int => {
                Some(below(right, left))
            }
            _ => None,
        },
        TermKind::Connective(Connective::Or, left, right) => Some(and(&not(left), &not(right))),
        TermKind::Quantifier { universal: false, binders, body } => {
            let mut parts = body.conjuncts();
            let last = parts.pop()?;
            Some(quantified(true, binders, implies(&all(parts), &not(last))))
        }
        _ => None,
    }
}

fn equation(left: &Term, right: &Term) -> Option<Term> {
    match (&*left.kind, &*right.kind) {
        _ if left == right => Some(truth(true)),
        _ if left.ty == Type::Bool => Some(connect(left, Connective::Iff, right)),
        _ if left.ty == Type::Int => distance(left, right).map(|gap| truth(gap == 0)),
        (TermKind::Construct(one, _), TermKind::Construct(other, _)) if one != other => {
            Some(truth(false))
        }
        (TermKind::Construct(_, lefts), TermKind::Construct(_, rights))
        | (TermKind::Tuple(lefts), TermKind::Tuple(rights)) => {
            let parts: Vec<_> = lefts.iter().zip(rights).map(|(l, r)| equal(l, r)).collect();
            Some(all(&parts))
        }
        (_, TermKind::Tuple(rights)) => {
            let part = |(position, right)| equal(&component(left, position), right);
            Some(all(&rights.iter().enumerate().map(part).collect::<Vec<_>>()))
        }
        _ => None,
    }
}

fn formula(connective: Connective, left: &Term, right: &Term) -> Option<Term> {
    use Connective::*;
    Some(match (connective, as_bool(left), as_bool(right)) {
        (And | Implies | Iff, Some(true), _) | (Or, Some(false), _) => right.clone(),
        (And | Iff, _, Some(true)) | (Or, _, Some(false)) => left.clone(),
        (And, Some(false), _) | (And, _, Some(false)) => truth(false),
        (Or, Some(true), _) | (Or | Implies, _, Some(true)) | (Implies, Some(false), _) => {
            truth(true)
        }
        (Implies | Iff, _, Some(false)) => not(left),
        (Iff, Some(false), _) => not(right),
        (And | Or, ..) if left == right => left.clone(),
        (Implies | Iff, ..) if left == right => truth(true),
        _ => return None,
    })
}

fn conditional(test: &Term, yes: &Term, no: &Term) -> Option<Term> {
    Some(match (as_bool(test), as_bool(yes), as_bool(no)) {
        (Some(test), ..) => if test { yes } else { no }.clone(),
        _ if yes == no => yes.clone(),
        (_, Some(true), Some(false)) => test.clone(),
        (_, Some(false), Some(true)) => not(test),
        _ => return None,
    })
}

fn quantifier(universal: bool, binders: &[Local], body: &Term) -> Option<Term> {
    let used: Vec<Local> = binders.iter().filter(|it| body.mentions(it)).cloned().collect();
    if used.is_empty() {
        return Some(body.clone());
    } else if used.len() < binders.len() {
        return Some(quantified(universal, &used, body.clone()));
    }
    let guard = if universal { joined(body, Connective::Implies)?.0 } else { body };
    let orders: Vec<_> = guard.conjuncts().into_iter().filter_map(order).collect();
    let is_empty = orders.iter().any(|(low, first, middle)| {
        let ends = orders.iter().filter(|(other, ..)| other == middle);
        ends.into_iter()
            .any(|(_, second, high)| distance(high, low).is_some_and(|room| room < first + second))
    });
    is_empty.then(|| truth(universal))
}

/// `(low, gap, high)` if `term` says of integers that `low + gap <= high`.
pub fn order(term: &Term) -> Option<(&Term, i128, &Term)> {
    let strict = operands(term, Primitive::Less).map(|sides| (sides, 1));
    match strict.or(operands(term, Primitive::LessOrEqual).map(|sides| (sides, 0)))? {
        ([low, high], gap) if low.ty == Type::Int => Some((low, gap, high)),
        _ => None,
    }
}

fn library(theory: &str, name: &str, arguments: &[Term], ty: &Type) -> Option<Term> {
    let is_empty = |term: &Term| is_constant(term) && !matches!(*term.kind, TermKind::Literal(_));
    match (theory, name, arguments) {
        ("Seq" | "List", "length", [whole]) => measured(whole),
        ("Seq", "get", [whole, index]) => element(whole, index),
        ("Seq" | "List" | "Fset", "mem", [_, whole]) if is_empty(whole) => Some(truth(false)),
        ("Seq", "mem", [element, whole]) => match called(whole, "Seq", "reverse") {
            Some([inner]) => Some(member(element, inner)),
            _ => {
                let list = called(whole, "ListSeq", "to_seq")?.first()?;
                Some(call("List", "mem", &[element, list], Type::Bool))
            }
        },
        ("List", "mem", [element, whole]) => {
            let inner = called(whole, "ListSeq", "of_seq").or(called(whole, "List", "rev"))?;
            Some(member(element, inner.first()?))
        }
        ("Fset", "mem", [element, whole]) => {
            Some(member(element, called(whole, "SeqSet", "to_set")?.first()?))
        }
        ("Seq" | "List", "append", [front, back]) if is_empty(front) => Some(back.clone()),
        ("Seq" | "List", "append", [front, back]) if is_empty(back) => Some(front.clone()),
        ("Seq", "reverse", [whole]) | ("List", "rev", [whole]) if is_empty(whole) => {
            Some(whole.clone())
        }
        ("Seq", "reverse", [whole]) | ("List", "rev", [whole]) => {
            called(whole, theory, name)?.first().cloned()
        }
        ("Seq", "sub", [_, low, high]) if low == high => {
            Some(call("Seq", "empty", &[], ty.clone()))
        }
        ("ListSeq", "to_seq", [list]) if is_empty(list) => {
            Some(call("Seq", "empty", &[], ty.clone()))
        }
        ("ListSeq", "to_seq", [list]) => match called(list, "List", "rev") {
            Some([inner]) => Some(reverse(&sequence(inner))),
            _ => called(list, "ListSeq", "of_seq")?.first().cloned(),
        },
        ("ListSeq", "of_seq", [whole]) => called(whole, "ListSeq", "to_seq")?.first().cloned(),
        ("String", "to_seq", [text]) => called(text, "String", "of_seq")?.first().cloned(),
        ("List", "hd", [list]) => called(list, "List", "Cons")?.first().cloned(),
        ("List", "tl", [list]) => called(list, "List", "Cons")?.last().cloned(),
        ("Option", "get", [option]) => called(option, "Option", "Some")?.first().cloned(),
        ("Pair", "fst" | "snd", [pair]) => {
            matches!(*pair.kind, TermKind::Tuple(_) | TermKind::If(..))
                .then(|| component(pair, usize::from(name == "snd")))
        }
        ("Sum" | "NumOf", _, [_, low, high]) => (distance(high, low)? <= 0).then(|| int(0)),
        _ => None,
    }
}

/// The length of a list or a sequence, where its form tells.
fn measured(whole: &Term) -> Option<Term> {
    match &*whole.kind {
        TermKind::Field(array, field) if field.is("Array", "elts") => {
            Some(array.field(Symbol::theory("Array", "length"), Type::Int))
        }
        TermKind::Old(inner) if matches!(&*inner.kind, TermKind::Field(it, _) if it.ty.is(&ARRAY)) => {
            measured(inner)
        }
        TermKind::Call(symbol, parts) | TermKind::Construct(symbol, parts) => {
            let Home::Theory(theory) = &symbol.home else { return None };
            Some(match (&**theory, symbol.name.as_str(), &parts[..]) {
                ("Seq", "empty", _) | ("List", "Nil", _) => int(0),
                ("Seq", "snoc", [rest, _]) | (_, "cons" | "Cons", [_, rest]) => {
                    shifted(&length(rest), 1)
                }
                ("List", "tl", [rest]) => shifted(&length(rest), -1),
                ("Seq" | "List", "append", [front, back]) => plus(&length(front), &length(back)),
                ("Seq", "sub", [_, low, high]) => minus(high, low),
                ("Seq", "make", [count, _]) => count.clone(),
                ("Seq", "set" | "reverse", [inner, ..])
                | ("List", "rev", [inner])
                | ("ListSeq", "of_seq", [inner])
                | ("SeqMap", "map", [_, inner]) => length(inner),
                ("ListSeq", "to_seq", [list]) => call("List", "length", &[list], Type::Int),
                _ => return None,
            })
        }
        _ => None,
    }
}

fn element(whole: &Term, index: &Term) -> Option<Term> {
    if let Some([inner, low, _]) = called(whole, "Seq", "sub") {
        return Some(get(inner, &plus(low, index)));
    } else if let Some([_, value]) = called(whole, "Seq", "make") {
        return Some(value.clone());
    }
    let [inner, written, value] = called(whole, "Seq", "set")? else { return None };
    Some(if distance(written, index)? == 0 { value.clone() } else { get(inner, index) })
}

/// The case that applies, where the form of the value tells.
fn matched(value: &Term, cases: &[Case<Term>]) -> Option<Term> {
    fn fits(pattern: &Pattern, value: &Term, found: &mut Vec<(Term, Term)>) -> Option<bool> {
        match (&*pattern.kind, &*value.kind) {
            (PatternKind::Any, _) => Some(true),
            (PatternKind::Bind(local, inner), _) => {
                found.push((variable(local), value.clone()));
                fits(inner, value, found)
            }
            (PatternKind::Construct(one, _), TermKind::Construct(other, _)) if one != other => {
                Some(false)
            }
            (PatternKind::Construct(_, patterns), TermKind::Construct(_, parts))
            | (PatternKind::Tuple(patterns), TermKind::Tuple(parts)) => {
                let mut pairs = patterns.iter().zip(parts);
                pairs
                    .try_fold(true, |all, (pattern, part)| Some(all && fits(pattern, part, found)?))
            }
            _ => None,
        }
    }
    for Case { pattern, guard, body } in cases {
        let mut found = Vec::new();
        if fits(pattern, value, &mut found)? {
            return guard.is_none().then(|| replaced(body, &found));
        }
    }
    None
}

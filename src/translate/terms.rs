//! Terms and formulas.

use super::context::{Translator, collect_type_variables};

use super::triggers::spelled_out;
use crate::core::*;
use crate::source::Span;
use crate::whyml::{self as w, Case as Initial, Operator};

/// What the provers do with a formula. Equalities are written in the way that helps them there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Assumed,
    Proved,
    Both,
}

impl Use {
    pub fn opposite(self) -> Use {
        match self {
            Use::Assumed => Use::Proved,
            Use::Proved => Use::Assumed,
            Use::Both => Use::Both,
        }
    }
}

/// Longer sequence literals are halved, which keeps their terms shallow.
const LONGEST_CHAIN: usize = 32;
/// Definitions that are spelled out within each other multiply their sizes.
const MOST_UNFOLDINGS: usize = 3;

impl Translator<'_> {
    pub fn term(&mut self, term: &Term) -> w::Expr {
        self.formula(term, Use::Both)
    }

    pub fn terms(&mut self, terms: &[Term]) -> Vec<w::Expr> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    pub fn formula(&mut self, term: &Term, usage: Use) -> w::Expr {
        match &*term.kind {
            TermKind::Literal(literal) => self.literal(literal),
            TermKind::Local(local) => self.variable(local),
            TermKind::Call(symbol, arguments) => {
                let operands = self.terms(arguments);
                self.call(symbol, operands, term)
            }
            TermKind::Primitive(primitive, operands) => match (primitive, &operands[..]) {
                (Primitive::Not, [operand]) => self.formula(operand, usage.opposite()).negated(),
                (Primitive::Equal | Primitive::PhysicallyEqual, [left, right]) => {
                    self.equality(left, right, usage)
                }
                _ => {
                    let values = self.terms(operands);
                    self.operation(*primitive, values, operands)
                }
            },
            TermKind::Apply(head, arguments) => self.term(head).apply(self.terms(arguments)),
            TermKind::Lambda(parameters, body) => {
                w::Expr::Lambda(self.binders(parameters), Box::new(self.term(body)))
            }
            TermKind::Construct(constructor, arguments) => {
                let operands = self.terms(arguments);
                self.construct(constructor, operands, &term.ty)
            }
            TermKind::Tuple(components) => w::Expr::Tuple(self.terms(components)),
            TermKind::Array(elements) => {
                let elements = self.terms(elements);
                let elements = self.sequence(elements, term.ty.element_of(&ARRAY));
                self.library("Array", "of_seq", vec![elements])
            }
            TermKind::Record(fields) => {
                let values = fields.iter().map(|(_, value)| self.term(value)).collect();
                match self.logical_constructor(&term.ty) {
                    Some(name) => w::Expr::call(name, values).cast(self.ty(&term.ty)),
                    None => self.record(fields, values, &term.ty),
                }
            }
            TermKind::Field(record, field) => {
                self.term(record).field(self.name(field, Initial::Lower))
            }
            TermKind::Let(bindings, body) => {
                let values =
                    bindings.iter().map(|(local, value)| (local.clone(), self.term(value)));
                let values = values.collect();
                self.with_aliases(bindings, |this| this.formula(body, usage)).after_all(values)
            }
            TermKind::If(condition, yes, no) => {
                self.term(condition).choose(self.formula(yes, usage), self.formula(no, usage))
            }
            TermKind::Match(value, cases) => self.term_match(value, cases, term, usage),
            TermKind::Connective(connective, left, right) => {
                let (operator, left_use, right_use) = match connective {
                    Connective::And => (Operator::And, usage, usage),
                    Connective::Or => (Operator::Or, usage, usage),
                    Connective::Implies => (Operator::Implies, usage.opposite(), usage),
                    Connective::Iff => (Operator::Iff, Use::Both, Use::Both),
                };
                self.formula(left, left_use).infix(operator, self.formula(right, right_use))
            }
            TermKind::Quantifier { universal, binders, body } => {
                let unfolds = *universal && self.item.unfoldings < MOST_UNFOLDINGS;
                let spelled = unfolds.then(|| spelled_out(body, self.program)).flatten();
                let binders = self.binders(binders);
                self.item.unfoldings += usize::from(spelled.is_some());
                let body = Box::new(self.formula(spelled.as_ref().unwrap_or(body), usage));
                self.item.unfoldings -= usize::from(spelled.is_some());
                w::Expr::Quantifier { universal: *universal, binders, body }
            }
            TermKind::Old(inner) => self.old(inner, usage),
            TermKind::Guesses(guesses) => {
                let each = |(number, guess): &(usize, Term)| {
                    w::Expr::Guess(*number, Box::new(self.formula(guess, usage)))
                };
                let all = guesses.iter().map(each).reduce(|all, one| all.infix(Operator::And, one));
                all.unwrap_or(w::Expr::Bool(true))
            }
        }
    }

    pub fn literal(&mut self, literal: &Literal) -> w::Expr {
        match literal {
            Literal::Int(value) => w::Expr::Int(*value),
            Literal::Bool(value) => w::Expr::Bool(*value),
            Literal::Char(code) => self.library("Char", "chr", vec![w::Expr::Int((*code).into())]),
            Literal::String(bytes) => {
                let letters =
                    bytes.iter().map(|byte| self.literal(&Literal::Char(*byte))).collect();
                self.sequence(letters, Some(&Type::named(&CHAR, [])))
            }
        }
    }

    pub fn sequence(&mut self, mut elements: Vec<w::Expr>, element: Option<&Type>) -> w::Expr {
        if elements.len() > LONGEST_CHAIN {
            let back = elements.split_off(elements.len() / 2);
            let halves = vec![self.sequence(elements, element), self.sequence(back, element)];
            return self.library("Seq", "append", halves);
        }
        let empty = self.library("Seq", "empty", Vec::new());
        match element {
            Some(element) if elements.is_empty() => {
                empty.cast(self.ty(&Type::seq(element.clone())))
            }
            _ => elements
                .into_iter()
                .fold(empty, |front, last| self.library("Seq", "snoc", vec![front, last])),
        }
    }

    /// The call `whole`, whose arguments are translated already.
    pub fn call<K>(
        &mut self,
        symbol: &Symbol,
        arguments: Vec<w::Expr>,
        whole: &Node<K>,
    ) -> w::Expr {
        let callee = self.program.function(symbol);
        callee.iter().for_each(|callee| self.declare_library_function(callee, whole.span));
        let name = self.name(symbol, Initial::Lower);
        self.call_by_name(name, callee.as_deref(), arguments, &whole.ty)
    }

    /// A call of `callee`, or of a version of it, whose result has type `ty`.
    pub fn call_by_name(
        &mut self,
        name: w::Name,
        callee: Option<&Function>,
        arguments: Vec<w::Expr>,
        ty: &Type,
    ) -> w::Expr {
        let needs_cast = match callee {
            Some(callee) => {
                let Definition { parameters, result, .. } = &callee.definition;
                callee.generics > 0
                    && leaves_open(&result.ty, parameters.iter().map(|local| &local.ty))
            }
            None => arguments.is_empty() && !matches!(ty, Type::Int | Type::Bool),
        };
        let call = w::Expr::call(name, arguments);
        if needs_cast { call.cast(self.ty(ty)) } else { call }
    }

    pub fn construct(
        &mut self,
        constructor: &Symbol,
        arguments: Vec<w::Expr>,
        ty: &Type,
    ) -> w::Expr {
        let needs_cast = match ty {
            Type::Named(_, parameters) if parameters.is_empty() => false,
            _ if ty.is(&LIST) || ty.is(&OPTION) => arguments.is_empty(),
            _ => true,
        };
        let value = w::Expr::call(self.name(constructor, Initial::Upper), arguments);
        if needs_cast { value.cast(self.ty(ty)) } else { value }
    }

    pub fn record<K>(
        &mut self,
        fields: &[(Symbol, Node<K>)],
        values: Vec<w::Expr>,
        ty: &Type,
    ) -> w::Expr {
        if let Some(constructor) = self.record_constructor(ty) {
            return w::Expr::call(constructor, values).cast(self.ty(ty));
        }
        let names = fields.iter().map(|(field, _)| self.name(field, Initial::Lower));
        let record = w::Expr::Record(names.zip(values).collect());
        let declaration = self.declaration_of(ty);
        let has_phantom_parameter = declaration.is_some_and(|declaration| {
            let parameters = Type::Tuple((0..declaration.arity).map(Type::Parameter).collect());
            leaves_open(&parameters, declaration.fields().iter().map(|field| &field.ty))
        });
        if has_phantom_parameter { record.cast(self.ty(ty)) } else { record }
    }

    /// The mathematical meaning of a primitive other than an equality. `values` translate `operands`.
    pub fn operation<K: Kind>(
        &mut self,
        primitive: Primitive,
        values: Vec<w::Expr>,
        operands: &[Node<K>],
    ) -> w::Expr {
        if let Primitive::Not | Primitive::Negate = primitive {
            let [value] = exactly(values);
            return if primitive == Primitive::Not {
                value.negated()
            } else {
                w::Expr::Negate(Box::new(value))
            };
        }
        let [left, right] = exactly(values);
        let order = match primitive {
            Primitive::Add => return left.infix(Operator::Add, right),
            Primitive::Subtract => return left.infix(Operator::Subtract, right),
            Primitive::Multiply
                if self.item.names_products && are_unknown(operands.iter().map(Node::part)) =>
            {
                return self.library("Product", "times", vec![left, right]);
            }
            Primitive::Multiply => return left.infix(Operator::Multiply, right),
            Primitive::Divide => return self.library("Arith", "div", vec![left, right]),
            Primitive::Modulo => return self.library("Arith", "mod", vec![left, right]),
            Primitive::Less => Some(Operator::Less),
            Primitive::LessOrEqual => Some(Operator::LessOrEqual),
            Primitive::Greater => Some(Operator::Greater),
            Primitive::GreaterOrEqual => Some(Operator::GreaterOrEqual),
            _ => None,
        };
        let ([left, right], are_integers) = match &operands[0].ty {
            Type::Int => ([left, right], true),
            Type::Bool => {
                ([left, right].map(|value| value.choose(w::Expr::Int(1), w::Expr::Int(0))), true)
            }
            ty if ty.is(&CHAR) => {
                ([left, right].map(|value| self.library("Char", "code", vec![value])), true)
            }
            _ => ([left, right], false),
        };
        match order {
            Some(order) if are_integers => left.infix(order, right),
            Some(order) => {
                self.library("Compare", "compare", vec![left, right]).infix(order, w::Expr::Int(0))
            }
            None => self.library("Compare", "compare", vec![left, right]),
        }
    }

    fn equality(&mut self, left: &Term, right: &Term, usage: Use) -> w::Expr {
        if let Some((record, fields)) = self.compared_with_fields(left, right) {
            return self.record_equality(record, fields, usage);
        }
        let componentwise: Vec<_> = match (&*left.kind, &*right.kind) {
            (TermKind::Tuple(lefts), TermKind::Tuple(rights)) if !lefts.is_empty() => lefts
                .iter()
                .zip(rights)
                .map(|(left, right)| left.clone().equal(right.clone()))
                .collect(),
            _ => {
                let (left_value, right_value) = (self.term(left), self.term(right));
                return self.equal_values(left_value, right_value, &left.ty, usage);
            }
        };
        self.formula(&Term::conjunction(componentwise, Span::default()), usage)
    }

    /// Equality of two terms of type `ty`, by their contents where it may have to be proved.
    pub fn equal_values(
        &mut self,
        left: w::Expr,
        right: w::Expr,
        ty: &Type,
        usage: Use,
    ) -> w::Expr {
        if let Some(element) = ty.element_of(&ARRAY) {
            let elements = self.imports.theory("Array", "elts");
            let (left, right) = (left.field(elements.clone()), right.field(elements));
            return self.equal_values(left, right, &Type::seq(element.clone()), usage);
        }
        let theory = match ty {
            Type::Bool => return left.infix(Operator::Iff, right),
            _ if usage == Use::Assumed => return left.equals(right),
            Type::Arrow(_, domain, range) => {
                let point = Local::fresh("x", (**domain).clone());
                let [left, right] =
                    [left, right].map(|side| side.apply(vec![self.variable(&point)]));
                let body = Box::new(self.equal_values(left, right, range, usage));
                return w::Expr::Quantifier {
                    universal: true,
                    binders: vec![self.binder(&point)],
                    body,
                };
            }
            _ if ty.is(&SEQ) || ty.is(&STRING) => "Seq",
            _ if ty.is(&SET) => "Fset",
            Type::Named(symbol, _) if symbol.is("Bag", "bag") => "Bag",
            _ => return left.equals(right),
        };
        self.library(theory, "equal", vec![left, right])
    }
}

/// The operands of an operation, whose number the lint has checked.
pub fn exactly<const ARITY: usize>(values: Vec<w::Expr>) -> [w::Expr; ARITY] {
    values.try_into().ok().expect("the lint counts the operands")
}

fn are_unknown<'a>(factors: impl IntoIterator<Item = Part<'a>>) -> bool {
    factors.into_iter().all(|factor| factor.as_literal().is_none())
}

/// Whether an invariant or a local contract multiplies the elements of a collection, as in
/// `forall i. r[i] = v[i] * v[i]`. Keeping it true takes congruence, not arithmetic.
pub fn quantifies_over_products(body: &Code) -> bool {
    let is_element = |part: &Term| matches!(*part.kind, TermKind::Call(..) | TermKind::Apply(..));
    let multiplies_element = |part: &Term| {
        matches!(&*part.kind, TermKind::Primitive(Primitive::Multiply, factors)
            if are_unknown(factors.iter().map(Term::part))
                && factors.iter().any(|factor| factor.contains(&is_element)))
    };
    body.part().any(&mut |part| {
        matches!(part, Part::Term(term)
            if matches!(*term.kind, TermKind::Quantifier { .. }) && term.contains(&multiplies_element))
    })
}

/// Whether `ty` has a type variable that none of `given` has.
pub fn leaves_open<'a>(ty: &Type, given: impl Iterator<Item = &'a Type>) -> bool {
    let mut known = Vec::new();
    given.for_each(|ty| collect_type_variables(ty, &mut known));
    ty.any(&mut |part| matches!(part, Type::Parameter(index) if !known.contains(index)))
}

//! Unification, with trials that can be undone.

use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::tree::{Label, MAX_TYPE_SIZE, Type, type_too_large};
use ena::unify::{InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};
use std::sync::Arc;

#[derive(Default)]
pub struct Unifier {
    pub table: InPlaceUnificationTable<Key>,
    /// How many parts of types the current operation has visited.
    visited: usize,
    /// A type was too large. Answers mean nothing from then on, and the item must be refused.
    pub overflowed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Key(u32);

#[derive(Clone, Debug)]
pub struct Solution(Option<Type>);

impl UnifyKey for Key {
    type Value = Solution;
    fn index(&self) -> u32 {
        self.0
    }
    fn from_index(index: u32) -> Key {
        Key(index)
    }
    fn tag() -> &'static str {
        "unknown"
    }
}

impl UnifyValue for Solution {
    type Error = NoError;
    fn unify_values(left: &Solution, right: &Solution) -> Result<Solution, NoError> {
        Ok(Solution(left.0.clone().or_else(|| right.0.clone())))
    }
}

impl Unifier {
    pub fn fresh(&mut self) -> Type {
        Type::Unknown(self.table.new_key(Solution(None)).0)
    }

    pub fn fresh_many(&mut self, count: u32) -> Vec<Type> {
        (0..count).map(|_| self.fresh()).collect()
    }

    /// The type with its outermost unknown replaced by what is known of it.
    pub fn head(&mut self, ty: &Type) -> Type {
        let Type::Unknown(index) = ty else { return ty.clone() };
        let root = self.table.find(Key(*index));
        self.table.probe_value(root).0.unwrap_or(Type::Unknown(root.0))
    }

    /// Counts one part, and says whether the operation must stop.
    fn visit(&mut self) -> bool {
        self.visited += 1;
        self.overflowed |= self.visited > MAX_TYPE_SIZE;
        self.overflowed
    }

    /// Whether the type, with all that is known of it, is past the limit, or an earlier one was.
    fn is_too_large(&mut self, ty: &Type) -> bool {
        self.visited = 0;
        self.overflows_or_holds(None, ty)
    }

    pub fn require_small(&mut self, ty: &Type, span: Span) -> Result<(), Diagnostic> {
        if self.is_too_large(ty) { Err(type_too_large(span)) } else { Ok(()) }
    }

    /// The type with all that is known of it.
    pub fn resolve(&mut self, ty: &Type) -> Type {
        match self.head(ty) {
            simple @ (Type::Int | Type::Bool) if !self.overflowed => simple,
            head if self.is_too_large(&head) => Type::unit(),
            head => self.expand(&head),
        }
    }

    fn expand(&mut self, ty: &Type) -> Type {
        ty.map(&mut |part| match part {
            Type::Unknown(_) => Some(match self.head(part) {
                unknown @ Type::Unknown(_) => unknown,
                known @ (Type::Int | Type::Bool) => known,
                known => self.expand(&known),
            }),
            _ => None,
        })
    }

    pub fn is_unknown(&mut self, ty: &Type) -> bool {
        matches!(self.head(ty), Type::Unknown(_))
    }

    pub fn same(&mut self, left: &Type, right: &Type) -> bool {
        self.resolve(left) == self.resolve(right)
    }

    /// Makes two types equal, or changes nothing.
    pub fn unify(&mut self, left: &Type, right: &Type) -> bool {
        let snapshot = self.table.snapshot();
        self.visited = 0;
        let unified = self.merge(left, right);
        if unified {
            self.table.commit(snapshot)
        } else {
            self.table.rollback_to(snapshot)
        }
        unified
    }

    fn merge(&mut self, left: &Type, right: &Type) -> bool {
        match (self.head(left), self.head(right)) {
            (Type::Unknown(left), Type::Unknown(right)) => {
                self.table.union(Key(left), Key(right));
                true
            }
            (Type::Unknown(index), known) | (known, Type::Unknown(index)) => {
                let cyclic = self.overflows_or_holds(Some(index), &known);
                if !cyclic {
                    self.table.union_value(Key(index), Solution(Some(known)));
                }
                !cyclic
            }
            _ if self.visit() => false,
            (Type::Named(left, left_parts), Type::Named(right, right_parts)) => {
                left == right && self.merge_all(&left_parts, &right_parts)
            }
            (Type::Tuple(left), Type::Tuple(right)) => self.merge_all(&left, &right),
            (
                Type::Arrow(label, domain, range),
                Type::Arrow(other_label, other_domain, other_range),
            ) => {
                label == other_label
                    && self.merge(&domain, &other_domain)
                    && self.merge(&range, &other_range)
            }
            (left, right) => left == right,
        }
    }

    fn merge_all(&mut self, left: &[Type], right: &[Type]) -> bool {
        left.len() == right.len()
            && left.iter().zip(right).all(|(left, right)| self.merge(left, right))
    }

    /// Walks the type with all that is known of it, looking for the unknown `root`.
    fn overflows_or_holds(&mut self, root: Option<u32>, ty: &Type) -> bool {
        ty.any(&mut |part| match part {
            Type::Unknown(_) => match self.head(part) {
                Type::Unknown(other) => self.visit() || Some(other) == root,
                known => self.overflows_or_holds(root, &known),
            },
            _ => self.visit(),
        })
    }

    /// The parameters that a function type is known to have, at most `limit`, and what is left.
    pub fn arrows(&mut self, ty: &Type, limit: usize) -> (Vec<(Label, Type)>, Type) {
        let (mut parameters, mut rest) = (Vec::new(), self.head(ty));
        while let (true, Type::Arrow(label, domain, range)) = (parameters.len() < limit, &rest) {
            parameters.push((label.clone(), (**domain).clone()));
            rest = self.head(range);
        }
        (parameters, rest)
    }

    /// How many parameters a function type is known to have, and whether one has a label.
    pub fn parameters(&mut self, ty: &Type) -> (usize, bool) {
        let (mut count, mut has_label, mut rest) = (0, false, ty);
        while let Type::Arrow(label, _, range) = rest {
            (count, has_label, rest) = (count + 1, has_label || *label != Label::None, range);
        }
        let (more, has_more) = match matches!(rest, Type::Unknown(_)).then(|| self.head(rest)) {
            Some(known @ Type::Arrow(..)) => self.parameters(&known),
            _ => (0, false),
        };
        (count + more, has_label || has_more)
    }

    /// The first parameter and the rest of a type that must be a function's.
    pub fn arrow(&mut self, ty: &Type, label: &Label) -> Option<(Label, Type, Type)> {
        match self.head(ty) {
            Type::Arrow(label, domain, range) => Some((label, (*domain).clone(), (*range).clone())),
            Type::Unknown(_) => {
                let (domain, range) = (self.fresh(), self.fresh());
                self.unify(
                    ty,
                    &Type::Arrow(label.clone(), Arc::new(domain.clone()), Arc::new(range.clone())),
                );
                Some((label.clone(), domain, range))
            }
            _ => None,
        }
    }
}

/// A type as OCaml writes it, cut short if nobody would read it all.
pub fn show(ty: &Type, unknowns: &mut Vec<u32>) -> String {
    const LONGEST: usize = 400;
    let mut text = show_all(ty, unknowns);
    if let Some((end, _)) = text.char_indices().nth(LONGEST) {
        text.replace_range(end.., "…");
    }
    text
}

fn show_all(ty: &Type, unknowns: &mut Vec<u32>) -> String {
    let variable = |index: usize| match u8::try_from(index) {
        Ok(index @ 0..26) => char::from(b'a' + index).to_string(),
        _ => format!("t{index}"),
    };
    let mut operand = |ty: &Type| match ty {
        Type::Arrow(..) => format!("({})", show_all(ty, unknowns)),
        Type::Tuple(parts) if !parts.is_empty() => format!("({})", show_all(ty, unknowns)),
        _ => show_all(ty, unknowns),
    };
    match ty {
        Type::Int => "int".into(),
        Type::Bool => "bool".into(),
        Type::Parameter(index) => format!("'{}", variable(*index as usize)),
        Type::Unknown(key) => {
            let index = unknowns.iter().position(|known| known == key).unwrap_or(unknowns.len());
            unknowns.push(*key);
            format!("'_{}", variable(index))
        }
        Type::Tuple(parts) if parts.is_empty() => "unit".into(),
        Type::Tuple(parts) => parts.iter().map(operand).collect::<Vec<_>>().join(" * "),
        Type::Named(symbol, arguments) => match &**arguments {
            [] => symbol.path.clone(),
            [only] => format!("{} {}", operand(only), symbol.path),
            _ => format!(
                "({}) {}",
                arguments.iter().map(operand).collect::<Vec<_>>().join(", "),
                symbol.path
            ),
        },
        Type::Arrow(label, domain, range) => {
            let label = match label {
                Label::None => String::new(),
                Label::Named(name) => format!("{name}:"),
                Label::Optional(name) => format!("?{name}:"),
            };
            format!("{label}{} -> {}", operand(domain), show_all(range, unknowns))
        }
    }
}

//! Finds out whether patterns cover every value, so that only partial matches give a goal.

use super::context::Translator;
use crate::tree::*;

/// What is left to match of one case, last column first. `None` matches anything.
type Row<'a> = Vec<Option<&'a Pattern>>;

/// Coverage is exponential at worst. Past this much work the provers decide instead.
const MOST_ROWS_VISITED: usize = 100_000;

/// One way to build a value of a type.
enum Shape {
    Bool(bool),
    Tuple(usize),
    Constructor(Symbol, usize),
    Record(Vec<Symbol>),
}

impl Translator<'_> {
    pub fn are_exhaustive<'c>(&self, cases: impl IntoIterator<Item = &'c Case>) -> bool {
        let unguarded = cases.into_iter().filter(|case| case.guard.is_none());
        self.cover(unguarded.map(|case| &case.pattern))
    }

    pub fn cover<'p>(&self, patterns: impl IntoIterator<Item = &'p Pattern>) -> bool {
        let rows = patterns.into_iter().map(|pattern| vec![Some(pattern)]).collect();
        self.rows_cover(rows, &mut { MOST_ROWS_VISITED })
    }

    fn rows_cover(&self, rows: Vec<Row>, budget: &mut usize) -> bool {
        if rows.iter().any(|row| row.iter().all(Option::is_none)) {
            return true;
        }
        *budget = budget.saturating_sub(rows.len());
        if rows.is_empty() || *budget == 0 {
            return false;
        }
        let mut split = Vec::new();
        for mut row in rows {
            let head = row.pop().flatten();
            split_alternatives(head, &row, &mut split);
        }
        let shapes = split
            .iter()
            .find_map(|(head, _)| *head)
            .map_or(Vec::new(), |head| self.shapes(&head.ty));
        if shapes.is_empty() {
            let defaults = split.into_iter().filter(|(head, _)| head.is_none());
            return self.rows_cover(defaults.map(|(_, rest)| rest).collect(), budget);
        }
        shapes.iter().all(|shape| {
            let rows = split
                .iter()
                .filter_map(|(head, rest)| Some([&rest[..], &shape.parts(*head)?].concat()));
            self.rows_cover(rows.collect(), budget)
        })
    }

    /// Empty for a type with too many values to list.
    fn shapes(&self, ty: &Type) -> Vec<Shape> {
        match (ty, self.declaration_of(ty).as_ref().map(|declaration| &declaration.body)) {
            (Type::Bool, _) => vec![Shape::Bool(false), Shape::Bool(true)],
            (Type::Tuple(components), _) => vec![Shape::Tuple(components.len())],
            (_, Some(TypeBody::Variant(constructors))) => constructors
                .iter()
                .map(|(name, arguments)| Shape::Constructor(name.clone(), arguments.len()))
                .collect(),
            (_, Some(TypeBody::Record(fields) | TypeBody::Abstract(fields))) => {
                vec![Shape::Record(fields.iter().map(|field| field.symbol.clone()).collect())]
            }
            _ => Vec::new(),
        }
    }
}

fn split_alternatives<'a>(
    head: Option<&'a Pattern>,
    rest: &Row<'a>,
    split: &mut Vec<(Option<&'a Pattern>, Row<'a>)>,
) {
    match head.map(|pattern| &*pattern.kind) {
        None | Some(PatternKind::Any) => split.push((None, rest.clone())),
        Some(PatternKind::Bind(_, inner)) => split_alternatives(Some(inner), rest, split),
        Some(PatternKind::Or(left, right)) => {
            split_alternatives(Some(left), rest, split);
            split_alternatives(Some(right), rest, split);
        }
        Some(_) => split.push((head, rest.clone())),
    }
}

impl Shape {
    /// What `head` asks of the parts of a value of this shape, unless it rejects the shape.
    fn parts<'a>(&self, head: Option<&'a Pattern>) -> Option<Row<'a>> {
        match (self, head.map(|pattern| &*pattern.kind)) {
            (Shape::Bool(_), None) => Some(Vec::new()),
            (Shape::Tuple(arity) | Shape::Constructor(_, arity), None) => Some(vec![None; *arity]),
            (Shape::Record(fields), None) => Some(vec![None; fields.len()]),
            (Shape::Bool(value), Some(PatternKind::Literal(Literal::Bool(wanted)))) => {
                (value == wanted).then(Vec::new)
            }
            (Shape::Tuple(_), Some(PatternKind::Tuple(parts))) => {
                Some(parts.iter().map(Some).collect())
            }
            (Shape::Constructor(name, _), Some(PatternKind::Construct(wanted, parts))) => {
                (name == wanted).then(|| parts.iter().map(Some).collect())
            }
            (Shape::Record(fields), Some(PatternKind::Record(parts))) => {
                let part =
                    |field| parts.iter().find(|(name, _)| name == field).map(|(_, part)| part);
                Some(fields.iter().map(part).collect())
            }
            _ => None,
        }
    }
}

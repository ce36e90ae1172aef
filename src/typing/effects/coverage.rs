//! Decides whether cases cover every value. A wrong "no" is harmless, so it gives up early.

use crate::tree::{Case, Catalog, Pattern, PatternKind, Symbol, Type, TypeBody};

const MOST_STEPS: usize = 2000;

/// A row of patterns, last column first. `None` matches anything.
type Row<'p> = Vec<Option<&'p Pattern>>;

/// What the patterns of one column take apart.
enum Head {
    Tuple(usize),
    Record(Vec<Symbol>),
    Constructor(Symbol, usize),
    Bool(bool),
    /// A value that only a wildcard matches.
    Other,
}

pub fn is_exhaustive<'p>(cases: impl IntoIterator<Item = &'p Case>, catalog: &dyn Catalog) -> bool {
    let unguarded = cases.into_iter().filter(|case| case.guard.is_none());
    let mut steps = MOST_STEPS;
    covers(unguarded.map(|case| vec![Some(&case.pattern)]).collect(), catalog, &mut steps)
}

fn covers<'p>(mut rows: Vec<Row<'p>>, catalog: &dyn Catalog, steps: &mut usize) -> bool {
    if rows.iter().any(|row| row.iter().all(Option::is_none)) {
        return true;
    }
    if rows.is_empty() || *steps == 0 {
        return false;
    }
    *steps -= 1;
    let mut split = Vec::new();
    while let Some(mut row) = rows.pop() {
        let first = row.pop().flatten();
        match first.map(|pattern| &*pattern.kind) {
            None | Some(PatternKind::Any) => split.push((None, row)),
            Some(PatternKind::Bind(_, inner)) => rows.push([row, vec![Some(inner)]].concat()),
            Some(PatternKind::Or(left, right)) => {
                rows.extend([left, right].map(|side| [row.clone(), vec![Some(side)]].concat()));
            }
            Some(_) => split.push((first, row)),
        }
    }
    let column_type = split.iter().find_map(|(first, _)| Some(&(*first)?.ty));
    let heads = column_type.and_then(|ty| heads(ty, catalog)).unwrap_or_else(|| vec![Head::Other]);
    heads.iter().all(|head| {
        let open =
            |(first, rest): &(_, Row<'p>)| Some([rest.clone(), parts(*first, head)?].concat());
        covers(split.iter().filter_map(open).collect(), catalog, steps)
    })
}

fn heads(ty: &Type, catalog: &dyn Catalog) -> Option<Vec<Head>> {
    match ty {
        Type::Bool => Some(vec![Head::Bool(false), Head::Bool(true)]),
        Type::Tuple(components) => Some(vec![Head::Tuple(components.len())]),
        Type::Named(symbol, _) => match &catalog.type_declaration(symbol)?.body {
            TypeBody::Record(fields) => {
                Some(vec![Head::Record(fields.iter().map(|field| field.symbol.clone()).collect())])
            }
            TypeBody::Variant(constructors) => {
                let head = |(name, payload): &(Symbol, Vec<Type>)| {
                    Head::Constructor(name.clone(), payload.len())
                };
                Some(constructors.iter().map(head).collect())
            }
            TypeBody::Abstract(_) => None,
        },
        _ => None,
    }
}

/// The patterns for the parts of a value with this head, if `pattern` can match one.
fn parts<'p>(pattern: Option<&'p Pattern>, head: &Head) -> Option<Row<'p>> {
    let width = match head {
        Head::Tuple(width) | Head::Constructor(_, width) => *width,
        Head::Record(fields) => fields.len(),
        Head::Bool(_) | Head::Other => 0,
    };
    let Some(pattern) = pattern else { return Some(vec![None; width]) };
    match (&*pattern.kind, head) {
        (PatternKind::Tuple(parts), Head::Tuple(_)) => Some(parts.iter().map(Some).collect()),
        (PatternKind::Construct(own, parts), Head::Constructor(name, _)) if own == name => {
            Some(parts.iter().map(Some).collect())
        }
        (PatternKind::Record(given), Head::Record(fields)) => {
            let find = |field| given.iter().find(|(own, _)| own == field).map(|(_, part)| part);
            Some(fields.iter().map(find).collect())
        }
        (PatternKind::Literal(crate::tree::Literal::Bool(own)), Head::Bool(value))
            if own == value =>
        {
            Some(Vec::new())
        }
        _ => None,
    }
}

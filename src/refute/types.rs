//! The types at which inputs are made.

use crate::core::{Label, Type};

/// The first `count` parameters of a function's type, and what is left of it.
pub fn signature(mut ty: &Type, count: usize) -> (Vec<(&Label, &Type)>, &Type) {
    let mut parameters = Vec::new();
    while let (Type::Arrow(label, domain, range), true) = (ty, parameters.len() < count) {
        parameters.push((label, &**domain));
        ty = range;
    }
    (parameters, ty)
}

/// With `int` for each type variable.
pub fn ground(ty: &Type) -> Type {
    ty.map(&mut |part| matches!(part, Type::Parameter(_) | Type::Unknown(_)).then_some(Type::Int))
}

/// Whether some types for its variables make `pattern` equal to `ty`. They are added to `found`.
pub fn unifies(pattern: &Type, ty: &Type, found: &mut Vec<(u32, Type)>) -> bool {
    let mut all = |patterns: &[Type], types: &[Type]| {
        patterns.len() == types.len()
            && patterns.iter().zip(types).all(|(p, t)| unifies(p, t, found))
    };
    match (pattern, ty) {
        (Type::Named(one, left), Type::Named(other, right)) => one == other && all(left, right),
        (Type::Tuple(left), Type::Tuple(right)) => all(left, right),
        (Type::Parameter(index), _) => match found.iter().find(|(known, _)| known == index) {
            Some((_, known)) => known == ty,
            None => {
                found.push((*index, ty.clone()));
                true
            }
        },
        _ => pattern == ty,
    }
}

//! Writes into the tree what the analysis has found, once that is final.

use super::{Raised, insert};
use crate::tree::{
    Case, Catches, Effects, Expr, ExprKind, Handler, Local, LocalId, OPTION, Pattern, PatternKind,
    Symbol, Type,
};
use rustc_hash::FxHashMap;

/// Identifies an expression by the address of its box, which moving the expression leaves alone.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key(*const ExprKind);

pub fn key(expr: &Expr) -> Key {
    Key(&raw const *expr.kind)
}

/// An operand to evaluate before its siblings.
pub struct Hoist {
    pub operand: usize,
    /// The exception, without payload, to hold back until the next hoisted operands have run.
    pub delays: Option<Symbol>,
}

#[derive(Default)]
pub struct Annotations {
    pub effects: FxHashMap<LocalId, Effects>,
    raised: FxHashMap<(Key, usize), Vec<Symbol>>,
    hoists: FxHashMap<Key, Vec<Hoist>>,
}

impl Annotations {
    pub fn set_raised(&mut self, key: Key, handler: usize, caught: &[Raised]) {
        let mut exceptions = Vec::new();
        for raised in caught {
            insert(&mut exceptions, raised.exception.clone());
        }
        self.raised.insert((key, handler), exceptions);
    }

    pub fn set_hoists(&mut self, key: Key, hoists: Vec<Hoist>) {
        self.hoists.insert(key, hoists);
    }

    pub fn apply(&mut self, expr: &mut Expr) {
        expr.children_mut(&mut |child, _| self.apply(child));
        let key = key(expr);
        match &mut *expr.kind {
            ExprKind::Functions { functions, .. } => {
                for (name, definition) in functions {
                    definition.effects = self.effects.get(&name.id).cloned().unwrap_or_default();
                }
            }
            ExprKind::Try { handlers, .. } => {
                for (index, handler) in handlers.iter_mut().enumerate() {
                    if let Catches::All { raised, .. } = &mut handler.catches {
                        *raised = self.raised.remove(&(key, index)).unwrap_or_default();
                    }
                }
            }
            _ => {}
        }
        if let Some(hoists) = self.hoists.remove(&key) {
            hoist(expr, hoists);
        }
    }
}

fn hoist(expr: &mut Expr, hoists: Vec<Hoist>) {
    let mut bindings = Vec::new();
    let mut operands = operands(expr);
    for Hoist { operand, delays } in hoists {
        let Some(operand) = operands.get_mut(operand) else { continue };
        let value = std::mem::replace(*operand, Expr::unit(operand.span));
        let (value, finish) = match delays {
            Some(exception) => delay(value, exception),
            None => {
                let local = Local::fresh("operand", value.ty.clone());
                let finish = Expr::local(&local, value.span);
                ((local, value), finish)
            }
        };
        **operand = finish;
        bindings.push(value);
    }
    for binding in bindings.into_iter().rev() {
        *expr = std::mem::replace(expr, Expr::unit(expr.span)).after(vec![binding]);
    }
}

/// The operands in the order in which the analysis numbers them.
fn operands(expr: &mut Expr) -> Vec<&mut Expr> {
    match &mut *expr.kind {
        ExprKind::Call(_, operands)
        | ExprKind::Primitive(_, operands)
        | ExprKind::Construct(_, operands)
        | ExprKind::Tuple(operands)
        | ExprKind::Array(operands) => operands.iter_mut().collect(),
        ExprKind::Apply(head, operands) => operands.iter_mut().chain([head]).collect(),
        ExprKind::Record(fields) => fields.iter_mut().map(|(_, value)| value).collect(),
        ExprKind::Let(bindings, _) => bindings.iter_mut().map(|(_, value)| value).collect(),
        ExprKind::SetField(first, _, second) | ExprKind::For { from: first, to: second, .. } => {
            vec![first, second]
        }
        ExprKind::Consume { accumulator, index, element } => {
            accumulator.iter_mut().chain(index).chain([element]).collect()
        }
        _ => Vec::new(),
    }
}

/// `outcome = try Some value with E -> None`, and `match outcome with Some x -> x | None -> raise E`.
fn delay(value: Expr, exception: Symbol) -> ((Local, Expr), Expr) {
    let (ty, span) = (value.ty.clone(), value.span);
    let optional = Type::named(&OPTION, [ty.clone()]);
    let [some, none] = ["Some", "None"].map(|name| Symbol::theory("Option", name));
    let option = |kind| Expr::new(kind, optional.clone(), span);
    let failed = option(ExprKind::Construct(none.clone(), Vec::new()));
    let case = Case::plain(Pattern::any(Type::unit()), failed);
    let attempt = option(ExprKind::Try {
        body: option(ExprKind::Construct(some.clone(), vec![value])),
        cases: None,
        handlers: vec![Handler { catches: Catches::One(exception.clone()), case }],
    });
    let outcome = Local::fresh("outcome", optional.clone());
    let operand = Local::fresh("operand", ty.clone());
    let pattern = |name, parts| Pattern::new(PatternKind::Construct(name, parts), optional.clone());
    let raise = Expr::new(ExprKind::Raise(exception, None), ty.clone(), span);
    let cases = vec![
        Case::plain(pattern(some, vec![Pattern::variable(&operand)]), Expr::local(&operand, span)),
        Case::plain(pattern(none, Vec::new()), raise),
    ];
    let finish = Expr::new(ExprKind::Match(Expr::local(&outcome, span), cases), ty, span);
    ((outcome, attempt), finish)
}

//! Generic traversals of the typed tree.

use super::*;
use crate::source::Span;
use rustc_hash::FxHashMap;

/// Whether a subexpression is a specification, or of the same kind as its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Same,
    Term,
}

/// One body serves the shared and the mutable traversal.
macro_rules! children {
    ($name:ident, $terms:ident $(, $mutable:tt)?) => {
        impl Expr {
            /// Visits the direct subexpressions, specifications included.
            pub fn $name<'a>(&'a $($mutable)? self, visit: &mut dyn FnMut(&'a $($mutable)? Expr, Position)) {
                use Position::{Same, Term};
                macro_rules! all {
                    ($list:expr, $position:expr) => { for child in $list { visit(child, $position) } };
                }
                macro_rules! optional {
                    ($child:expr, $position:expr) => { if let Some(child) = $child { visit(child, $position) } };
                }
                macro_rules! case {
                    ($case:expr) => {{
                        let Case { guard, body, .. } = $case;
                        optional!(guard, Same);
                        visit(body, Same);
                    }};
                }
                match &$($mutable)? *self.kind {
                    ExprKind::Literal(_) | ExprKind::Local(_) | ExprKind::Reraise(_) | ExprKind::Unreachable => {}
                    ExprKind::Call(_, operands)
                    | ExprKind::Primitive(_, operands)
                    | ExprKind::Construct(_, operands)
                    | ExprKind::Tuple(operands)
                    | ExprKind::Array(operands)
                    | ExprKind::Sequence(operands) => all!(operands, Same),
                    ExprKind::Apply(head, operands) => {
                        visit(head, Same);
                        all!(operands, Same);
                    }
                    ExprKind::Lambda(_, child)
                    | ExprKind::Field(child, _)
                    | ExprKind::LetException(_, child)
                    | ExprKind::Assert(child)
                    | ExprKind::Old(child)
                    | ExprKind::Watch(child)
                    | ExprKind::Quantifier { body: child, .. } => visit(child, Same),
                    ExprKind::Record(fields) => for (_, value) in fields { visit(value, Same) },
                    ExprKind::SetField(left, _, right) | ExprKind::Connective(_, left, right) => all!([left, right], Same),
                    ExprKind::Let(bindings, body) => {
                        for (_, value) in bindings { visit(value, Same) }
                        visit(body, Same);
                    }
                    ExprKind::Functions { functions, body, .. } => {
                        for (_, Definition { contract, body, .. }) in functions {
                            contract.$terms(&mut |term| visit(term, Term));
                            optional!(body, Same);
                        }
                        visit(body, Same);
                    }
                    ExprKind::If(condition, yes, no) => all!([condition, yes, no], Same),
                    ExprKind::Match(value, cases) => {
                        visit(value, Same);
                        for case in cases { case!(case) }
                    }
                    ExprKind::Try { body, cases, handlers } => {
                        visit(body, Same);
                        if let Some(cases) = cases { for case in cases { case!(case) } }
                        for Handler { case, .. } in handlers { case!(case) }
                    }
                    ExprKind::Raise(_, payload) => optional!(payload, Same),
                    ExprKind::While { condition, invariants, variant, body } => {
                        visit(condition, Same);
                        all!(invariants, Term);
                        all!(variant, Term);
                        visit(body, Same);
                    }
                    ExprKind::For { from, to, invariants, body, .. } => {
                        all!([from, to], Same);
                        all!(invariants, Term);
                        visit(body, Same);
                    }
                    ExprKind::Iterate(iteration) => {
                        let Iteration { collection, initial, body, invariants, variant, claimed_collection, .. } =
                            &$($mutable)? **iteration;
                        visit(collection, Same);
                        optional!(initial, Same);
                        all!(invariants, Term);
                        optional!(variant, Term);
                        optional!(claimed_collection, Term);
                        visit(body, Same);
                    }
                    ExprKind::Early(starts, body) => {
                        for (_, started) in starts { optional!(started, Same) }
                        visit(body, Same);
                    }
                    ExprKind::Surface(form) => match &$($mutable)? **form {
                        Surface::Application(Application { callee, arguments, .. }) => {
                            if let Callee::Value(head) | Callee::Iterator { iteration: head, .. } = callee {
                                visit(head, Same);
                            }
                            for argument in arguments { optional!(argument, Same) }
                        }
                        Surface::Function(FunctionBody { parameters, body, expansion, .. }) => {
                            for Parameter { default, .. } in parameters { optional!(default, Same) }
                            visit(body, Same);
                            all!(expansion, Same);
                        }
                        Surface::Let(bindings, body) => {
                            for (_, value) in bindings { visit(value, Same) }
                            visit(body, Same);
                        }
                        Surface::Update { base, fields } => {
                            visit(base, Same);
                            for (_, value) in fields { visit(value, Same) }
                        }
                    },
                    ExprKind::Consume { accumulator, index, element } => {
                        optional!(accumulator, Same);
                        optional!(index, Same);
                        visit(element, Same);
                    }
                }
            }
        }

        impl<T> Contract<T> {
            pub fn $terms<'a>(&'a $($mutable)? self, visit: &mut dyn FnMut(&'a $($mutable)? T)) {
                let Contract { requires, checks, ensures, raises, modifies, variant, .. } = self;
                for terms in [requires, checks, ensures, variant].into_iter().chain(modifies) {
                    for term in terms { visit(term) }
                }
                for Raises { conditions, .. } in raises {
                    for term in conditions { visit(term) }
                }
            }
        }
    };
}

children!(children, terms);
children!(children_mut, terms_mut, mut);

impl Expr {
    /// Visits this expression and all below it, parents first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        visit(self);
        self.children(&mut |child, _| child.walk(visit));
    }

    pub fn contains(&self, test: &dyn Fn(&Expr) -> bool) -> bool {
        let mut found = test(self);
        self.children(&mut |child, _| found = found || child.contains(test));
        found
    }

    pub fn is_constant_constructor(&self) -> bool {
        matches!(&*self.kind, ExprKind::Construct(_, parts) if parts.is_empty())
    }

    /// The type of the values that this node looks into, if it is one of OCaml's comparisons.
    pub fn compared_type(&self) -> Option<&Type> {
        let ExprKind::Primitive(primitive, operands) = &*self.kind else { return None };
        // Against `[]` or `None`, OCaml never looks inside the other value.
        let is_shallow =
            *primitive == Primitive::Equal && operands.iter().any(Expr::is_constant_constructor);
        operands.first().filter(|_| primitive.is_comparison() && !is_shallow).map(|left| &left.ty)
    }

    pub fn mentions(&self, local: &Local) -> bool {
        self.contains(&|expr| expr.as_local() == Some(local))
    }

    /// Replaces variables with expressions. Locals are unique, so nothing is captured.
    pub fn substitute(&mut self, replacements: &[(&Local, &Expr)]) {
        match replacements.iter().find(|(local, _)| self.as_local() == Some(local)) {
            Some((_, replacement)) => *self = Expr { span: self.span, ..(*replacement).clone() },
            None => self.children_mut(&mut |child, _| child.substitute(replacements)),
        }
    }

    /// A copy of a term from another declaration: its type parameters become `types`, its free
    /// variables follow `replacements`, its own variables are fresh, and it stands at `span`.
    pub fn transplant(&self, types: &[Type], replacements: &[(&Local, &Expr)], span: Span) -> Expr {
        let mut copy = self.clone();
        copy.rewrite(&mut Transplant::new(types, replacements.iter().map(|pair| pair.0), span));
        copy.substitute(replacements);
        copy
    }
}

/// Instantiates types, renews variables and sets every place.
pub struct Transplant<'a> {
    types: &'a [Type],
    renamed: FxHashMap<LocalId, LocalId>,
    span: Span,
}

impl<'a> Transplant<'a> {
    pub fn new<'l>(types: &'a [Type], kept: impl Iterator<Item = &'l Local>, span: Span) -> Self {
        Transplant { types, renamed: kept.map(|local| (local.id, local.id)).collect(), span }
    }
}

impl Rewriter for Transplant<'_> {
    fn ty(&mut self, ty: &mut Type) {
        *ty = ty.instantiate(self.types);
    }
    fn local(&mut self, id: &mut LocalId) {
        *id = *self.renamed.entry(*id).or_insert_with(LocalId::fresh);
    }
    fn span(&mut self, span: &mut Span) {
        *span = self.span;
    }
}

impl Pattern {
    /// The variables that it binds, each once.
    pub fn locals(&self) -> Vec<&Local> {
        match &*self.kind {
            PatternKind::Any | PatternKind::Literal(_) | PatternKind::CharRange(..) => Vec::new(),
            PatternKind::Bind(local, inner) => [vec![local], inner.locals()].concat(),
            PatternKind::Tuple(parts) | PatternKind::Construct(_, parts) => {
                parts.iter().flat_map(Pattern::locals).collect()
            }
            PatternKind::Record(fields) => {
                fields.iter().flat_map(|(_, part)| part.locals()).collect()
            }
            PatternKind::Or(left, _) => left.locals(),
        }
    }
}

//! Rewrites every type, symbol, local and span of a piece of the typed tree.

use super::*;
use crate::source::Span;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What to do at each leaf. Binders and uses are treated alike.
pub trait Rewriter {
    /// Called on whole types; their parts and symbols are not visited again.
    fn ty(&mut self, _ty: &mut Type) {}
    fn symbol(&mut self, _symbol: &mut Symbol) {}
    fn local(&mut self, _id: &mut LocalId) {}
    fn span(&mut self, _span: &mut Span) {}
    /// Called once the expression's parts are rewritten.
    fn expr(&mut self, _expr: &mut Expr) {}
}

pub trait Rewrite {
    fn rewrite(&mut self, rewriter: &mut dyn Rewriter);
}

macro_rules! leaves {
    ($($ty:ty => $method:ident),*) => {$(
        impl Rewrite for $ty {
            fn rewrite(&mut self, rewriter: &mut dyn Rewriter) {
                rewriter.$method(self);
            }
        }
    )*};
}

leaves!(Type => ty, Symbol => symbol, LocalId => local, Span => span);

/// Every field must be named, as rewritten or (after `;`) as kept, so a new one cannot be missed.
macro_rules! structs {
    ($($ty:ident { $($field:ident),* $(; $($kept:ident),*)? })*) => {$(
        impl Rewrite for $ty {
            fn rewrite(&mut self, rewriter: &mut dyn Rewriter) {
                let $ty { $($field,)* $($($kept: _,)*)? } = self;
                $($field.rewrite(rewriter);)*
            }
        }
    )*};
}

structs! {
    Local { id, ty; name }
    Pattern { kind, ty }
    Application { callee, callee_type, arguments }
    FunctionBody { parameters, expansion, body; unwritten, returns_cases, declared }
    Parameter { local, pattern, default, span; bare, closes }
    EarlyStart { span; waiting }
    Case { pattern, guard, body }
    Handler { catches, case }
    Exception { symbol, payload }
    Field { symbol, ty, local; mutable }
    Place { root, path }
    Effects { writes, reads, raises, result_shares, result_paths; assumes, compares, variability, sizes }
    Raises { exception, payload, conditions, span }
    Contract { requires, checks, ensures, raises, modifies, variant, unreplaced; written, diverges }
    Definition { parameters, result, contract, body, early_start, effects, span; termination, call_order }
    Function { symbol, role, definition; item, provenance, generics, boundary, is_gospel, general }
    TypeDeclaration { symbol, body, defined_models, invariants, span; arity, covariant, compares, is_compared, mutable, representation, stands_for_global, provenance }
    Inductive { symbol, parameters, cases; generics, compares }
    Fact { symbol, statement, span; item, provenance }
    Implementation { iterator, consumer, collection, initial, visited, accumulated }
    Iteration {
        iterator, collection, initial, accumulated, visited, element, index, body, invariants,
        variant, claimed_collection, hidden_writes, consumer_span; written
    }
    IteratorDeclaration {
        symbol, collection, visited, accumulated, result, requires, permitted, complete, ensures,
        next, measure, after_step, at_end, effects, span;
        provenance, generics, pattern, step, arguments, consumer_arguments
    }
}

macro_rules! enums {
    ($($ty:ident { $($pattern:pat => [$($part:ident),*],)* })*) => {$(
        impl Rewrite for $ty {
            fn rewrite(&mut self, rewriter: &mut dyn Rewriter) {
                match self {
                    $($pattern => { $($part.rewrite(rewriter);)* })*
                }
            }
        }
    )*};
}

enums! {
    ExprKind {
        Self::Literal(_) | Self::Unreachable => [],
        Self::Local(local) | Self::Reraise(local) => [local],
        Self::Call(symbol, parts) | Self::Construct(symbol, parts) => [symbol, parts],
        Self::Primitive(_, parts) | Self::Tuple(parts) | Self::Array(parts) | Self::Sequence(parts) => [parts],
        Self::Apply(head, parts) => [head, parts],
        Self::Lambda(binders, body) | Self::Quantifier { binders, body, .. } => [binders, body],
        Self::Record(fields) => [fields],
        Self::Field(record, field) => [record, field],
        Self::SetField(record, field, value) => [record, field, value],
        Self::Let(bindings, body) => [bindings, body],
        Self::Functions { functions, body, .. } => [functions, body],
        Self::If(condition, yes, no) => [condition, yes, no],
        Self::Match(value, cases) => [value, cases],
        Self::Try { body, cases, handlers } => [body, cases, handlers],
        Self::Raise(exception, payload) => [exception, payload],
        Self::LetException(exception, body) => [exception, body],
        Self::While { condition, invariants, variant, body } => [condition, invariants, variant, body],
        Self::For { index, from, to, invariants, body, .. } => [index, from, to, invariants, body],
        Self::Assert(inner) | Self::Old(inner) | Self::Watch(inner) => [inner],
        Self::Surface(form) => [form],
        Self::Early(starts, body) => [starts, body],
        Self::Iterate(iteration) => [iteration],
        Self::Consume { accumulator, index, element } => [accumulator, index, element],
        Self::Connective(_, left, right) => [left, right],
    }
    Surface {
        Self::Application(application) => [application],
        Self::Function(function) => [function],
        Self::Let(bindings, body) => [bindings, body],
        Self::Update { base, fields } => [base, fields],
    }
    Callee {
        Self::Value(function) => [function],
        Self::Function(symbol, _) => [symbol],
        Self::Primitive(_) | Self::Connective { .. } | Self::Apply { .. } => [],
        Self::Iterator { parameters, iteration } => [parameters, iteration],
    }
    PatternKind {
        Self::Any | Self::Literal(_) | Self::CharRange(..) => [],
        Self::Bind(local, inner) => [local, inner],
        Self::Tuple(parts) => [parts],
        Self::Construct(symbol, parts) => [symbol, parts],
        Self::Record(fields) => [fields],
        Self::Or(left, right) => [left, right],
    }
    Catches {
        Self::One(exception) => [exception],
        Self::All { name } => [name],
    }
    Root {
        Self::Local(local) => [local],
        Self::Global(symbol) => [symbol],
    }
    Role {
        Self::Program | Self::Pure | Self::Lemma | Self::Logic | Self::Helper => [],
        Self::Implements(implementation) => [implementation],
    }
    TypeBody {
        Self::Abstract(fields) | Self::Record(fields) => [fields],
        Self::Variant(constructors) => [constructors],
    }
    Declaration {
        Self::Types(types) => [types],
        Self::Exception(exception) => [exception],
        Self::Functions { functions, .. } => [functions],
        Self::Inductive(inductive) => [inductive],
        Self::Fact(fact) => [fact],
        Self::Iterator(iterator) => [iterator],
    }
}

impl Rewrite for Expr {
    fn rewrite(&mut self, rewriter: &mut dyn Rewriter) {
        self.kind.rewrite(rewriter);
        rewriter.ty(&mut self.ty);
        rewriter.span(&mut self.span);
        rewriter.expr(self);
    }
}

impl<T: Rewrite> Rewrite for Vec<T> {
    fn rewrite(&mut self, rewriter: &mut dyn Rewriter) {
        self.iter_mut().for_each(|part| part.rewrite(rewriter));
    }
}

impl<T: Rewrite> Rewrite for Option<T> {
    fn rewrite(&mut self, rewriter: &mut dyn Rewriter) {
        self.iter_mut().for_each(|part| part.rewrite(rewriter));
    }
}

impl<T: Rewrite> Rewrite for Box<T> {
    fn rewrite(&mut self, rewriter: &mut dyn Rewriter) {
        (**self).rewrite(rewriter);
    }
}

impl<T: Rewrite + Clone> Rewrite for Arc<T> {
    fn rewrite(&mut self, rewriter: &mut dyn Rewriter) {
        Arc::make_mut(self).rewrite(rewriter);
    }
}

impl<A: Rewrite, B: Rewrite> Rewrite for (A, B) {
    fn rewrite(&mut self, rewriter: &mut dyn Rewriter) {
        self.0.rewrite(rewriter);
        self.1.rewrite(rewriter);
    }
}

/// Gives some variables other identities.
pub struct Rename(pub FxHashMap<LocalId, LocalId>);

impl Rewriter for Rename {
    fn local(&mut self, id: &mut LocalId) {
        *id = self.0.get(id).copied().unwrap_or(*id);
    }
}

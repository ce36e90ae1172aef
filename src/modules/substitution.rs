//! Replaces the symbols that a template binds.

use crate::diagnostic::Result;
use crate::source::{SourceId, Span};
use crate::tree::*;
use crate::typing::scope::{Functor, Module, Names, Scope, Target, Template, TypeName, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct Substitution {
    pub symbols: FxHashMap<Symbol, Symbol>,
    /// Abstract types that stand for other types, with their declarations.
    pub types: FxHashMap<Symbol, (Arc<TypeDeclaration>, TypeName)>,
    /// The models of those types, each as a term about a variable of the other type.
    pub models: FxHashMap<Symbol, (Local, Expr, u32)>,
    /// The symbols chosen for copies that are yet to be declared.
    pub reserved: FxHashMap<Symbol, Symbol>,
    /// The symbols of functors, which no declaration binds.
    pub functors: FxHashMap<Symbol, Symbol>,
    /// Whether the copies are the parameter of a functor that is about to be proved.
    pub makes_parameter: bool,
}

/// A substitution at work. A span outside `sources` becomes `site`, so that a unit's goals and
/// errors stay in its own files.
pub struct Applied<'s> {
    pub substitution: &'s Substitution,
    pub sources: &'s [SourceId],
    pub site: Span,
}

impl Substitution {
    pub fn binds(&self, symbol: &Symbol) -> bool {
        self.symbols.contains_key(symbol)
            || self.types.contains_key(symbol)
            || self.models.contains_key(symbol)
    }

    /// Refuses a substitution that would take a type of `template` past the limit on sizes.
    pub fn require_small_types(&self, template: &Template, site: Span) -> Result<()> {
        struct Measure<'s>(&'s Substitution, bool);
        impl Rewriter for Measure<'_> {
            fn ty(&mut self, ty: &mut Type) {
                self.1 = self.1 || self.0.ty(ty).is_too_large();
            }
        }
        let is_renaming = |name: &TypeName| match &name.body {
            Type::Named(symbol, _) => name.body == TypeName::nominal(symbol, name.arity).body,
            other => matches!(other, Type::Int | Type::Bool),
        };
        let mut measure = Measure(self, false);
        if !self.types.values().all(|(_, name)| is_renaming(name)) {
            template.clone().rewrite(&mut measure);
        }
        if measure.1 { Err(type_too_large(site)) } else { Ok(()) }
    }

    pub fn ty(&self, ty: &Type) -> Type {
        ty.map(&mut |part| {
            let Type::Named(symbol, arguments) = part else { return None };
            let arguments =
                || arguments.iter().map(|argument| self.ty(argument)).collect::<Vec<_>>();
            match self.types.get(symbol) {
                Some((_, name)) => Some(name.body.instantiate(&arguments())),
                None => Some(Type::named(self.symbols.get(symbol)?, arguments())),
            }
        })
    }
}

impl Rewriter for Applied<'_> {
    fn ty(&mut self, ty: &mut Type) {
        *ty = self.substitution.ty(ty);
    }

    fn symbol(&mut self, symbol: &mut Symbol) {
        if let Some(replacement) = self.substitution.symbols.get(symbol) {
            *symbol = replacement.clone();
        }
    }

    fn span(&mut self, span: &mut Span) {
        if !self.sources.contains(&span.source) {
            *span = self.site;
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        if let ExprKind::Field(value, model) = &*expr.kind
            && let Some((variable, term, arity)) = self.substitution.models.get(model)
        {
            let types = instance([(&variable.ty, &value.ty), (&term.ty, &expr.ty)], *arity);
            *expr = term.transplant(&types, &[(variable, value)], expr.span);
        }
    }
}

/// Every symbol that a piece of the tree mentions or binds.
pub fn symbols_in(tree: &(impl Rewrite + Clone)) -> FxHashSet<Symbol> {
    struct Collector(FxHashSet<Symbol>);
    impl Rewriter for Collector {
        fn ty(&mut self, ty: &mut Type) {
            self.0.extend(ty.symbols());
        }
        fn symbol(&mut self, symbol: &mut Symbol) {
            self.0.insert(symbol.clone());
        }
    }
    let mut collector = Collector(FxHashSet::default());
    tree.clone().rewrite(&mut collector);
    collector.0
}

fn rewrite_names<T: Rewrite>(names: &mut Names<T>, rewriter: &mut dyn Rewriter) {
    names.values_mut().flatten().for_each(|meaning| meaning.rewrite(rewriter));
}

impl Rewrite for Scope {
    fn rewrite(&mut self, rewriter: &mut dyn Rewriter) {
        let Scope {
            values,
            logic,
            types,
            constructors,
            fields,
            modules,
            signatures,
            coercions,
            ghosts,
            version_dependent: _,
            included: _,
            opaque: _,
            library: _,
        } = self;
        rewrite_names(values, rewriter);
        rewrite_names(logic, rewriter);
        rewrite_names(types, rewriter);
        rewrite_names(constructors, rewriter);
        rewrite_names(fields, rewriter);
        rewrite_names(modules, rewriter);
        rewrite_names(signatures, rewriter);
        coercions.rewrite(rewriter);
        ghosts.rewrite(rewriter);
    }
}

impl Rewrite for Value {
    fn rewrite(&mut self, rewriter: &mut dyn Rewriter) {
        if let Target::Function(symbol, _) | Target::Iterator(symbol) = &mut self.target {
            rewriter.symbol(symbol);
        }
        rewriter.ty(&mut self.ty);
        self.general.iter_mut().for_each(|ty| rewriter.ty(ty));
    }
}

impl Rewrite for TypeName {
    fn rewrite(&mut self, rewriter: &mut dyn Rewriter) {
        rewriter.ty(&mut self.body);
    }
}

impl Rewrite for Module {
    fn rewrite(&mut self, rewriter: &mut dyn Rewriter) {
        match self {
            Module::Structure(scope) => scope.rewrite(rewriter),
            Module::Functor(functor) => functor.rewrite(rewriter),
            Module::Namespace(_) => {}
        }
    }
}

impl Rewrite for Functor {
    fn rewrite(&mut self, rewriter: &mut dyn Rewriter) {
        let Functor {
            parameter,
            body,
            uses,
            symbol: _,
            assumptions: _,
            must_run: _,
            runs_unread_code: _,
        } = self;
        [parameter, body].into_iter().for_each(|template| template.rewrite(rewriter));
        uses.rewrite(rewriter);
    }
}

impl Rewrite for Template {
    fn rewrite(&mut self, rewriter: &mut dyn Rewriter) {
        self.declarations.rewrite(rewriter);
        self.module.rewrite(rewriter);
    }
}

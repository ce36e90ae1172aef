//! Types local `let`.
//!
//! Why3 has no polymorphic local values. So an item is first typed with one type for each local
//! definition. If that fails, it is typed again, with a copy of the definition at each use.

use super::functions::{shown_arity, variable_name};
use super::iteration::Level;
use super::pattern::Bound;
use super::{Deferred, Infer, Locals, Meaning};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind as Form};
use crate::tree::*;

/// Copies hold copies in turn, so their number can be exponential.
const MOST_COPIES: usize = 300;

/// Types what follows `in`.
type Body<'b, I> = &'b mut dyn FnMut(&mut I) -> Result<Expr>;

#[derive(Default)]
pub struct Polymorphism<'s> {
    /// Whether definitions are copied to their uses.
    pub enabled: bool,
    /// Whether the item has a definition that could be.
    pub possible: bool,
    /// The variables of `as` patterns that each use builds again, with those patterns.
    pub rebuilt: Vec<(LocalId, Pattern)>,
    schemes: Vec<Scheme<'s>>,
    copies: usize,
}

impl Polymorphism<'_> {
    /// Where a scheme binds `name`.
    pub fn place_of(&self, index: usize, name: &str) -> Option<Span> {
        let mut patterns = self.schemes[index].bindings.iter().map(|binding| &binding.pattern);
        Some(patterns.find(|pattern| variable_name(pattern) == Some(name))?.span)
    }
}

/// A definition, with all that is needed to type it somewhere else.
#[derive(Clone)]
struct Scheme<'s> {
    recursive: bool,
    bindings: &'s [ast::Binding],
    locals: Locals,
    enclosing: Vec<Level>,
    in_ghost: bool,
    used: bool,
}

impl<'s> Infer<'_, 's> {
    pub(super) fn let_in(
        &mut self,
        recursive: bool,
        bindings: &'s [ast::Binding],
        body: &'s ast::Expr,
        hint: &Type,
        span: Span,
    ) -> Result<Expr> {
        let copyable =
            !self.in_term && (recursive || bindings.len() == 1) && bindings.iter().all(is_value);
        self.polymorphism.possible |= copyable && !self.principal.generalises();
        if !(copyable && self.polymorphism.enabled) {
            return self.let_around(recursive, bindings, span, &mut |this| this.infer(body, hint));
        }
        let (index, locals) = (self.polymorphism.schemes.len(), self.locals.clone());
        let (enclosing, in_ghost) = (self.enclosing.clone(), self.in_ghost);
        let scheme = Scheme { recursive, bindings, locals, enclosing, in_ghost, used: false };
        self.polymorphism.schemes.push(scheme);
        for name in bindings.iter().filter_map(|binding| variable_name(&binding.pattern)) {
            self.locals.bind(name, Meaning::Scheme(index));
        }
        let body = self.infer(body, hint)?;
        if self.polymorphism.schemes[index].used {
            return Ok(body);
        }
        // Its specifications must still be checked.
        self.copy_around(index, span, &mut |_| Ok(body.clone()))
    }

    /// A use of the function or constant `path`, which a scheme defines.
    pub(super) fn instance(&mut self, index: usize, path: &ast::Path) -> Result<Expr> {
        self.polymorphism.copies += 1;
        if self.polymorphism.copies > MOST_COPIES {
            let message = "A local definition has several types here, and there are too many uses to copy each.";
            return Err(Diagnostic::new(path.span, message)
                .help("Move the polymorphic definition to the top of the module."));
        }
        self.polymorphism.schemes[index].used |= !self.in_term;
        self.copy_around(index, path.span, &mut |this| match this.locals.find(&path.name, false) {
            Some(Meaning::Variable(local) | Meaning::Function(local)) => {
                Ok(Expr::local(local, path.span))
            }
            _ => Err(Diagnostic::unsupported(path.span, "this polymorphic definition")),
        })
    }

    fn copy_around(&mut self, index: usize, span: Span, body: Body<'_, Self>) -> Result<Expr> {
        let Scheme { recursive, bindings, locals, enclosing, in_ghost, .. } =
            self.polymorphism.schemes[index].clone();
        let locals = std::mem::replace(&mut self.locals, locals);
        let enclosing = std::mem::replace(&mut self.enclosing, enclosing);
        let outer = (self.in_term, self.in_ghost, self.type_variables.len());
        (self.in_term, self.in_ghost) = (false, in_ghost);
        let copy = self.let_around(recursive, bindings, span, body);
        (self.locals, self.enclosing) = (locals, enclosing);
        (self.in_term, self.in_ghost) = (outer.0, outer.1);
        self.type_variables.truncate(outer.2);
        copy
    }

    fn let_around(
        &mut self,
        recursive: bool,
        bindings: &'s [ast::Binding],
        span: Span,
        body: Body<'_, Self>,
    ) -> Result<Expr> {
        if let Some(binding) = bindings.iter().find(|binding| {
            binding.attributes.trusted || binding.contract.as_ref().is_some_and(|c| c.trusted)
        }) {
            return Err(Diagnostic::new(
                binding.pattern.span,
                "Only a function at the top of a module can be trusted.",
            ));
        }
        if recursive || bindings.iter().any(|binding| binding.contract.is_some()) {
            return self.local_functions(recursive, bindings, span, body);
        }
        let mut bound = Bound::default();
        let mut typed = Vec::new();
        for binding in bindings {
            let was_ghost = self.in_ghost;
            self.in_ghost |= binding.attributes.ghost;
            let value = self.bound_value(binding);
            self.in_ghost = was_ghost;
            let value = value?;
            let pattern = self.subpattern(&binding.pattern, &value.ty, &mut bound)?;
            self.require_exhaustive(std::iter::once(&pattern), binding.pattern.span)?;
            typed.push((pattern, value));
        }
        let outer = self.locals.clone();
        bound.locals.iter().for_each(|local| self.locals.bind_variable(local));
        let values: Vec<&Expr> = typed.iter().map(|(_, value)| value).collect();
        self.generalise_locals(&bound.locals, &values, &outer);
        let body = body(self)?;
        let ty = body.ty.clone();
        Ok(Expr::surface(Surface::Let(typed, body), ty, span))
    }

    fn bound_value(&mut self, binding: &'s ast::Binding) -> Result<Expr> {
        let shape =
            self.binding_shape(binding, Some(shown_arity(&binding.parameters, &binding.body)))?;
        self.function_value(&shape, binding.span)
    }

    fn local_functions(
        &mut self,
        recursive: bool,
        bindings: &'s [ast::Binding],
        span: Span,
        body: Body<'_, Self>,
    ) -> Result<Expr> {
        let mut shapes = Vec::new();
        for binding in bindings {
            let shape = self.binding_shape(binding, None)?;
            let Some(name) = variable_name(&binding.pattern)
                .filter(|_| !shape.parameters.is_empty() && !self.in_term)
            else {
                let construct = if recursive {
                    "a recursive value"
                } else {
                    "a contract on a local value that is not a function"
                };
                return Err(Diagnostic::unsupported(binding.pattern.span, construct));
            };
            let name = Local::fresh(name, shape.ty());
            self.record_binder(&name, binding.pattern.span);
            if let Some(contract) = &binding.contract {
                self.defer(&name, Deferred::Contract(contract, shape.naming()));
            }
            shapes.push((name, shape, binding.pattern.span));
        }
        let bind_names = |this: &mut Self| {
            shapes.iter().for_each(|(name, ..)| {
                this.locals.bind(&name.name, Meaning::Function(name.clone()))
            });
        };
        let outer = self.locals.clone();
        if recursive {
            bind_names(self);
            for (name, shape, span) in &shapes {
                self.generalise_recursion(&name.name, shape, *span);
            }
        }
        let mut functions = Vec::new();
        for (name, shape, span) in &shapes {
            functions.push((name.clone(), self.function_definition(shape, *span)?));
        }
        bind_names(self);
        let names: Vec<Local> = functions.iter().map(|(name, _)| name.clone()).collect();
        self.generalise_locals(&names, &[], &outer);
        let body = body(self)?;
        let ty = body.ty.clone();
        Ok(Expr::new(ExprKind::Functions { recursive, functions, body }, ty, span))
    }
}

/// Whether a binding is a function or a constant, which computes nothing.
fn is_value(binding: &ast::Binding) -> bool {
    let is_inert = match &*binding.body.kind {
        Form::Fun { .. } | Form::Function(_) | Form::Variable(_) => true,
        Form::Construct(_, parts) => parts.is_empty(),
        _ => false,
    };
    variable_name(&binding.pattern).is_some() && (is_inert || !binding.parameters.is_empty())
}

//! Types functions.

use super::contract::Naming;
use super::{Deferred, Infer, Meaning};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind as Form};
use crate::syntax::spec::{self, HeaderSlot};
use crate::tree::*;

/// A function's parameters and result, before its body is typed.
pub struct Shape<'s> {
    pub parameters: Vec<(Label, Local)>,
    pub result: Type,
    /// The parameters that are written, which the others follow.
    written: Vec<&'s ast::Parameter>,
    /// How many of them stand before each `=` or `->`.
    groups: Vec<usize>,
    body: &'s ast::Expr,
    /// Whether its callers know only its declaration.
    pub declared: bool,
    /// The variables that its annotation binds, as in `f : 'a. 'a -> int`.
    pub universal: Vec<Type>,
}

impl Shape<'_> {
    pub fn ty(&self) -> Type {
        labelled(
            self.parameters.iter().map(|(label, local)| (label.clone(), local.ty.clone())),
            self.result.clone(),
        )
    }

    pub fn locals(&self) -> Vec<Local> {
        self.parameters.iter().map(|(_, local)| local.clone()).collect()
    }

    pub fn definition(&self, body: Option<Expr>, span: Span) -> Definition {
        Definition::new(self.locals(), Local::fresh("result", self.result.clone()), body, span)
    }

    pub fn naming(&self) -> Naming {
        let patterns = self
            .written
            .iter()
            .map(|parameter| (parameter.pattern.clone(), parameter.default.is_some()));
        Naming {
            labels: self.parameters.iter().map(|(label, _)| label.clone()).collect(),
            patterns: patterns.collect(),
        }
    }
}

/// The number of parameters that a binding shows, through `fun` and `function`.
pub fn syntactic_arity(binding: &ast::Binding) -> usize {
    let (mut count, mut body) = (binding.parameters.len(), &binding.body);
    while let Form::Fun { parameters, body: inner, contract: None } = &*body.kind {
        (count, body) = (count + parameters.len(), inner);
    }
    count + usize::from(matches!(*body.kind, Form::Function(_)))
}

/// The number of parameters that a contract's header gives its function.
pub fn header_arity(contract: &spec::Contract) -> Option<usize> {
    let slots = &contract.header.as_ref()?.arguments;
    Some(slots.iter().filter(|slot| matches!(slot, HeaderSlot::Value(..))).count())
}

/// The number of `parameters`, with that of a `function` that follows them.
pub fn shown_arity(parameters: &[ast::Parameter], body: &ast::Expr) -> usize {
    parameters.len() + usize::from(matches!(*body.kind, Form::Function(_)))
}

impl<'s> Infer<'_, 's> {
    /// The shape of a binding as a function of `arity` parameters, or of those that it shows.
    pub fn binding_shape(
        &mut self,
        binding: &'s ast::Binding,
        arity: Option<usize>,
    ) -> Result<Shape<'s>> {
        let contract = binding.contract.as_deref();
        // An iterator's header may name several parameters at once.
        let named = contract.and_then(|contract| {
            let named = header_arity(contract)?;
            Some(if contract.iterator.is_some() {
                named.max(syntactic_arity(binding))
            } else {
                named
            })
        });
        let arity = arity.or(named).unwrap_or_else(|| syntactic_arity(binding));
        if arity < binding.parameters.len() {
            let span = contract
                .and_then(|contract| contract.header.as_ref())
                .map_or(binding.pattern.span, |header| header.span);
            let message = format!(
                "The contract names {arity} argument(s), but the function has {}.",
                binding.parameters.len()
            );
            return Err(Diagnostic::new(span, message));
        }
        let known = self.type_variables.len();
        let mut shape =
            self.shape(&binding.parameters, binding.result.as_ref(), &binding.body, arity)?;
        let bound = self.type_variables[known..].iter().filter(|it| ast::is_bound_variable(&it.0));
        shape.universal = bound.map(|(_, ty)| ty.clone()).collect();
        if let ast::PatternKind::Typed(_, written) = &*binding.pattern.kind {
            let ty = self.type_of(written)?;
            self.expect(&shape.ty(), &ty, binding.pattern.span)?;
        }
        Ok(shape)
    }

    fn shape(
        &mut self,
        first: &'s [ast::Parameter],
        annotation: Option<&'s ast::TypeExpr>,
        mut body: &'s ast::Expr,
        arity: usize,
    ) -> Result<Shape<'s>> {
        let mut written: Vec<_> = first.iter().collect();
        let mut groups = vec![written.len()];
        while let Form::Fun { parameters, body: inner, contract: None } = &*body.kind
            && written.len() + parameters.len() <= arity
        {
            written.extend(parameters);
            groups.push(written.len());
            body = inner;
        }
        let mut parameters = Vec::with_capacity(arity);
        for index in 0..arity {
            let parameter = written.get(index);
            let label = parameter.map_or(Label::None, |parameter| parameter.label.clone());
            let mut ty = self.types.fresh();
            if let Some(ast::PatternKind::Typed(_, written)) =
                parameter.map(|parameter| &*parameter.pattern.kind)
            {
                ty = self.type_of(written)?;
            }
            if parameter.is_some_and(|parameter| parameter.default.is_some()) {
                ty = Type::named(&OPTION, [ty]);
            } else if let (Label::Optional(_), Some(parameter)) = (&label, parameter) {
                let option = Type::named(&OPTION, [self.types.fresh()]);
                self.expect(&ty, &option, parameter.pattern.span)?;
            }
            let name = parameter
                .and_then(|parameter| variable_name(&parameter.pattern))
                .unwrap_or("param");
            parameters.push((label, Local::fresh(name, ty)));
        }
        let shape = Shape {
            parameters,
            result: self.types.fresh(),
            written,
            groups,
            body,
            declared: false,
            universal: Vec::new(),
        };
        if let Some(annotation) = annotation {
            let ty = self.type_of(annotation)?;
            let (_, annotated) = self.types.arrows(&shape.ty(), first.len());
            self.expect(&annotated, &ty, annotation.span)?;
        }
        Ok(shape)
    }

    pub fn function_definition(&mut self, shape: &Shape<'s>, span: Span) -> Result<Definition> {
        Ok(shape.definition(Some(self.scoped(|this| this.function_body(shape))?), span))
    }

    /// A function value, or the body itself if there is no parameter.
    pub(super) fn function_value(&mut self, shape: &Shape<'s>, span: Span) -> Result<Expr> {
        let body = self.scoped(|this| this.function_body(shape))?;
        if shape.parameters.is_empty() {
            return Ok(body);
        }
        Ok(Expr::new(ExprKind::Lambda(shape.locals(), body), shape.ty(), span))
    }

    /// The body, with the parameters' patterns and defaults.
    fn function_body(&mut self, shape: &Shape<'s>) -> Result<Expr> {
        let mut parameters = Vec::with_capacity(shape.written.len());
        for (index, (written, (_, local))) in
            shape.written.iter().zip(&shape.parameters).enumerate()
        {
            parameters.push(self.parameter(written, local, shape.groups.contains(&(index + 1)))?);
        }
        let span = shape.body.span;
        let unwritten = &shape.parameters[shape.written.len()..];
        let mut expansion = Vec::new();
        let body = match (&*shape.body.kind, unwritten) {
            (_, []) => self.check(shape.body, &shape.result)?,
            (Form::Function(cases), [(_, last)]) => {
                // No name stands for it, but its type is not to be generalised.
                self.locals.bind("", Meaning::Variable(last.clone()));
                let body = self.match_value(Expr::local(last, span), cases, &shape.result, span)?;
                self.fit(body, &shape.result)?
            }
            _ => {
                expansion.extend(unwritten.iter().map(|(_, local)| Expr::local(local, span)));
                let types = expansion.iter().map(|parameter| parameter.ty.clone());
                let expected = Type::function(types, shape.result.clone());
                let function = self.infer(shape.body, &expected)?;
                let (taken, _) = self.types.arrows(&function.ty, unwritten.len());
                if taken.iter().any(|(label, _)| *label != Label::None) {
                    let construct = "a contract on a labelled parameter that is not written";
                    return Err(Diagnostic::unsupported(span, construct)
                        .help("Write the parameters, as in `let shift ~by x = add ~by x`."));
                }
                self.fit(function, &expected).inspect(|_| self.refine_inspected_type())?
            }
        };
        if expansion.is_empty() && parameters.iter().all(|parameter| parameter.pattern.is_none()) {
            return Ok(body);
        }
        let function = FunctionBody {
            parameters,
            unwritten: unwritten.len(),
            expansion,
            body,
            returns_cases: unwritten.is_empty() && matches!(*shape.body.kind, Form::Function(_)),
            declared: shape.declared,
        };
        Ok(Expr::surface(Surface::Function(function), shape.result.clone(), span))
    }

    fn parameter(
        &mut self,
        written: &'s ast::Parameter,
        local: &Local,
        closes: bool,
    ) -> Result<Parameter> {
        let span = written.pattern.span;
        let bare = match &*written.pattern.kind {
            ast::PatternKind::Variable(_) | ast::PatternKind::Any => true,
            other => matches!(other, ast::PatternKind::Tuple(parts) if parts.is_empty()),
        };
        let mut parameter =
            Parameter { local: local.clone(), pattern: None, default: None, bare, closes, span };
        let mut ty = local.ty.clone();
        if let Some(default) = &written.default {
            ty = self.types.fresh();
            self.expect(&local.ty, &Type::named(&OPTION, [ty.clone()]), span)?;
            parameter.default = Some(self.check(default, &ty)?);
        } else if let Some(name) = variable_name(&written.pattern) {
            self.record_binder(local, span);
            self.locals.bind(name, Meaning::Variable(local.clone()));
            return Ok(parameter);
        }
        let pattern = self.pattern(&written.pattern, &ty)?;
        self.require_exhaustive(std::iter::once(&pattern), span)?;
        Ok(Parameter { pattern: Some(pattern), ..parameter })
    }

    pub(super) fn lambda(&mut self, expr: &'s ast::Expr, hint: &Type) -> Result<Expr> {
        let (shape, contract) = match &*expr.kind {
            Form::Fun { parameters, body, contract } => {
                let arity = if contract.is_some() {
                    parameters.len()
                } else {
                    shown_arity(parameters, body)
                };
                (self.shape(parameters, None, body, arity)?, contract.as_deref())
            }
            _ => (self.shape(&[], None, expr, 1)?, None),
        };
        let ty = shape.ty();
        self.follow_hint(&ty, hint);
        let Some(contract) = contract else { return self.function_value(&shape, expr.span) };
        let definition = self.function_definition(&shape, expr.span)?;
        let name = Local::fresh("anonymous", ty.clone());
        self.defer(&name, Deferred::Contract(contract, shape.naming()));
        let functions = vec![(name.clone(), definition)];
        Ok(Expr::new(
            ExprKind::Functions {
                recursive: false,
                functions,
                body: Expr::local(&name, expr.span),
            },
            ty,
            expr.span,
        ))
    }
}

/// The name that a pattern binds, if it is just a variable.
pub fn variable_name(pattern: &ast::Pattern) -> Option<&str> {
    match &*pattern.kind {
        ast::PatternKind::Variable(name) => Some(name),
        ast::PatternKind::Typed(inner, _) => match &*inner.kind {
            ast::PatternKind::Variable(name) => Some(name),
            _ => None,
        },
        _ => None,
    }
}

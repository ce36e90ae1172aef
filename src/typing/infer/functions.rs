//! Types functions.

use super::contract::Naming;
use super::{Deferred, Infer, Meaning, labelled};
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

    body: &'s ast::Expr,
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

    /// The function of the parameters from `first` to `last`, or to the end.
    fn stage(&self, first: usize, last: Option<usize>, body: Expr, span: Span) -> Expr {
        let rest = &self.parameters[first..];
        if rest.is_empty() {
            return body;
        }
        let count = last.map_or(rest.len(), |last| last + 1 - first);
        let locals = rest.iter().take(count).map(|(_, local)| local.clone()).collect();
        let types = rest.iter().map(|(label, local)| (label.clone(), local.ty.clone()));
        Expr::new(ExprKind::Lambda(locals, body), labelled(types, self.result.clone()), span)
    }

    /// Whether it has parameters that only a contract or a signature shows.
    fn is_expanded(&self) -> bool {
        let shown = usize::from(matches!(*self.body.kind, Form::Function(_)));
        self.parameters.len() > self.written.len() + shown
    }

    pub fn naming(&self) -> Naming {
        let patterns = self
            .written
            .iter()
            .map(|parameter| parameter.default.is_none().then(|| parameter.pattern.clone()));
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

/// Whether evaluating an expression again at each use cannot be told from evaluating it once.
pub fn is_duplicable(expr: &Expr, catalog: &dyn Catalog) -> bool {
    let all = |parts: &[Expr]| parts.iter().all(|part| is_duplicable(part, catalog));
    match &*expr.kind {
        ExprKind::Literal(_) | ExprKind::Local(_) | ExprKind::Lambda(..) => true,
        ExprKind::Call(_, arguments) => arguments.is_empty(),
        ExprKind::Construct(_, parts) | ExprKind::Tuple(parts) => all(parts),
        ExprKind::Primitive(
            Primitive::Add | Primitive::Subtract | Primitive::Multiply | Primitive::Negate,
            parts,
        ) => all(parts),
        ExprKind::Record(fields) => {
            !expr.ty.is_mutable(catalog)
                && fields.iter().all(|(_, value)| is_duplicable(value, catalog))
        }
        ExprKind::Let(bindings, body) => {
            bindings.iter().all(|(_, value)| is_duplicable(value, catalog))
                && is_duplicable(body, catalog)
        }
        ExprKind::Functions { body, .. } => is_duplicable(body, catalog),
        _ => false,
    }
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
        let shape =
            self.shape(&binding.parameters, binding.result.as_ref(), &binding.body, arity)?;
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
        while let Form::Fun { parameters, body: inner, contract: None } = &*body.kind
            && written.len() + parameters.len() <= arity
        {
            written.extend(parameters);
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
            }
            let name = parameter
                .and_then(|parameter| variable_name(&parameter.pattern))
                .unwrap_or("param");
            parameters.push((label, Local::fresh(name, ty)));
        }
        let shape = Shape { parameters, result: self.types.fresh(), written, body };
        if let Some(annotation) = annotation {
            let ty = self.type_of(annotation)?;
            let (_, annotated) = self.types.arrows(&shape.ty(), first.len());
            self.expect(&annotated, &ty, annotation.span)?;
        }
        Ok(shape)
    }

    /// Types the body of a function. Its parameters' patterns and defaults become part of it.
    pub fn function_definition(&mut self, shape: &Shape<'s>, span: Span) -> Result<Definition> {
        let (body, early) = self.scoped(|this| this.body_from(shape, 0, false))?;
        let mut definition = shape.definition(Some(body), span);
        definition.early_pattern = early.map(|index| shape.written[index].pattern.span);
        Ok(definition)
    }

    /// A function value, or the body itself if there is no parameter.
    pub(super) fn function_value(&mut self, shape: &Shape<'s>, span: Span) -> Result<Expr> {
        let (body, early) = self.scoped(|this| this.body_from(shape, 0, true))?;
        Ok(shape.stage(0, early, body, span))
    }

    /// Also gives the first parameter whose pattern acts before the next argument comes. With
    /// `staged`, the body is then a function of the parameters after that one.
    fn body_from(
        &mut self,
        shape: &Shape<'s>,
        index: usize,
        staged: bool,
    ) -> Result<(Expr, Option<usize>)> {
        let Some((parameter, (_, local))) =
            shape.written.get(index).zip(shape.parameters.get(index))
        else {
            return Ok((self.innermost_body(shape)?, None));
        };
        let span = parameter.pattern.span;
        let mut value = Expr::local(local, span);
        let mut computed_default = None;
        if let Some(written) = &parameter.default {
            let ty = self.types.fresh();
            self.expect(&value.ty, &Type::named(&OPTION, [ty.clone()]), span)?;
            let default = self.check(written, &ty)?;
            computed_default = Some(default.span).filter(|_| !is_duplicable(&default, self.store));
            value = with_default(value, default, ty);
        } else if let Some(name) = variable_name(&parameter.pattern) {
            self.locals.bind(name, Meaning::Variable(local.clone()));
            return self.body_from(shape, index + 1, staged);
        }
        let pattern = self.pattern(&parameter.pattern, &value.ty)?;
        self.require_exhaustive(std::iter::once(&pattern), span)?;
        let (mut body, mut early) = self.body_from(shape, index + 1, staged)?;
        let is_last = index + 1 == shape.parameters.len();
        if !is_last && parameter.default.is_none() && self.is_active(&pattern) {
            if staged {
                body = shape.stage(index + 1, early, body, span);
            }
            early = Some(index);
        }
        if let Some(default) = computed_default
            && (matches!(self.types.head(&body.ty), Type::Arrow(..)) || shape.is_expanded())
        {
            let message = "This function returns a function, so it is not clear when this default is computed.";
            return Err(
                Diagnostic::new(default, message).help("Write all the parameters before `=`.")
            );
        }
        Ok((bind(pattern, value, body), early))
    }

    fn innermost_body(&mut self, shape: &Shape<'s>) -> Result<Expr> {
        let span = shape.body.span;
        let unwritten = &shape.parameters[shape.written.len()..];
        let body = match (&*shape.body.kind, unwritten) {
            (_, []) => self.infer(shape.body, &shape.result)?,
            (Form::Function(cases), [(_, last)]) => {
                self.match_value(Expr::local(last, span), cases, &shape.result, span)?
            }
            _ => {
                let ty = Type::function(
                    unwritten.iter().map(|(_, local)| local.ty.clone()),
                    shape.result.clone(),
                );
                let function = self.check(shape.body, &ty)?;
                if !is_duplicable(&function, self.store) {
                    return Err(Diagnostic::new(span, "The contract names more arguments than this function takes before it runs.")
                        .help("Write all the parameters before `=`."));
                }
                let arguments =
                    unwritten.iter().map(|(_, local)| Expr::local(local, span)).collect();
                Expr::new(ExprKind::Apply(function, arguments), shape.result.clone(), span)
            }
        };
        self.fit(body, &shape.result)
    }

    pub(super) fn lambda(&mut self, expr: &'s ast::Expr, hint: &Type) -> Result<Expr> {
        let (shape, contract) = match &*expr.kind {
            Form::Fun { parameters, body, contract } => {
                (self.shape(parameters, None, body, parameters.len())?, contract.as_deref())
            }
            _ => (self.shape(&[], None, expr, 1)?, None),
        };
        let ty = shape.ty();
        self.follow_hint(&ty, hint);
        let Some(contract) = contract else { return self.function_value(&shape, expr.span) };
        let definition = self.function_definition(&shape, expr.span)?;
        refuse_early_pattern(&definition)?;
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

/// The contents of `option`, of type `ty`, or else `default`.
fn with_default(option: Expr, default: Expr, ty: Type) -> Expr {
    let (given, span) = (Local::fresh("given", ty.clone()), option.span);
    let case = |name, parts, body| {
        let kind = PatternKind::Construct(Symbol::theory("Option", name), parts);
        Case::plain(Pattern::new(kind, option.ty.clone()), body)
    };
    let some = case("Some", vec![Pattern::variable(&given)], Expr::local(&given, span));
    let none = case("None", Vec::new(), default);
    Expr::new(ExprKind::Match(option, vec![some, none]), ty, span)
}

/// Refuses an early pattern in a function whose partial applications cannot all be seen.
pub fn refuse_early_pattern(definition: &Definition) -> Result<()> {
    let Some(span) = definition.early_pattern else { return Ok(()) };
    let message = "This pattern reads mutable state or can fail, which OCaml does before the next argument comes.";
    Err(Diagnostic::new(span, message).help("Name the parameter, and take it apart in the body."))
}

/// `let pattern = value in body`.
pub fn bind(pattern: Pattern, value: Expr, body: Expr) -> Expr {
    let ignored = matches!(&*pattern.kind, PatternKind::Any)
        || matches!(&*pattern.kind, PatternKind::Tuple(parts) if parts.is_empty());
    match pattern.as_variable() {
        Some(local) => body.after(vec![(local.clone(), value)]),
        None if ignored && value.as_local().is_some() => body,
        None if ignored => body.after(vec![(Local::fresh("_", value.ty.clone()), value)]),
        None => body.under(pattern, value),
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

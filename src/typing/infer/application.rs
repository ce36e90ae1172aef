//! Types names and calls: matches arguments with parameters by label.

use super::iteration::Call;
use super::principal::Typing;
use super::{Infer, Meaning};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind as Form, Path};
use crate::syntax::spec::IterationClause;
use crate::tree::*;
use crate::typing::cursor::NameClass;
use crate::typing::scope::{Target, Value};

pub enum Argument<'s> {
    Written(&'s ast::Expr),
    Typed(Expr),
}

pub type Arguments<'s> = Vec<(Label, Argument<'s>)>;

/// What a call is made to.
pub enum Head {
    Global(Target),
    Value(Expr),
}

/// A parameter of the callee, with what the call gives it.
struct Slot<'s> {
    ty: Type,
    argument: Option<Argument<'s>>,
    /// `~x:e` for an optional parameter gives `Some e`.
    wrapped: bool,
}

impl<'s> Infer<'_, 's> {
    /// Types a name or a call, with `extra` arguments after those that are written.
    pub(super) fn application(
        &mut self,
        expr: &'s ast::Expr,
        extra: Arguments<'s>,
        hint: &Type,
        clause: Option<&'s IterationClause>,
    ) -> Result<Expr> {
        let (head, mut arguments, direct) = self.spine(expr);
        arguments.extend(extra);
        let (callee, ty) = match &*head.kind {
            Form::Variable(path) => match self.local(path)? {
                Some(local) => local,
                None if self.in_term => return self.logical_call(path, arguments, hint, expr.span),
                None => match self.environment().value(path) {
                    Ok(value) => {
                        let (head, ty) = self.global(&value);
                        self.record_value(path, &value.target, &ty);
                        self.inspect_global(path, NameClass::Function, value.symbol(), &ty);
                        (head, ty)
                    }
                    Err(_) if self.is_ghost_name(path) && clause.is_none() => {
                        self.record_logical(path);
                        return self.logical_call(path, arguments, hint, expr.span);
                    }
                    Err(error) => return Err(error),
                },
            },
            _ => {
                let typed = self.infer_freely(head)?;
                let ty = typed.ty.clone();
                (annotated_connective(head, &typed).map_or(Head::Value(typed), Head::Global), ty)
            }
        };
        if self.in_term
            || direct == arguments.len()
            || self.may_join(&callee, &ty, &arguments, direct)
        {
            return self.call(callee, ty, arguments, hint, clause, expr.span);
        }
        let (piped, unknown) = (arguments.split_off(direct), self.types.fresh());
        let mut call = self.call(callee, ty, arguments, &unknown, clause, expr.span)?;
        for argument in piped {
            let ty = call.ty.clone();
            call = self.call(Head::Value(call), ty, vec![argument], &unknown, None, expr.span)?;
        }
        Ok(call)
    }

    /// Whether `x |> f a` is the one application `f a x`. It is not where `f a` alone would leave
    /// a gap that could be told, or where `f` is a primitive only with both its operands.
    fn may_join(
        &mut self,
        callee: &Head,
        ty: &Type,
        arguments: &Arguments<'s>,
        direct: usize,
    ) -> bool {
        let is_given = |label: &Label| arguments.iter().any(|(given, _)| given == label);
        let (parameters, _) = self.types.arrows(ty, usize::MAX);
        let is_plain = match callee {
            Head::Global(Target::Function(symbol, arity)) => {
                let known = self.store.function(symbol);
                let waits = known.is_some_and(|known| known.definition.early_start.is_none());
                first_gap(&parameters, &arguments[..direct])
                    .is_none_or(|gap| gap == 0 || (gap < *arity && waits))
            }
            Head::Global(target) => !matches!(target, Target::Connective { .. }),
            Head::Value(_) => arguments[..direct].iter().all(|(label, _)| *label == Label::None),
        };
        is_plain
            && parameters
                .iter()
                .all(|(label, _)| !matches!(label, Label::Named(_)) || is_given(label))
    }

    /// The function of a call and its arguments, through `|>` and `@@`, and how many of them
    /// it is given directly.
    fn spine(&mut self, expr: &'s ast::Expr) -> (&'s ast::Expr, Arguments<'s>, usize) {
        let Form::Apply(head, written) = &*expr.kind else { return (expr, Vec::new(), 0) };
        if let (Form::Variable(path), [(Label::None, left), (Label::None, right)]) =
            (&*head.kind, written.as_slice())
            && matches!(path.name.as_str(), "|>" | "@@")
            && self.locals.find(&path.name, false).is_none()
            && let Ok(Value { target, ty, .. }) = self.environment().value(path)
            && let Target::Apply { reversed, primitive: true } = target
        {
            self.record_value(path, &target, &ty);
            let (function, argument) = if reversed { (right, left) } else { (left, right) };
            let (head, mut arguments, direct) = self.spine(function);
            arguments.push((Label::None, Argument::Written(argument)));
            return (head, arguments, direct);
        }
        (
            head,
            written
                .iter()
                .map(|(label, argument)| (label.clone(), Argument::Written(argument)))
                .collect(),
            written.len(),
        )
    }

    fn local(&mut self, path: &Path) -> Result<Option<(Head, Type)>> {
        let meaning =
            self.locals.find(&path.name, self.in_term).filter(|_| path.modules.is_empty());
        let Some(meaning) = meaning.cloned() else { return Ok(None) };
        let found = self.local_value(path, meaning.clone())?;
        found.iter().for_each(|(_, ty)| self.record_local(path, &meaning, ty));
        Ok(found)
    }

    fn local_value(&mut self, path: &Path, meaning: Meaning) -> Result<Option<(Head, Type)>> {
        let value = match meaning {
            Meaning::Exception(_) => return Ok(None),
            Meaning::Forbidden(reason) => return Err(Diagnostic::new(path.span, reason)),
            Meaning::Recursive(value, _) => return Ok(Some(self.global(&value))),
            Meaning::Function(_) if self.in_term => {
                let message =
                    format!("A specification cannot call the local function `{}`.", path.name);
                return Err(Diagnostic::new(path.span, message)
                    .help("Move it to the top level and mark it `let[@logic]`."));
            }
            Meaning::Variable(local) if !self.in_term => self.alias_instance(&local, path.span),
            Meaning::Variable(local) | Meaning::Function(local) => Expr::local(&local, path.span),
            Meaning::Scheme(index) => self.instance(index, path)?,
            Meaning::Term(term) => Expr { span: path.span, ..term },
            Meaning::General(local, general) => self.general_instance(&local, &general, path.span),
        };
        let ty = value.ty.clone();
        Ok(Some((Head::Value(value), ty)))
    }

    /// Whether code may mean a logical function by a name that OCaml does not know.
    fn is_ghost_name(&self, path: &Path) -> bool {
        let environment = self.environment();
        (self.in_ghost || environment.declares_logical(path))
            && !environment.defines_value(path)
            && environment.logical(path, None).is_ok()
    }

    pub fn global(&mut self, value: &Value) -> (Head, Type) {
        (Head::Global(value.target.clone()), self.instance_of(value))
    }

    pub(super) fn call(
        &mut self,
        callee: Head,
        ty: Type,
        mut arguments: Arguments<'s>,
        hint: &Type,
        clause: Option<&'s IterationClause>,
        span: Span,
    ) -> Result<Expr> {
        let callee = match callee {
            Head::Value(value) if arguments.is_empty() && clause.is_none() => return Ok(value),
            callee => callee,
        };
        if let (_, true) = self.types.parameters(&ty) {
            if self.may_omit_labels(&ty, &arguments) {
                let (_, result) = self.types.arrows(&ty, usize::MAX);
                self.check_omitted_labels(&result, span)?;
            }
            self.require_known_labels(&ty, &arguments, span)?;
        }
        let (slots, result) = self.slots(&ty, &mut arguments, span)?;
        let iteration = match (&callee, clause) {
            (Head::Global(Target::Iterator(symbol)), _) => {
                Some(self.begin_iteration(symbol, &ty, clause, span)?)
            }
            (_, Some(clause)) => {
                let message = format!(
                    "This `{}` clause follows a call that is not an iterator's.",
                    clause.pattern.keyword()
                );
                return Err(Diagnostic::new(clause.span, message)
                    .help("Declare the function as an iterator, with `~permitted` and `~complete` in its contract."));
            }
            _ => None,
        };
        let given = self.arguments(slots, iteration.as_ref(), (&result, hint), span)?;
        let call = self.applied_to(callee, &ty, given, iteration, span)?;
        if arguments.is_empty() {
            return Ok(call);
        }
        self.call(Head::Value(call), result, arguments, hint, None, span)
    }

    /// Whether OCaml matches the arguments by position, unless the result is a type variable.
    fn may_omit_labels(&mut self, ty: &Type, arguments: &Arguments<'s>) -> bool {
        let (mut parameters, _) = self.types.arrows(ty, usize::MAX);
        parameters.retain(|(label, _)| !matches!(label, Label::Optional(_)));
        parameters.len() == arguments.len()
            && parameters.iter().any(|(label, _)| *label != Label::None)
            && arguments.iter().all(|(label, _)| *label == Label::None)
    }

    /// Matches arguments with parameters as OCaml does. Those that it leaves go to the result.
    fn slots(
        &mut self,
        ty: &Type,
        arguments: &mut Arguments<'s>,
        span: Span,
    ) -> Result<(Vec<Slot<'s>>, Type)> {
        let (parameters, result) = self.types.arrows(ty, usize::MAX);
        let required =
            parameters.iter().filter(|(label, _)| !matches!(label, Label::Optional(_))).count();
        let positional = arguments.iter().all(|(label, _)| *label == Label::None)
            && required == arguments.len()
            && !self.types.is_unknown(&result);
        let (mut slots, mut rest) = (Vec::new(), ty.clone());
        while let Some((first, _)) = arguments.first() {
            // A result that is still unknown may be settled by the arguments so far.
            if !slots.is_empty()
                && self.types.is_unknown(&rest)
                && slots.len() == parameters.len()
                && slots.iter().all(|slot: &Slot| slot.argument.is_some())
            {
                break;
            }
            let Some((label, ty, range)) = self.types.arrow(&rest, first) else {
                let message = match name_of(first) {
                    Some(name) => format!("This function has no parameter `~{name}`."),
                    None => format!(
                        "This is given too many arguments: its type is `{}`.",
                        self.show(ty)
                    ),
                };
                return Err(Diagnostic::new(span, message));
            };
            let optional = matches!(label, Label::Optional(_));
            let found = match positional && !optional {
                true => Some(0),
                false => arguments.iter().position(|(given, _)| name_of(given) == name_of(&label)),
            };
            let (argument, wrapped) = match found.map(|index| arguments.remove(index)) {
                Some((given, argument)) => {
                    (Some(argument), optional && matches!(given, Label::Named(_)))
                }
                None if optional && arguments.iter().any(|(given, _)| *given == Label::None) => {
                    let none = ExprKind::Construct(Symbol::theory("Option", "None"), Vec::new());
                    (Some(Argument::Typed(Expr::new(none, ty.clone(), span))), false)
                }
                None => (None, false),
            };
            slots.push(Slot { ty, argument, wrapped });
            rest = range;
        }
        Ok((slots, rest))
    }

    /// Types the arguments. Functions and overloaded constants come last, when most is known.
    fn arguments(
        &mut self,
        mut slots: Vec<Slot<'s>>,
        iteration: Option<&Call>,
        (result, hint): (&Type, &Type),
        span: Span,
    ) -> Result<Vec<Option<Expr>>> {
        let mut typed: Vec<Option<Expr>> = slots.iter().map(|_| None).collect();
        for late in [false, true] {
            if late && slots.iter().any(|slot| slot.argument.is_some()) && !self.in_term {
                self.follow_hint(result, hint);
            }
            for (index, slot) in slots.iter_mut().enumerate() {
                let Some(argument) =
                    slot.argument.take_if(|argument| late || !argument.is_flexible())
                else {
                    continue;
                };
                let level = iteration.and_then(|call| call.level_of(index));
                let depth = self.enclosing.len();
                self.enclosing.extend(level);
                let expr = self.argument(argument, slot, span);
                self.enclosing.truncate(depth);
                typed[index] = Some(expr?);
            }
        }
        Ok(typed)
    }

    fn argument(&mut self, argument: Argument<'s>, slot: &Slot, span: Span) -> Result<Expr> {
        let mut expected = slot.ty.clone();
        if slot.wrapped {
            expected = self.types.fresh();
            self.expect(&Type::named(&OPTION, [expected.clone()]), &slot.ty, span)?;
        }
        let expr = match argument {
            Argument::Written(written) => {
                let typed = self.infer(written, &expected)?;
                let typed = self.without_optional(typed, &expected)?;
                self.fit(typed, &expected)?
            }
            Argument::Typed(typed) => self.fit(typed, &expected)?,
        };
        if slot.wrapped {
            let span = expr.span;
            return Ok(Expr::new(
                ExprKind::Construct(Symbol::theory("Option", "Some"), vec![expr]),
                slot.ty.clone(),
                span,
            ));
        }
        Ok(expr)
    }

    /// OCaml leaves out the optional arguments of a function where a plain one is expected.
    fn without_optional(&mut self, function: Expr, expected: &Type) -> Result<Expr> {
        if !matches!(self.types.head(expected), Type::Arrow(Label::None, ..)) {
            return Ok(function);
        }
        let (ty, span) = (function.ty.clone(), function.span);
        let mut omitted = Vec::new();
        for (label, ty) in self.types.arrows(&ty, usize::MAX).0 {
            let Label::Optional(_) = label else { break };
            let none = ExprKind::Construct(Symbol::theory("Option", "None"), Vec::new());
            omitted.push(Some(Expr::new(none, ty, span)));
        }
        if omitted.is_empty() {
            return Ok(function);
        }
        omitted.push(None);
        self.applied_to(Head::Value(function), &ty, omitted, None, span)
    }

    /// Calls a global with arguments that are already typed and in order.
    pub fn call_in_order(
        &mut self,
        callee: Head,
        ty: &Type,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Result<Expr> {
        let iteration = match &callee {
            Head::Global(Target::Iterator(symbol)) => {
                Some(self.begin_iteration(symbol, ty, None, span)?)
            }
            _ => None,
        };
        self.applied_to(callee, ty, arguments.into_iter().map(Some).collect(), iteration, span)
    }

    /// The application of `head` to `arguments`, which are in the order of its parameters.
    fn applied_to(
        &mut self,
        head: Head,
        ty: &Type,
        mut arguments: Vec<Option<Expr>>,
        iteration: Option<Call>,
        span: Span,
    ) -> Result<Expr> {
        let mut callee_type = ty.clone();
        let callee = match (head, iteration) {
            (_, Some(call)) => self.iterator_callee(call, ty, &arguments, span),
            (Head::Value(function), _) => Callee::Value(function),
            (Head::Global(target), _) => match target {
                Target::Function(symbol, arity) => Callee::Function(symbol, arity),
                Target::Primitive(primitive) => Callee::Primitive(primitive),
                Target::Connective { connective, primitive } => {
                    Callee::Connective { connective, primitive }
                }
                Target::Apply { reversed, .. } => Callee::Apply { reversed },
                Target::Iterator(_) => {
                    return Err(Diagnostic::bug(span, "an iterator is called with no iteration"));
                }
                Target::Raise => {
                    let Some(exception) = arguments.first_mut().and_then(Option::take) else {
                        return Err(Diagnostic::unsupported(
                            span,
                            "an exception that is used as a value",
                        ));
                    };
                    arguments.remove(0);
                    callee_type = self.types.arrows(ty, 1).1;
                    Callee::Value(self.raise(exception, callee_type.clone(), span)?)
                }
            },
        };
        // OCaml's type may have a variable where a header names more arguments.
        if self.principal.typing != Typing::AsOcaml
            && self.types.parameters(&callee_type).0 < callee.arity()
        {
            return Err(Diagnostic::new(
                span,
                "This function is given the wrong number of arguments.",
            ));
        }
        let (parameters, rest) = self.types.arrows(&callee_type, arguments.len());
        let gaps = parameters.into_iter().zip(&arguments).filter(|(_, given)| given.is_none());
        let ty = labelled(gaps.map(|(parameter, _)| parameter), rest);
        let is_exact = arguments.len() == callee.arity() && arguments.iter().all(Option::is_some);
        let kind = match callee {
            Callee::Value(function) if is_exact => return Ok(function),
            Callee::Function(symbol, _) if is_exact => {
                ExprKind::Call(symbol, arguments.into_iter().flatten().collect())
            }
            Callee::Primitive(primitive) if is_exact => {
                ExprKind::Primitive(primitive, arguments.into_iter().flatten().collect())
            }
            callee => ExprKind::Surface(Box::new(Surface::Application(Application {
                callee,
                callee_type,
                arguments,
            }))),
        };
        Ok(Expr::new(kind, ty, span))
    }
}

/// The first parameter that `arguments` skip. OCaml applies the function at once to those before.
fn first_gap(parameters: &[(Label, Type)], arguments: &[(Label, Argument)]) -> Option<usize> {
    let mut left: Vec<_> = arguments.iter().map(|(label, _)| name_of(label)).collect();
    for (index, (label, _)) in parameters.iter().enumerate() {
        match left.iter().position(|given| *given == name_of(label)) {
            Some(position) => _ = left.remove(position),
            None if matches!(label, Label::Optional(_)) && left.contains(&None) => {}
            None => return (!left.is_empty()).then_some(index),
        }
    }
    None
}

/// `&&` or `||`, if `head` is its name with a type. OCaml still sees the primitive there.
fn annotated_connective(mut head: &ast::Expr, typed: &Expr) -> Option<Target> {
    while let Form::Typed(inner, _) = &*head.kind {
        head = inner;
    }
    let (Form::Variable(_), ExprKind::Surface(form)) = (&*head.kind, &*typed.kind) else {
        return None;
    };
    match **form {
        Surface::Application(Application {
            callee: Callee::Connective { connective, primitive },
            ..
        }) => Some(Target::Connective { connective, primitive }),
        _ => None,
    }
}

impl Argument<'_> {
    /// Whether the parameter's type should settle the argument's, and not the reverse.
    pub fn is_flexible(&self) -> bool {
        let Argument::Written(expr) = self else { return false };
        match &*expr.kind {
            Form::Fun { .. } | Form::Function(_) => true,
            Form::Variable(path) => matches!(path.name.as_str(), "empty" | "{}"),
            _ => false,
        }
    }
}

pub fn name_of(label: &Label) -> Option<&str> {
    match label {
        Label::None => None,
        Label::Named(name) | Label::Optional(name) => Some(name),
    }
}

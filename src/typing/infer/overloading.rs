//! Chooses by type what a name means in a term.

use super::Infer;
use super::application::{Argument, Arguments};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::ast::Path;
use crate::tree::*;
use crate::typing::cursor::NameClass;
use crate::typing::environment::{Candidate, written};
use crate::typing::scope::{Target, Value};

/// What a result that misses the hint costs, in coercions.
const MISSED_HINT: usize = 10;
/// What it costs to settle the type of an argument that nothing has settled yet.
const GUESS: usize = 3;
const LAST_RESORT: usize = 100;

impl<'s> Infer<'_, 's> {
    pub(super) fn logical_call(
        &mut self,
        path: &Path,
        mut arguments: Arguments<'s>,
        hint: &Type,
        span: Span,
    ) -> Result<Expr> {
        let operator = path.modules.is_empty().then(|| built_in(&path.name)).flatten();
        let mut candidates = self.environment().logical(path, operator.clone())?;
        let found = candidates.len();
        candidates.retain(|candidate| {
            !candidate.last_resort || (operator.is_none() && self.is_callable(&candidate.value))
        });
        if let ([only], Some(operator), 2) = (candidates.as_slice(), &operator, arguments.len())
            && let (true, Target::Primitive(primitive), 1) =
                (only.value.target == operator.target, &operator.target, operator.generics)
        {
            let comparison = self.comparison(*primitive, arguments, span)?;
            return Ok(if is_negative(&path.name) { comparison.negated() } else { comparison });
        }
        if operator.is_some()
            && is_negative(&path.name)
            && candidates.len() == 1
            && arguments.len() != 2
        {
            return Err(Diagnostic::new(span, format!("`{}` needs two operands here.", path.name)));
        }
        let chosen = match candidates.len() {
            0 if found > 0 => {
                return Err(Diagnostic::new(
                    path.span,
                    format!("A specification cannot call `{}`.", written(path)),
                )
                .help("Mark it `let[@logic]`, or write `pure` in its contract."));
            }
            1 => candidates.remove(0),
            _ => self.choose(path, candidates, &mut arguments, hint)?,
        };
        let (callee, ty) = self.global(&chosen.value);
        self.inspect_global(path, NameClass::Function, chosen.value.symbol(), &ty);
        self.call(callee, ty, arguments, hint, None, span)
    }

    /// Whether a term can call this OCaml function, by its definition.
    pub(super) fn is_callable(&self, value: &Value) -> bool {
        match value.symbol().and_then(|symbol| self.store.entry(symbol)) {
            Some(Entry::Function(function)) => match function.role {
                Role::Helper | Role::Pure => true,
                _ => function.provenance == Provenance::Library,
            },
            Some(Entry::Helpers(_)) => true,
            _ => matches!(value.target, Target::Primitive(_)),
        }
    }

    /// The candidate that needs the fewest coercions; among equals, the nearest.
    fn choose(
        &mut self,
        path: &Path,
        candidates: Vec<Candidate>,
        arguments: &mut Arguments<'s>,
        hint: &Type,
    ) -> Result<Candidate> {
        let mut types = Vec::with_capacity(arguments.len());
        for (_, argument) in arguments.iter_mut() {
            if let (false, Argument::Written(written)) = (argument.is_flexible(), &*argument) {
                *argument = Argument::Typed(self.infer_freely(written)?);
            }
            types.push(match argument {
                Argument::Typed(typed) => typed.ty.clone(),
                Argument::Written(_) => self.types.fresh(),
            });
        }
        // Most names fit as they are, which takes no search for coercions.
        let in_term = std::mem::replace(&mut self.in_term, false);
        let mut sure = candidates.iter().filter(|candidate| !candidate.last_resort);
        let exact = sure.find(|candidate| {
            self.attempt(|this| this.cost(&candidate.value, &types, hint), |_| false) == Some(0)
        });
        self.in_term = in_term;
        if let Some(exact) = exact {
            return Ok(exact.clone());
        }
        let costed = candidates.into_iter().filter_map(|candidate| {
            let cost = self.attempt(|this| this.cost(&candidate.value, &types, hint), |_| false)?;
            Some((cost + usize::from(candidate.last_resort) * LAST_RESORT, candidate))
        });
        if let Some((_, best)) = costed.min_by_key(|(cost, _)| *cost) {
            return Ok(best);
        }
        let types: Vec<String> = types.iter().map(|ty| format!("`{}`", self.show(ty))).collect();
        Err(Diagnostic::new(
            path.span,
            format!("`{}` does not apply to {}.", shown(path), types.join(" and ")),
        ))
    }

    fn cost(&mut self, value: &Value, arguments: &[Type], hint: &Type) -> Option<usize> {
        let (_, mut ty) = self.global(value);
        let mut cost = 0;
        for argument in arguments {
            let (_, domain, range) = self.types.arrow(&ty, &Label::None)?;
            cost += usize::from(self.types.is_unknown(argument) && !self.types.is_unknown(&domain))
                * GUESS;
            cost += self.distance(argument, &domain)?;
            ty = range;
        }
        Some(cost + self.distance(&ty, hint).unwrap_or(MISSED_HINT))
    }

    /// `=` and the orders, whose operands are brought to one type.
    fn comparison(
        &mut self,
        primitive: Primitive,
        mut operands: Arguments<'s>,
        span: Span,
    ) -> Result<Expr> {
        let swapped = operands.first().is_some_and(|(_, operand)| operand.is_flexible());
        if swapped {
            operands.reverse();
        }
        let mut typed: Vec<Expr> = Vec::new();
        for (_, operand) in operands {
            let hint = typed.first().map_or_else(|| self.types.fresh(), |first| first.ty.clone());
            typed.push(match operand {
                Argument::Written(written) => self.infer(written, &hint)?,
                Argument::Typed(expr) => expr,
            });
        }
        let (second, first) = (typed.remove(1), typed.remove(0));
        let (left, right) =
            if swapped { self.join(second, first)? } else { self.join(first, second)? };
        let ty = self.types.head(&left.ty);
        let ordered =
            [&CHAR, &STRING].iter().any(|name| ty.is(name)) || matches!(ty, Type::Parameter(_));
        let operands = if primitive != Primitive::Equal && !ordered {
            vec![self.fit(left, &Type::Int)?, self.fit(right, &Type::Int)?]
        } else if let Some(contents) = self.contents(&ty).filter(|_| primitive == Primitive::Equal)
        {
            vec![self.fit(left, &contents)?, self.fit(right, &contents)?]
        } else {
            vec![left, right]
        };
        Ok(Expr::primitive(primitive, operands, span))
    }

    /// The model by which terms compare the library's queues and stacks.
    fn contents(&self, ty: &Type) -> Option<Type> {
        let Type::Named(symbol, _) = ty else { return None };
        let declaration = self
            .store
            .type_declaration(symbol)
            .filter(|_| matches!(symbol.home, Home::Theory(_)))?;
        let TypeBody::Abstract(_) = declaration.body else { return None };
        let [(_, model, _)] = ty.fields(self.store).try_into().ok()?;
        Some(model)
    }
}

fn is_negative(operator: &str) -> bool {
    matches!(operator, "<>" | "!=")
}

/// Indexing forms have names that nobody writes.
fn shown(path: &Path) -> String {
    if path.name.starts_with(['[', '.']) { format!("_{}", path.name) } else { written(path) }
}

/// The operators that terms have whatever code has redefined.
fn built_in(name: &str) -> Option<Value> {
    use Primitive::*;
    let primitive = match name {
        "+" => Add,
        "-" => Subtract,
        "*" => Multiply,
        "/" => Divide,
        "mod" => Modulo,
        "~-" => Negate,
        "not" => Not,
        "=" | "==" | "<>" | "!=" => Equal,
        "<" => Less,
        "<=" => LessOrEqual,
        ">" => Greater,
        ">=" => GreaterOrEqual,
        _ => return None,
    };
    let (operand, count, result) = match primitive {
        Add | Subtract | Multiply | Divide | Modulo => (Type::Int, 2, Type::Int),
        Negate => (Type::Int, 1, Type::Int),
        Not => (Type::Bool, 1, Type::Bool),
        _ => (Type::Parameter(0), 2, Type::Bool),
    };
    let generics = u32::from(operand == Type::Parameter(0));
    Some(Value {
        target: Target::Primitive(primitive),
        ty: Type::function(vec![operand; count].into_iter(), result),
        generics,
        general: None,
    })
}

//! Makes simple functions, as arguments and as the consumers of iterators.

use super::generate::Generator;
use super::types::{ground, signature};
use crate::core::{
    ArgumentRole, CHAR, ConsumerRole, Home, IteratorDeclaration, LIST, OPTION, Primitive, STRING,
    Symbol, Type, TypeBody,
};
use crate::run::{Form, Input};

fn operation(primitive: Primitive, operands: [Input; 2], ty: &Type) -> Input {
    Input::new(Form::Primitive(primitive), operands.into(), ty)
}

fn is_comparable(ty: &Type) -> bool {
    matches!(ty, Type::Int | Type::Bool) || ty.is(&CHAR) || ty.is(&STRING)
}

fn parameters_of(ty: &Type, arity: usize) -> (Vec<Input>, &Type) {
    let (types, result) = signature(ty, arity);
    let parameter = |(index, (_, ty))| Input::new(Form::Parameter(index), Vec::new(), ty);
    (types.into_iter().enumerate().map(parameter).collect(), result)
}

impl Generator<'_> {
    /// It takes at most `arity` parameters at once.
    pub(super) fn function(&mut self, ty: &Type, arity: usize, size: usize) -> Option<Input> {
        let (parameters, result) = parameters_of(ty, arity);
        let body = match (&parameters[..], result) {
            ([x, y], Type::Int) if x.ty == y.ty && is_comparable(&x.ty) && self.one_in(3) => {
                let operands = if self.one_in(3) { [y, x] } else { [x, y] };
                operation(Primitive::Compare, operands.map(Input::clone), result)
            }
            _ => self.expression(result, &parameters, size.min(3))?,
        };
        Some(Input::new(Form::Function(parameters.len()), vec![body], ty))
    }

    fn expression(&mut self, ty: &Type, parameters: &[Input], size: usize) -> Option<Input> {
        if size > 1 && !ty.is_unit() && self.one_in(5) {
            let condition = self.condition(parameters, size)?;
            let [yes, no] = [(); 2].map(|()| self.expression(ty, parameters, 1));
            return Some(Input::new(Form::If, vec![condition, yes?, no?], ty));
        }
        // A function's result is taken to be new.
        let may_return = !ty.is_mutable(self.linker.catalog());
        let own = self.parameter(parameters, &|it| it == ty && may_return);
        match (ty, own) {
            _ if self.one_in(5) => self.value(ty, size),
            (Type::Bool, _) => self.condition(parameters, size),
            (Type::Int, Some(own)) if !self.one_in(4) => {
                let operators =
                    [Primitive::Add, Primitive::Add, Primitive::Subtract, Primitive::Multiply];
                let other = self.operand(&own, parameters, size)?;
                Some(operation(self.random.choice(operators)?, [own, other], ty))
            }
            (_, Some(own)) => Some(own),
            (Type::Tuple(parts), None) => {
                let parts = parts.iter().map(|part| self.expression(part, parameters, size));
                Some(Input::new(Form::Tuple, parts.collect::<Option<_>>()?, ty))
            }
            (Type::Named(symbol, content), None) if *symbol == *OPTION => {
                let content = self.expression(&content[0], parameters, size)?;
                Some(Input::new(Form::Construct(self.last_constructor(symbol)?), vec![content], ty))
            }
            _ => self.value(ty, size),
        }
    }

    fn condition(&mut self, parameters: &[Input], size: usize) -> Option<Input> {
        let Some(left) = self.parameter(parameters, &is_comparable) else {
            return self.value(&Type::Bool, size);
        };
        if left.ty == Type::Int && size > 1 && self.one_in(4) {
            let remainder = operation(Primitive::Modulo, [left, Input::int(2)], &Type::Int);
            return Some(operation(Primitive::Equal, [remainder, Input::int(0)], &Type::Bool));
        }
        let mut operands = [self.operand(&left, parameters, size)?, left];
        let relation =
            self.random.choice([Primitive::Equal, Primitive::Less, Primitive::LessOrEqual])?;
        if relation == Primitive::Equal || self.random.bool() {
            operands.reverse();
        }
        Some(operation(relation, operands, &Type::Bool))
    }

    /// Another parameter of the type of `first`, or a constant.
    fn operand(&mut self, first: &Input, parameters: &[Input], size: usize) -> Option<Input> {
        let other = parameters.iter().find(|other| other.ty == first.ty && *other != first);
        other.filter(|_| !self.one_in(4)).cloned().or_else(|| self.value(&first.ty, size))
    }

    fn parameter(&mut self, parameters: &[Input], suits: &dyn Fn(&Type) -> bool) -> Option<Input> {
        let suitable: Vec<_> = parameters.iter().filter(|it| suits(&it.ty)).collect();
        self.random.choice(suitable).cloned()
    }

    /// `Some`, or `::`.
    fn last_constructor(&self, ty: &Symbol) -> Option<Symbol> {
        match &self.linker.type_declaration(ty).ok()?.body {
            TypeBody::Variant(constructors) => Some(constructors.last()?.0.clone()),
            _ => None,
        }
    }

    /// Also gives the type of the result. A fold collects its elements where its type lets it,
    /// so that the result shows what was visited.
    pub(super) fn iterator_arguments(
        &mut self,
        iterator: &IteratorDeclaration,
        types: &[Type],
        result: &Type,
        size: usize,
    ) -> Option<(Vec<Input>, Type)> {
        let position = |role| iterator.arguments.iter().position(|own| *own == role);
        let (roles, consumer) = (&iterator.consumer_arguments, position(ArgumentRole::Consumer)?);
        let of_role = |parameters: &[Input], role| -> Vec<Input> {
            parameters.iter().zip(roles).filter(|it| *it.1 == role).map(|it| it.0.clone()).collect()
        };
        let declared = parameters_of(types.get(consumer)?, roles.len()).0;
        let element = of_role(&declared, ConsumerRole::Element).into_iter().map(|it| it.ty);
        let collected = Type::named(&LIST, [ground(&Type::product(element.collect()))]);
        let accumulator = position(ArgumentRole::Initial).and_then(|at| types.get(at));
        let accumulator = accumulator.filter(|own| {
            let uses = types.iter().filter(|ty| ty.any(&mut |part| part == *own)).count();
            matches!(own, Type::Parameter(_))
                && uses == 2
                && declared.iter().filter(|it| it.ty.any(&mut |part| part == *own)).count() == 1
        });
        let instance = |ty: &Type| {
            ground(&ty.map(&mut |it| (Some(it) == accumulator).then(|| collected.clone())))
        };
        let mut types: Vec<_> = types.iter().map(instance).collect();
        let ty = types.remove(consumer);
        let mut arguments = self.values(&types, size)?;
        let (parameters, answer) = parameters_of(&ty, roles.len());
        // A consumer that raises shows less, so the first inputs have none.
        let body = if size > 2 && self.one_in(3) {
            Input::new(Form::Raise(self.exception()), Vec::new(), answer)
        } else if accumulator.is_some() {
            let mut parts = of_role(&parameters, ConsumerRole::Element);
            if parts.len() != 1 {
                parts = vec![Input::new(Form::Tuple, parts, collected.element_of(&LIST)?)];
            }
            parts.extend(of_role(&parameters, ConsumerRole::Accumulator));
            Input::new(Form::Construct(self.last_constructor(&LIST)?), parts, answer)
        } else {
            self.expression(answer, &parameters, size.min(3))?
        };
        arguments.insert(consumer, Input::new(Form::Function(roles.len()), vec![body], &ty));
        Some((arguments, instance(result)))
    }

    /// One that takes no argument, and that the iterator has a handler for if there is any.
    fn exception(&mut self) -> Symbol {
        let linker = self.linker;
        let is_plain = |symbol: &&Symbol| {
            (matches!(symbol.home, Home::Theory(_))
                || linker.names.members.iter().any(|it| it.1 == **symbol))
                && linker.catalog().exception(symbol).is_some_and(|it| it.payload.is_none())
        };
        let handled: Vec<_> = self.literals.exceptions.iter().filter(is_plain).collect();
        self.random.choice(handled).cloned().unwrap_or_else(|| Symbol::theory("Builtin", "Exit"))
    }
}

//! Inputs: small expressions that can be run here, and written as OCaml that means the same.

use super::environment::Environment;
use super::machine::Machine;
use super::outcome::{Raised, Result, Stop};
use super::value::{Function, LambdaBody, Shape, Value};
use crate::core::{CodeKind, Literal, NamedValue, Primitive, Symbol, Type};
use crate::source::Span;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Input {
    pub form: Form,
    pub parts: Vec<Input>,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Form {
    Literal(Literal),
    Tuple,
    Construct(Symbol),
    /// Every field, in order.
    Record,
    Collection(Collection),
    /// With all its arguments.
    Call(Arc<NamedValue>),
    Extract(Extraction),
    /// The first part, once the others, which are calls, have changed it.
    Changed,
    /// In one of those calls, the value that is being changed.
    Subject,
    /// With its number of parameters. Its part is its body.
    Function(usize),
    /// Of the innermost function.
    Parameter(usize),
    Primitive(Primitive),
    If,
    Raise(Symbol),
    /// Gives a global the contents of its part, which for a table is a list of pairs.
    Assign(Arc<NamedValue>),
    /// Assignments, and then a call.
    Sequence,
}

/// The parts are the elements, in the order in which they are added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Collection {
    List,
    Array,
    Queue,
    Stack,
    /// The elements are pairs.
    Table,
    Sequence,
    Set,
    Bag,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extraction {
    /// Of an option.
    Content,
    First,
    Second,
}

/// A function that an input gives, with the arguments that it has had so far.
#[derive(Clone)]
pub struct Generated {
    body: Rc<Input>,
    arity: usize,
    arguments: Vec<Value>,
}

/// What `Subject` and `Parameter` stand for.
#[derive(Clone, Copy, Default)]
struct Bound<'b> {
    subject: Option<&'b Value>,
    arguments: &'b [Value],
}

impl Input {
    pub fn new(form: Form, parts: Vec<Input>, ty: &Type) -> Input {
        Input { form, parts, ty: ty.clone() }
    }

    pub fn literal(literal: Literal, ty: &Type) -> Input {
        Input::new(Form::Literal(literal), Vec::new(), ty)
    }

    pub fn int(value: i64) -> Input {
        Input::literal(Literal::Int(value.into()), &Type::Int)
    }

    pub fn as_int(&self) -> Option<i64> {
        match self.form {
            Form::Literal(Literal::Int(value)) => value.try_into().ok(),
            _ => None,
        }
    }

    /// It and all its parts, parents first.
    pub fn nodes(&self) -> Vec<&Input> {
        let (mut nodes, mut pending) = (Vec::new(), vec![self]);
        while let Some(node) = pending.pop() {
            nodes.push(node);
            pending.extend(node.parts.iter().rev());
        }
        nodes
    }

    /// Visits it and all its parts, in the order of [`Self::nodes`].
    pub fn each_mut(&mut self, visit: &mut dyn FnMut(&mut Input)) {
        visit(self);
        self.parts.iter_mut().for_each(|part| part.each_mut(visit));
    }

    /// A copy with `replacement` for the node at `position` of [`Self::nodes`].
    pub fn with(&self, position: usize, replacement: Input) -> Input {
        let (mut copy, mut replacement, mut next) = (self.clone(), Some(replacement), 0);
        copy.each_mut(&mut |node| {
            if let Some(replacement) = replacement.take_if(|_| next == position) {
                *node = replacement;
            }
            next += 1;
        });
        copy
    }
}

impl Generated {
    pub fn with(&self, argument: &Value) -> Generated {
        let mut longer = self.clone();
        longer.arguments.push(argument.clone());
        longer
    }
}

impl Value {
    /// Whether it is `fun x y -> compare x y`, which is a total order.
    pub(super) fn is_standard_order(&self) -> bool {
        match self.function().map(|function| &**function) {
            Ok(Function::Generated(Generated { body, arity: 2, arguments }))
                if arguments.is_empty() =>
            {
                body.form == Form::Primitive(Primitive::Compare)
                    && matches!(&body.parts[..], [x, y] if x.form != y.form)
                    && body.parts.iter().all(|part| matches!(part.form, Form::Parameter(_)))
            }
            Ok(Function::Closure { lambda, given: 0, .. }) => match &lambda.body {
                LambdaBody::Code(body) => {
                    matches!(&*body.kind, CodeKind::Primitive(Primitive::Compare, operands)
                    if operands.iter().map(|it| it.as_local()).eq(lambda.parameters.iter().map(Some)))
                }
                LambdaBody::Term(_) => false,
            },
            _ => false,
        }
    }
}

impl Machine<'_> {
    pub(super) fn input(&mut self, input: &Input) -> Result<Value> {
        self.bound_input(input, Bound::default())
    }

    /// From right to left, as OCaml does it.
    pub(super) fn inputs(&mut self, inputs: &[Input]) -> Result<Vec<Value>> {
        self.bound_inputs(inputs, Bound::default())
    }

    fn bound_inputs(&mut self, inputs: &[Input], bound: Bound) -> Result<Vec<Value>> {
        let values = inputs.iter().rev().map(|input| self.bound_input(input, bound));
        let mut values = values.collect::<Result<Vec<_>>>()?;
        values.reverse();
        Ok(values)
    }

    fn bound_input(&mut self, input: &Input, bound: Bound) -> Result<Value> {
        self.nested(|machine| match (&input.form, input.parts.as_slice()) {
            (Form::Changed, [start, steps @ ..]) => {
                let subject = machine.bound_input(start, bound)?;
                for step in steps {
                    machine.bound_input(step, Bound { subject: Some(&subject), ..bound })?;
                }
                Ok(subject)
            }
            (Form::Function(arity), [body]) => {
                let generated =
                    Generated { body: Rc::new(body.clone()), arity: *arity, arguments: Vec::new() };
                Ok(Value::Function(Rc::new(Function::Generated(generated))))
            }
            (Form::If, [condition, yes, no]) => {
                let holds = machine.bound_input(condition, bound)?.boolean()?;
                machine.bound_input(if holds { yes } else { no }, bound)
            }
            (_, parts) => {
                let parts = machine.bound_inputs(parts, bound)?;
                machine.combine(input, parts, bound)
            }
        })
    }

    fn combine(&mut self, input: &Input, mut parts: Vec<Value>, bound: Bound) -> Result<Value> {
        let (top, nowhere) = (Environment::default(), Span::default());
        match (&input.form, &input.ty) {
            (Form::Literal(literal), _) => Ok(Value::literal(literal)),
            (Form::Tuple, _) => self.block(Shape::Tuple, parts),
            (Form::Construct(symbol), _) => self.block(self.linker.constructor(symbol)?.0, parts),
            (Form::Record, Type::Named(symbol, _)) => {
                let record =
                    self.block(Shape::Record(self.linker.type_declaration(symbol)?), parts)?;
                let instance = self.linker.resolve(symbol, &top.frame.instance).instance;
                self.check_own_invariant(&record, &Environment::new(&instance), nowhere)?;
                Ok(record)
            }
            (Form::Collection(collection), _) => self.collection(*collection, parts),
            (Form::Call(callee), _) => self.call_global(&callee.symbol, parts, &top, nowhere),
            (Form::Extract(extraction), _) => {
                let whole = parts.pop().ok_or_else(Stop::unspecified)?;
                let part = whole.field(usize::from(*extraction == Extraction::Second));
                part.or(Err(Stop::OutOfDomain))
            }
            (Form::Subject, _) => bound.subject.cloned().ok_or_else(Stop::unspecified),
            (Form::Parameter(index), _) => {
                bound.arguments.get(*index).cloned().ok_or_else(Stop::unspecified)
            }
            (Form::Primitive(primitive), _) => self.primitive(*primitive, &parts, nowhere),
            (Form::Raise(symbol), _) => {
                let exception = self.exception(symbol, &top);
                Err(Stop::Raised(Rc::new(Raised { exception, payload: parts.pop() })))
            }
            (Form::Assign(global), _) => {
                self.assign(&global.symbol, &parts.pop().ok_or_else(Stop::unspecified)?)
            }
            _ => Err(Stop::unspecified()),
        }
    }

    fn collection(&mut self, collection: Collection, mut elements: Vec<Value>) -> Result<Value> {
        match collection {
            Collection::List => self.list(elements),
            Collection::Array => self.array(elements),
            Collection::Sequence => self.sequence(elements),
            Collection::Set | Collection::Bag => {
                self.sorted(elements, collection == Collection::Set)
            }
            Collection::Queue | Collection::Stack => {
                if collection == Collection::Stack {
                    elements.reverse();
                }
                Ok(Value::Queue(Rc::new(RefCell::new(self.store(elements)?))))
            }
            Collection::Table => {
                let table =
                    self.table_function("create", &[Value::option(None), Value::int(16)])?;
                for pair in elements {
                    self.table_function("add", &[table.clone(), pair.field(0)?, pair.field(1)?])?;
                }
                Ok(table)
            }
        }
    }

    fn assign(&mut self, global: &Symbol, contents: &Value) -> Result<Value> {
        let (top, nowhere) = (Environment::default(), Span::default());
        self.assigned.insert(self.linker.resolve(global, &top.frame.instance));
        let value = self.call_global(global, Vec::new(), &top, nowhere)?;
        match (&value, contents) {
            (Value::Queue(cells), Value::Queue(new)) => drop(cells.replace(new.take())),
            (Value::Table(_), pairs) => {
                self.table_function("reset", std::slice::from_ref(&value))?;
                for pair in self.elements(pairs)? {
                    self.table_function("add", &[value.clone(), pair.field(0)?, pair.field(1)?])?;
                }
            }
            _ => {
                let block = value.block()?;
                let Shape::Record(record) = &block.shape else { return Err(Stop::unspecified()) };
                for (position, _) in record.fields().iter().enumerate().filter(|(_, it)| it.mutable)
                {
                    block.fields.borrow_mut()[position] = contents.field(position)?;
                }
                self.check_own_invariant(&value, &top, nowhere)?;
            }
        }
        Ok(Value::unit())
    }

    /// A goal that fails in the body is no fault of the code that calls it.
    pub(super) fn apply_generated(&mut self, generated: Generated) -> Result<Value> {
        if generated.arguments.len() < generated.arity {
            return Ok(Value::Function(Rc::new(Function::Generated(generated))));
        }
        match self
            .bound_input(&generated.body, Bound { subject: None, arguments: &generated.arguments })
        {
            Err(Stop::Failed(_)) => Err(Stop::unknown("a generated function has no value there")),
            result => result,
        }
    }
}

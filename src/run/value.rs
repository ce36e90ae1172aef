//! The values of code and of terms.

use super::environment::Environment;
use super::input::Generated;
use super::integer::Integer;
use super::library::{Table, Tree};
use super::outcome::{Raised, Result, Stop};
use super::symbolic::Symbolic;
use crate::core::{Code, Literal, Local, Symbol, Term, TypeDeclaration};
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

/// Shared until it is written, so that reading a model copies nothing.
pub type Elements = Rc<VecDeque<Value>>;

#[derive(Clone)]
pub enum Value {
    Int(Integer),
    Bool(bool),
    Char(u8),
    String(Rc<[u8]>),
    Block(Rc<Block>),
    Array(Rc<RefCell<Elements>>),
    /// A queue or a stack, with the next element to leave at the front.
    Queue(Rc<RefCell<Elements>>),
    Table(Rc<RefCell<Table>>),
    /// A value of an instance of `Set.Make` or `Map.Make`.
    Tree(Tree),
    Function(Rc<Function>),
    Exception(Rc<Raised>),
    Sequence(Elements),
    /// A logical set or bag, sorted by [`super::Machine::order`].
    Sorted(Elements),
    /// What the `value` of a table or a map gives for a key that it never bound.
    Unbound,
    /// The value of a term that is undecided.
    Unknown,
    /// A quantified variable, standing for many values at once.
    Symbolic(Rc<Symbolic>),
}

/// A tuple, a record or a constructor with its arguments.
pub struct Block {
    pub shape: Shape,
    pub fields: RefCell<Vec<Value>>,
    /// Whether something mutable may be reached from it.
    pub holds_state: bool,
    /// Whether a record with an invariant may be reached from it.
    pub holds_invariant: bool,
}

#[derive(Clone)]
pub enum Shape {
    Tuple,
    List,
    Option,
    /// `position` counts all the constructors before it, and `tag` those that OCaml represents
    /// in the same way.
    Constructor {
        symbol: Symbol,
        position: usize,
        tag: usize,
    },
    Record(Arc<TypeDeclaration>),
    /// Holds `visited` or `accumulated` in an iterator's implementation.
    GhostCell,
}

pub enum Function {
    /// `environment` already binds the first `given` parameters.
    Closure {
        lambda: Rc<Lambda>,
        given: usize,
        environment: Environment,
    },
    /// The first entry with the argument as its key answers.
    Finite {
        entries: Vec<(Value, Value)>,
        otherwise: Otherwise,
    },
    Generated(Generated),
}

#[derive(Clone)]
pub enum Otherwise {
    Constant(Value),
    Ask(Rc<Function>),
}

pub struct Lambda {
    pub parameters: Vec<Local>,
    pub body: LambdaBody,
}

pub enum LambdaBody {
    Code(Code),
    Term(Term),
}

macro_rules! accessors {
    ($($name:ident: $($variant:ident)|+ => $ty:ty;)*) => {
        $(pub fn $name(&self) -> Result<&$ty> {
            match self {
                $(Value::$variant(inner))|+ => Ok(inner),
                _ => Err(Stop::unspecified()),
            }
        })*
    };
}

impl Value {
    accessors! {
        integer: Int => Integer;
        bytes: String => Rc<[u8]>;
        block: Block => Rc<Block>;
        cells: Array | Queue => RefCell<Elements>;
        table: Table => RefCell<Table>;
        tree: Tree => Tree;
        function: Function => Rc<Function>;
        members: Sequence | Sorted => Elements;
    }

    pub fn boolean(&self) -> Result<bool> {
        if let Value::Bool(truth) = self { Ok(*truth) } else { Err(Stop::unspecified()) }
    }

    pub fn character(&self) -> Result<u8> {
        if let Value::Char(byte) = self { Ok(*byte) } else { Err(Stop::unspecified()) }
    }

    /// An integer that must not be negative. One too large for any collection saturates.
    pub fn natural(&self) -> Result<usize> {
        match self.integer()? {
            negative if negative.is_negative() => Err(Stop::OutOfDomain),
            natural => Ok(natural.small().and_then(|it| it.try_into().ok()).unwrap_or(usize::MAX)),
        }
    }

    pub fn field(&self, position: usize) -> Result<Value> {
        self.block()?.fields.borrow().get(position).cloned().ok_or_else(Stop::unspecified)
    }

    /// What an option holds.
    pub fn content(&self) -> Result<Option<Value>> {
        Ok(self.block()?.fields.borrow().first().cloned())
    }

    pub fn int(small: i64) -> Value {
        Value::Int(Integer::Small(small))
    }

    pub fn count(count: usize) -> Value {
        Value::Int((count as i128).into())
    }

    pub fn literal(literal: &Literal) -> Value {
        match literal {
            Literal::Int(wide) => Value::Int((*wide).into()),
            Literal::Bool(truth) => Value::Bool(*truth),
            Literal::Char(byte) => Value::Char(*byte),
            Literal::String(bytes) => Value::String(bytes.as_slice().into()),
        }
    }

    pub fn new_block(shape: Shape, fields: Vec<Value>) -> Value {
        let is_guarded = matches!(&shape, Shape::Record(record) if !record.invariants.is_empty());
        let holds_state = shape.is_mutable() || fields.iter().any(Value::holds_state);
        let holds_invariant = is_guarded
            || holds_state
            || fields.iter().any(|it| it.block().is_ok_and(|block| block.holds_invariant));
        Value::Block(Rc::new(Block { shape, fields: fields.into(), holds_state, holds_invariant }))
    }

    pub fn unit() -> Value {
        Value::new_block(Shape::Tuple, Vec::new())
    }

    pub fn pair(first: Value, second: Value) -> Value {
        Value::new_block(Shape::Tuple, vec![first, second])
    }

    pub fn option(content: Option<Value>) -> Value {
        Value::new_block(Shape::Option, content.into_iter().collect())
    }

    pub fn closure(parameters: &[Local], body: LambdaBody, environment: &Environment) -> Value {
        let lambda = Rc::new(Lambda { parameters: parameters.to_vec(), body });
        let environment = environment.clone();
        Value::Function(Rc::new(Function::Closure { lambda, given: 0, environment }))
    }

    pub fn finite_function(entries: Vec<(Value, Value)>, otherwise: Otherwise) -> Value {
        Value::Function(Rc::new(Function::Finite { entries, otherwise }))
    }

    /// Whether something mutable may be reached from it.
    pub fn holds_state(&self) -> bool {
        match self {
            Value::Block(block) => block.holds_state,
            Value::Array(_) | Value::Queue(_) | Value::Table(_) => true,
            Value::Tree(_) | Value::Sequence(_) | Value::Sorted(_) => true,
            _ => false,
        }
    }

    /// As [`Self::holds_state`], but it looks inside sets and maps.
    pub fn can_change(&self) -> bool {
        let mut pending = vec![self.clone()];
        while let Some(value) = pending.pop() {
            match &value {
                Value::Array(_) | Value::Queue(_) | Value::Table(_) => return true,
                Value::Block(block) if block.shape.is_mutable() => return true,
                _ if value.holds_state() => pending.extend(value.parts()),
                _ => {}
            }
        }
        false
    }

    /// The identity of a value that is a block or can be written.
    pub fn address(&self) -> Option<*const ()> {
        match self {
            Value::Block(block) => Some(Rc::as_ptr(block).cast()),
            Value::Array(cells) | Value::Queue(cells) => Some(Rc::as_ptr(cells).cast()),
            Value::Table(table) => Some(Rc::as_ptr(table).cast()),
            _ => None,
        }
    }

    /// The values that it holds directly.
    pub fn parts(&self) -> Vec<Value> {
        let flat = |pairs: Vec<(Value, Value)>| pairs.into_iter().flat_map(<[_; 2]>::from);
        match self {
            Value::Block(block) => block.fields.borrow().clone(),
            Value::Array(cells) | Value::Queue(cells) => cells.borrow().iter().cloned().collect(),
            Value::Sequence(members) | Value::Sorted(members) => members.iter().cloned().collect(),
            Value::Table(table) => flat(table.borrow().bindings()).collect(),
            Value::Tree(tree) => flat(tree.bindings()).collect(),
            _ => Vec::new(),
        }
    }
}

impl Shape {
    pub fn is_mutable(&self) -> bool {
        match self {
            Shape::Record(record) => record.fields().iter().any(|field| field.mutable),
            other => matches!(other, Shape::GhostCell),
        }
    }
}

impl Block {
    /// The position of its constructor in its type.
    pub fn position(&self) -> usize {
        match self.shape {
            Shape::Constructor { position, .. } => position,
            Shape::List | Shape::Option => usize::from(!self.is_constant()),
            _ => 0,
        }
    }

    pub fn is_constant(&self) -> bool {
        self.fields.borrow().is_empty()
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        release(std::mem::take(self.fields.get_mut()));
    }
}

/// Drops values within a bounded stack, however long the chain that they hold.
pub fn release(values: Vec<Value>) {
    const MAX_NESTING: usize = 64;
    thread_local! {
        static NESTING: Cell<usize> = const { Cell::new(0) };
        static POSTPONED: RefCell<Vec<Vec<Value>>> = const { RefCell::new(Vec::new()) };
    }
    if values.is_empty() {
        return;
    }
    let nesting = NESTING.get();
    if nesting == MAX_NESTING {
        return POSTPONED.with_borrow_mut(|postponed| postponed.push(values));
    }
    NESTING.set(nesting + 1);
    drop(values);
    while nesting == 0
        && let Some(values) = POSTPONED.with_borrow_mut(Vec::pop)
    {
        drop(values);
    }
    NESTING.set(nesting);
}

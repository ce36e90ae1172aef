//! Equality, OCaml's polymorphic order, and physical equality.

use super::machine::Machine;
use super::outcome::{Result, Stop, decided};
use super::symbolic::Symbolic;
use super::value::{Function, Otherwise, Value};
use std::cmp::Ordering;
use std::rc::Rc;

/// The parts of two values of one shape, which are yet to be compared.
type Pairs = Vec<(Value, Value)>;

impl Machine<'_> {
    /// What `<` and `compare` see.
    pub(super) fn compare(&mut self, left: &Value, right: &Value) -> Result<Ordering> {
        match (left, right) {
            (Value::Int(left), Value::Int(right)) => Ok(left.cmp(right)),
            (Value::Symbolic(_), _) | (_, Value::Symbolic(_)) => Symbolic::compare(left, right),
            _ => self.order(left, right),
        }
    }

    /// OCaml's order, extended to the logical collections so that sets can be kept sorted.
    pub(super) fn order(&mut self, left: &Value, right: &Value) -> Result<Ordering> {
        let mut pending = Pairs::new();
        let mut order = self.heads(left, right, &mut pending)?;
        while let (Ordering::Equal, Some((left, right))) = (order, pending.pop()) {
            order = self.heads(&left, &right, &mut pending)?;
        }
        Ok(order)
    }

    /// One part that differs decides, even if others are unknown.
    pub(super) fn equal(&mut self, left: &Value, right: &Value) -> Result<bool> {
        if let (Value::Int(left), Value::Int(right)) = (left, right) {
            return Ok(left == right);
        }
        let (mut pending, mut is_decided) = (vec![(left.clone(), right.clone())], true);
        while let Some((left, right)) = pending.pop() {
            let equal = match (&left, &right) {
                (Value::Symbolic(symbolic), other) | (other, Value::Symbolic(symbolic)) => {
                    self.is_definite(other).and_then(|it| symbolic.equals(other, it))
                }
                (Value::Function(left), Value::Function(right)) => {
                    self.tabulate(left, right, &mut pending).map(|()| true)
                }
                (Value::Unbound, Value::Unbound) => Ok(true),
                _ => self.heads(&left, &right, &mut pending).map(Ordering::is_eq),
            };
            match decided(equal)? {
                Some(false) => return Ok(false),
                answer => is_decided &= answer.is_some(),
            }
        }
        if is_decided { Ok(true) } else { Err(Stop::unspecified()) }
    }

    /// Compares the outermost layer. If that is equal, adds the parts to `pending`, first on top.
    fn heads(&mut self, left: &Value, right: &Value, pending: &mut Pairs) -> Result<Ordering> {
        self.work(1)?;
        let (left, right) = match (left, right) {
            (Value::Int(left), Value::Int(right)) => return Ok(left.cmp(right)),
            (Value::Bool(left), Value::Bool(right)) => return Ok(left.cmp(right)),
            (Value::Char(left), Value::Char(right)) => return Ok(left.cmp(right)),
            (Value::String(left), Value::String(right)) => {
                self.work(left.len().min(right.len()) / 64)?;
                return Ok(left.cmp(right));
            }
            (Value::Block(first), Value::Block(second)) => {
                let [first, second] = [first, second].map(|it| (!it.is_constant(), it.position()));
                if first != second {
                    return Ok(first.cmp(&second));
                }
                (left.parts(), right.parts())
            }
            (Value::Table(_), Value::Table(_)) => (self.by_key(left)?, self.by_key(right)?),
            (Value::Array(_), Value::Array(_))
            | (Value::Queue(_), Value::Queue(_))
            | (Value::Tree(_), Value::Tree(_))
            | (Value::Sequence(_), Value::Sequence(_))
            | (Value::Sorted(_), Value::Sorted(_)) => (left.parts(), right.parts()),
            _ => return Err(Stop::unspecified()),
        };
        self.work(left.len().max(right.len()))?;
        let order = left.len().cmp(&right.len());
        if order.is_eq() {
            pending.extend(left.into_iter().zip(right).rev());
        }
        Ok(order)
    }

    /// The bindings of a table, in an order that its history does not affect.
    fn by_key(&mut self, table: &Value) -> Result<Vec<Value>> {
        let bindings = table.table()?.borrow().bindings();
        let pairs = bindings.into_iter().map(|(key, value)| Value::pair(key, value)).collect();
        self.merge_sort(pairs, false, &mut |it, x, y| it.order(&x.field(0)?, &y.field(0)?))
    }

    /// Adds to `pending` what must be equal for two functions to be, if that is finite.
    fn tabulate(
        &mut self,
        left: &Rc<Function>,
        right: &Rc<Function>,
        pending: &mut Pairs,
    ) -> Result<()> {
        let [(left_entries, left_rest), (right_entries, right_rest)] =
            [left, right].map(Function::as_finite);
        let functions = [left, right].map(|function| Value::Function(function.clone()));
        for (key, _) in left_entries.iter().chain(right_entries) {
            let key = std::slice::from_ref(key);
            pending.push((self.apply(&functions[0], key)?, self.apply(&functions[1], key)?));
        }
        let agree_elsewhere = match (left_rest, right_rest) {
            (Otherwise::Constant(left), Otherwise::Constant(right)) => self.equal(&left, &right)?,
            (Otherwise::Ask(left), Otherwise::Ask(right)) => Rc::ptr_eq(&left, &right),
            _ => false,
        };
        if agree_elsewhere { Ok(()) } else { Err(Stop::unspecified()) }
    }

    /// Whether no part of `value` is unknown or symbolic.
    pub(super) fn is_definite(&mut self, value: &Value) -> Result<bool> {
        let mut pending = vec![value.clone()];
        while let Some(value) = pending.pop() {
            self.work(1)?;
            if matches!(value, Value::Unknown | Value::Unbound | Value::Symbolic(_)) {
                return Ok(false);
            }
            pending.extend(value.parts());
        }
        Ok(true)
    }

    /// Whether two equal immutable values are shared is the compiler's choice, so that has no
    /// answer here.
    pub(super) fn physically_equal(&mut self, left: &Value, right: &Value) -> Result<bool> {
        if left.address().is_some() && left.address() == right.address() {
            return Ok(true);
        }
        match (left, right) {
            (Value::Int(_) | Value::Bool(_) | Value::Char(_), _) => self.equal(left, right),
            (Value::Block(block), _) if block.is_constant() => self.equal(left, right),
            (Value::Block(block), _) if block.shape.is_mutable() => Ok(false),
            (Value::Array(left), Value::Array(right)) => {
                Ok(left.borrow().is_empty() && right.borrow().is_empty())
            }
            (Value::Queue(_) | Value::Table(_), _) => Ok(false),
            (Value::String(left), Value::String(right)) if Rc::ptr_eq(left, right) => Ok(true),
            _ if !self.equal(left, right)? => Ok(false),
            _ => Err(Stop::unknown("OCaml leaves `==` open on equal immutable values")),
        }
    }
}

impl Function {
    /// Any function, as some entries and what answers elsewhere.
    pub fn as_finite(self: &Rc<Function>) -> (&[(Value, Value)], Otherwise) {
        match &**self {
            Function::Finite { entries, otherwise } => (entries, otherwise.clone()),
            Function::Closure { .. } | Function::Generated(_) => {
                (&[], Otherwise::Ask(self.clone()))
            }
        }
    }
}

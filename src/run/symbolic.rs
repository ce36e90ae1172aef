//! Values that stand for a quantified variable, and note what they are compared with.

use super::integer::Integer;
use super::outcome::{Result, Stop};
use super::value::Value;
use crate::core::Primitive;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

/// `scale * variable + offset`, where `scale` is not 0. Beyond integers, it is the variable.
pub struct Symbolic {
    variable: Rc<Variable>,
    scale: Integer,
    offset: Integer,
}

/// What one evaluation assumes of a symbolic variable.
#[derive(Default)]
pub struct Variable {
    /// For an integer, on which side of `bound` it lies.
    pub side: Option<Ordering>,
    pub bound: RefCell<Option<Integer>>,
    pub differs_from: RefCell<Vec<Value>>,
}

impl Symbolic {
    pub fn of(variable: &Rc<Variable>) -> Symbolic {
        Symbolic { variable: variable.clone(), scale: Integer::ONE, offset: Integer::ZERO }
    }

    /// The value of the variable, rounded, for which this is `target`.
    fn solve(&self, target: &Integer) -> Integer {
        target.minus(&self.offset).quotient(&self.scale).unwrap_or(Integer::ZERO)
    }

    /// `is_definite` says that no part of `other` is unknown or symbolic.
    pub fn equals(&self, other: &Value, is_definite: bool) -> Result<bool> {
        let excluded = match other {
            Value::Symbolic(other) => return self.against(other).map(Ordering::is_eq),
            Value::Int(target) => Value::Int(self.solve(target)),
            _ if is_definite => other.clone(),
            _ => return Err(Stop::unspecified()),
        };
        self.variable.differs_from.borrow_mut().push(excluded);
        Ok(false)
    }

    pub fn compare(left: &Value, right: &Value) -> Result<Ordering> {
        match (left, right) {
            (Value::Symbolic(left), Value::Symbolic(right)) => left.against(right),
            (Value::Symbolic(left), Value::Int(right)) => left.beyond(right),
            (Value::Int(left), Value::Symbolic(right)) => right.beyond(left).map(Ordering::reverse),
            _ => Err(Stop::unspecified()),
        }
    }

    /// Moves the variable's bound past `target`, and tells on which side of it that leaves this.
    fn beyond(&self, target: &Integer) -> Result<Ordering> {
        let side = self.variable.side.ok_or_else(Stop::unspecified)?;
        let (mut bound, needed) = (self.variable.bound.borrow_mut(), self.solve(target));
        if bound.as_ref().is_none_or(|bound| needed.cmp(bound) == side) {
            *bound = Some(needed);
        }
        Ok(if self.scale.is_negative() { side.reverse() } else { side })
    }

    fn against(&self, other: &Symbolic) -> Result<Ordering> {
        if Rc::ptr_eq(&self.variable, &other.variable) && self.scale == other.scale {
            return Ok(self.offset.cmp(&other.offset));
        }
        let (own, others) = (self.beyond(&Integer::ZERO)?, other.beyond(&Integer::ZERO)?);
        if own == others { Err(Stop::unspecified()) } else { Ok(own) }
    }

    /// Arithmetic on a symbolic integer, as far as the result keeps its form.
    pub fn arithmetic(primitive: Primitive, left: &Value, right: &Value) -> Result<Value> {
        let (symbolic, constant, is_left) = match (left, right) {
            (Value::Symbolic(symbolic), Value::Int(constant)) => (symbolic, constant, true),
            (Value::Int(constant), Value::Symbolic(symbolic)) => (symbolic, constant, false),
            _ => return Err(Stop::unspecified()),
        };
        let Symbolic { variable, scale, offset } = &**symbolic;
        let (scale, offset) = match primitive {
            Primitive::Add => (scale.clone(), offset.plus(constant)),
            Primitive::Subtract if is_left => (scale.clone(), offset.minus(constant)),
            Primitive::Subtract => (scale.negated(), constant.minus(offset)),
            Primitive::Multiply if *constant == Integer::ZERO => return Ok(Value::int(0)),
            Primitive::Multiply => (scale.times(constant), offset.times(constant)),
            _ => return Err(Stop::unspecified()),
        };
        if scale.words() + offset.words() > 2 {
            return Err(Stop::unspecified());
        }
        Ok(Value::Symbolic(Rc::new(Symbolic { variable: variable.clone(), scale, offset })))
    }
}

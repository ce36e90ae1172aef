//! Arithmetic and comparisons, for code and terms alike.

use super::integer::Integer;
use super::machine::{Fidelity, Machine};
use super::outcome::{GoalKind, Result, Stop};
use super::symbolic::Symbolic;
use super::value::Value;
use crate::core::{Integers, Primitive};
use crate::source::Span;

impl Machine<'_> {
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        operands: &[Value],
        span: Span,
    ) -> Result<Value> {
        use Primitive::*;
        if let (Equal | Less | LessOrEqual | Greater | GreaterOrEqual, [left, right]) =
            (primitive, operands)
        {
            self.note_comparison(left, right);
        }
        let truth = match (primitive, operands) {
            (Not, [operand]) => !operand.boolean()?,
            (Equal, [left, right]) => self.equal(left, right)?,
            (PhysicallyEqual, [left, right]) => self.physically_equal(left, right)?,
            (Less, [left, right]) => self.compare(left, right)?.is_lt(),
            (LessOrEqual, [left, right]) => self.compare(left, right)?.is_le(),
            (Greater, [left, right]) => self.compare(left, right)?.is_gt(),
            (GreaterOrEqual, [left, right]) => self.compare(left, right)?.is_ge(),
            (Compare, [left, right]) => return Ok(Value::int(self.compare(left, right)? as i64)),
            (Negate, [operand]) => {
                return self.primitive(Subtract, &[Value::int(0), operand.clone()], span);
            }
            (_, [Value::Int(left), Value::Int(right)]) => {
                return self.arithmetic(primitive, left, right, span).map(Value::Int);
            }
            (_, [left, right]) => return Symbolic::arithmetic(primitive, left, right),
            _ => return Err(Stop::unspecified()),
        };
        Ok(Value::Bool(truth))
    }

    fn arithmetic(
        &mut self,
        primitive: Primitive,
        left: &Integer,
        right: &Integer,
        span: Span,
    ) -> Result<Integer> {
        self.allocate(left.words() + right.words())?;
        if !matches!(primitive, Primitive::Add | Primitive::Subtract) {
            self.work(left.words().saturating_mul(right.words()) / 8)?;
        }
        let result = match primitive {
            Primitive::Add => Some(left.plus(right)),
            Primitive::Subtract => Some(left.minus(right)),
            Primitive::Multiply => Some(left.times(right)),
            Primitive::Divide => left.quotient(right),
            _ => left.remainder(right),
        };
        let result = result.ok_or_else(|| Stop::failed(GoalKind::Division, span))?;
        let is_bounded = self.options.integers == Integers::Int63 && !self.in_term;
        if is_bounded && result.machine().is_none() {
            return match self.options.fidelity {
                Fidelity::Unchecked => Ok(result.wrapped()),
                _ => Err(Stop::failed(GoalKind::Overflow, span)),
            };
        }
        Ok(result)
    }
}

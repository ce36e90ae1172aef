//! Writes values in OCaml's syntax, on one line, as its toplevel does.

use super::machine::Machine;
use super::outcome::{Outcome, Raised, Result, Stop};
use super::value::{Block, Shape, Value};
use crate::core::{ARRAY, Home, Type, TypeBody};
use std::fmt::Write;
use std::rc::Rc;

impl Machine<'_> {
    /// Draws on the run's budget, since a value can be cyclic or far larger than its memory.
    pub fn show(&mut self, value: &Value) -> std::result::Result<String, Outcome> {
        let mut text = String::new();
        self.write(value, false, &mut text)?;
        Ok(text)
    }

    /// As [`Self::show`], with `<abstr>` for each part whose type is abstract in `ty`.
    pub fn show_as(&mut self, value: &Value, ty: &Type) -> std::result::Result<String, Outcome> {
        let masked = self.masked(value, ty)?;
        self.show(&masked)
    }

    fn masked(&mut self, value: &Value, ty: &Type) -> Result<Value> {
        let (parts, mut shape) = (value.parts(), None);
        let types = match (value, ty) {
            (Value::Array(_), Type::Named(symbol, element)) if *symbol == *ARRAY => {
                vec![element[0].clone(); parts.len()]
            }
            (Value::Block(block), Type::Tuple(types)) => {
                shape = Some(block.shape.clone());
                types.to_vec()
            }
            (_, Type::Named(symbol, arguments))
                if matches!(symbol.home, Home::Section { .. }) || value.block().is_ok() =>
            {
                let declaration = self.linker.type_declaration(symbol)?;
                let types = match (&declaration.body, value.block()) {
                    (TypeBody::Record(_), Ok(_)) => declaration.parts(),
                    (TypeBody::Variant(all), Ok(it)) => all[it.position()].1.iter().collect(),
                    // A queue is written as `<abstr>`.
                    _ => return Ok(Value::Queue(Rc::default())),
                };
                shape = Some(value.block()?.shape.clone());
                types.iter().map(|ty| ty.instantiate(arguments)).collect()
            }
            _ => return Ok(value.clone()),
        };
        let parts =
            parts.iter().zip(&types).map(|(part, ty)| self.nested(|it| it.masked(part, ty)));
        let parts = parts.collect::<Result<_>>()?;
        match shape {
            Some(shape) => self.block(shape, parts),
            None => self.array(parts),
        }
    }

    /// `is_argument` asks for parentheses around what is not atomic.
    fn write(&mut self, value: &Value, is_argument: bool, text: &mut String) -> Result<()> {
        let (start, needs_parentheses) = (text.len(), is_argument && !is_atomic(value));
        text.extend(needs_parentheses.then_some('('));
        match value {
            Value::Int(integer) => {
                self.work(integer.words().saturating_mul(integer.words()) / 8)?;
                text.push_str(&integer.to_string());
            }
            Value::Bool(truth) => text.push_str(&truth.to_string()),
            Value::Char(byte) => quote(&[*byte], '\'', text),
            Value::String(bytes) => quote(bytes, '"', text),
            Value::Block(block) => self.nested(|it| it.write_block(value, block, text))?,
            Value::Array(_) => self.write_all(["[|", "; ", "|]"], &value.parts(), text)?,
            Value::Sequence(_) => self.write_all(["[", "; ", "]"], &value.parts(), text)?,
            Value::Sorted(_) => self.write_all(["{", ", ", "}"], &value.parts(), text)?,
            Value::Queue(_) | Value::Table(_) | Value::Tree(_) => text.push_str("<abstr>"),
            Value::Function(_) => text.push_str("<fun>"),
            Value::Exception(raised) => {
                let Raised { exception, payload } = &**raised;
                self.write_applied(&exception.reference.symbol.path, payload.as_slice(), text)?;
            }
            Value::Unbound | Value::Unknown | Value::Symbolic(_) => return Err(Stop::unspecified()),
        }
        text.extend(needs_parentheses.then_some(')'));
        let is_leaf = matches!(value, Value::Int(_) | Value::String(_));
        self.allocate(if is_leaf { (text.len() - start).div_ceil(16) } else { 1 })
    }

    fn write_block(&mut self, value: &Value, block: &Block, text: &mut String) -> Result<()> {
        let fields = value.parts();
        match &block.shape {
            Shape::Tuple | Shape::GhostCell => self.write_all(["(", ", ", ")"], &fields, text),
            Shape::List => {
                let elements = self.elements(value)?;
                self.write_all(["[", "; ", "]"], &elements, text)
            }
            Shape::Option => {
                self.write_applied(if fields.is_empty() { "None" } else { "Some" }, &fields, text)
            }
            Shape::Constructor { symbol, .. } => {
                self.write_applied(symbol.short_name(), &fields, text)
            }
            Shape::Record(record) => {
                for (position, (field, value)) in record.fields().iter().zip(&fields).enumerate() {
                    let before = if position == 0 { "{" } else { "; " };
                    text.extend([before, field.symbol.short_name(), " = "]);
                    self.write(value, false, text)?;
                }
                text.push('}');
                Ok(())
            }
        }
    }

    fn write_applied(&mut self, name: &str, arguments: &[Value], text: &mut String) -> Result<()> {
        text.push_str(name);
        match arguments {
            [] => Ok(()),
            [only] => {
                text.push(' ');
                self.write(only, true, text)
            }
            several => self.write_all([" (", ", ", ")"], several, text),
        }
    }

    fn write_all(&mut self, marks: [&str; 3], values: &[Value], text: &mut String) -> Result<()> {
        let [opening, separator, closing] = marks;
        text.push_str(opening);
        for (position, value) in values.iter().enumerate() {
            text.push_str(if position == 0 { "" } else { separator });
            self.nested(|machine| machine.write(value, false, text))?;
        }
        text.push_str(closing);
        Ok(())
    }
}

fn is_atomic(value: &Value) -> bool {
    match value {
        Value::Int(integer) => !integer.is_negative(),
        Value::Block(block) => {
            block.is_constant() || !matches!(block.shape, Shape::Option | Shape::Constructor { .. })
        }
        Value::Exception(raised) => raised.payload.is_none(),
        _ => true,
    }
}

pub fn quote(bytes: &[u8], mark: char, text: &mut String) {
    text.push(mark);
    for &byte in bytes {
        match char::from(byte) {
            '\n' => text.push_str("\\n"),
            '\t' => text.push_str("\\t"),
            '\r' => text.push_str("\\r"),
            '\x08' => text.push_str("\\b"),
            special if special == mark || special == '\\' => text.extend(['\\', special]),
            plain @ ' '..='~' => text.push(plain),
            _ => write!(text, "\\{byte:03}").unwrap_or_default(),
        }
    }
    text.push(mark);
}

//! Refuses operands whose meaning depends on the order of evaluation, which OCaml leaves open.

use super::annotate::{self, Hoist};
use super::heap::{Cell, Value};
use super::{Analysis, Event, Raised};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::Expr;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// What one or several operands do to state that existed before them.
#[derive(Default)]
struct Footprint {
    /// In the order of the events, so that the error is always the same.
    accesses: Vec<(Cell, Access)>,
    first_write: Option<(Cell, Span)>,
    raises: Vec<(Raised, Span)>,
    diverges: Option<Span>,
    has_goals: bool,
}

#[derive(Clone, Copy)]
struct Access {
    writes: bool,
    span: Span,
}

impl<'a> Analysis<'a> {
    /// Follows the operands of `parent`, which run in any order.
    pub(super) fn operands(
        &mut self,
        parent: &'a Expr,
        operands: impl IntoIterator<Item = &'a Expr>,
    ) -> Result<Vec<Value>> {
        let (start, disturbances) = (self.log.len(), self.disturbances);
        let (mut values, mut runs) = (Vec::new(), Vec::new());
        for operand in operands {
            let (first, moment) = (self.log.len(), self.heap.now());
            values.push(self.code(operand)?);
            self.check_not_used(start..first, moment)?;
            if first < self.log.len() {
                runs.push((values.len() - 1, first..self.log.len(), moment));
            }
        }
        if runs.len() > 1 && self.disturbances > disturbances {
            let footprints: Vec<_> = runs
                .into_iter()
                .map(|(index, events, moment)| (index, self.footprint(events, moment)))
                .collect();
            self.check_independent(&footprints)?;
            self.annotations.set_hoists(annotate::key(parent), self.hoists(&footprints)?);
        }
        Ok(values)
    }

    fn footprint(&self, events: Range<usize>, start: super::heap::Moment) -> Footprint {
        let mut footprint = Footprint::default();
        for event in &self.log[events] {
            match event {
                Event::Read(cell, span) | Event::Write(cell, span)
                    if !self.heap.allocated_since(cell.region, start) =>
                {
                    let writes = matches!(event, Event::Write(..));
                    footprint.accesses.push((cell.clone(), Access { writes, span: *span }));
                    if writes {
                        footprint.first_write.get_or_insert((cell.clone(), *span));
                    }
                }
                Event::Raise(raised, span)
                    if footprint.raises.iter().all(|(known, _)| known != raised) =>
                {
                    footprint.raises.push((raised.clone(), *span));
                }
                Event::Diverge(span) => footprint.diverges = Some(*span),
                Event::Goal => footprint.has_goals = true,
                _ => {}
            }
        }
        footprint
    }

    fn check_independent(&self, footprints: &[(usize, Footprint)]) -> Result<()> {
        let mut accessed: FxHashMap<&Cell, Access> = FxHashMap::default();
        for (_, footprint) in footprints {
            for (cell, access) in &footprint.accesses {
                let Some(other) = accessed.get(cell) else { continue };
                let (write, other) = if access.writes { (access, other) } else { (other, access) };
                if write.writes {
                    let action = format!("writes {}", self.heap.describe_cell(cell));
                    let reaction = if other.writes { "writes it too" } else { "reads it" };
                    return Err(conflict((write.span, &action), (other.span, reaction)));
                }
            }
            for (cell, access) in &footprint.accesses {
                let known = accessed.entry(cell).or_insert(*access);
                if access.writes {
                    *known = *access;
                }
            }
        }
        let exits = |footprint: &Footprint| match footprint.raises.first() {
            Some((raised, span)) => Some((*span, may_raise(raised))),
            None => footprint.diverges.map(|span| (span, "may not terminate".into())),
        };
        // Operands that all agree with the first that may exit also agree with each other.
        let exiting = || footprints.iter().filter_map(|(i, own)| Some((i, own, exits(own)?)));
        for (index, first, (span, exit)) in exiting().take(2) {
            for (_, other) in footprints.iter().filter(|(other, _)| other != index) {
                if let Some((cell, write)) = &other.first_write {
                    let action = format!("writes {}", self.heap.describe_cell(cell));
                    return Err(conflict((*write, &action), (span, &exit)));
                }
                if let Some((other_span, other_exit)) = exits(other)
                    && first.raises.is_empty() != other.raises.is_empty()
                {
                    return Err(conflict((other_span, &other_exit), (span, &exit)));
                }
                for (left, left_span) in &first.raises {
                    let differs = |(right, _): &&(Raised, Span)| right != left || left.described;
                    if let Some((right, right_span)) = other.raises.iter().find(differs) {
                        let (left, right) = (may_raise(left), may_raise(right));
                        return Err(conflict((*right_span, &right), (*left_span, &left)));
                    }
                }
            }
        }
        Ok(())
    }

    /// Why3 follows one order, in which an operand that raises would excuse the later ones from
    /// their goals. So the operands with goals move to the front.
    fn hoists(&self, footprints: &[(usize, Footprint)]) -> Result<Vec<Hoist>> {
        let exits = |own: &Footprint| !own.raises.is_empty() || own.diverges.is_some();
        let with_goals = || footprints.iter().filter(|(_, own)| own.has_goals);
        let exiting = footprints.iter().filter(|(_, own)| exits(own)).count();
        let mut hoists = Vec::new();
        if exiting > 0 {
            let returning = with_goals().filter(|(_, own)| !exits(own));
            hoists.extend(returning.map(|(operand, _)| Hoist { operand: *operand, delays: None }));
        }
        if exiting > 1 {
            let mut raising = with_goals()
                .filter_map(|(operand, own)| Some((*operand, own.raises.first()?)))
                .peekable();
            while let Some((operand, (raised, span))) = raising.next() {
                let delays = raising.peek().map(|_| raised.exception.clone());
                let declaration = self.catalog.exception(&raised.exception);
                if let Some((_, (_, other))) = raising.peek()
                    && declaration.is_some_and(|exception| exception.payload.is_some())
                {
                    return Err(conflict((*span, &may_raise(raised)), (*other, "may fail first")));
                }
                hoists.push(Hoist { operand, delays });
            }
        }
        Ok(hoists)
    }
}

fn may_raise(raised: &Raised) -> String {
    match raised.exception == super::consumer_exception() {
        true => "calls the consumer".into(),
        false => format!("may raise `{}`", raised.exception.path),
    }
}

fn conflict((span, action): (Span, &str), (other, reaction): (Span, &str)) -> Diagnostic {
    let message = format!(
        "This {action} while another operand {reaction}, and OCaml does not say which runs first."
    );
    Diagnostic::new(span, message)
        .label(other, format!("this {reaction}"))
        .help("Choose the order: compute one of them first, with `let … in`.")
}

//! The printer's state: the text so far, its positions, and the names of the variables in scope.

use super::names::local_base;
use super::{Expr, Name, Variable, width};
use crate::source_map::{Origin, Site, SourceMap, TextPosition};
use crate::tree::LocalId;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

const LINE_WIDTH: usize = 100;
/// Lines of lists and types are broken at the first opportunity past this column.
const SOFT_WIDTH: usize = 80;
/// Keeps the size of the text linear in that of deeply nested code.
const DEEPEST_INDENT: usize = 50;

#[derive(Default)]
pub(super) struct Writer {
    pub text: String,
    pub map: SourceMap,
    finished_lines: u32,
    line_start: usize,
    indent: usize,
    pub mentioned: FxHashSet<LocalId>,
    names: FxHashMap<LocalId, Rc<str>>,
    /// How many names in scope have each base.
    homonyms: FxHashMap<Rc<str>, u32>,
    scope: Vec<Binding>,
}

struct Binding {
    id: LocalId,
    base: Rc<str>,
    hidden: Option<Rc<str>>,
}

impl Writer {
    /// `text` is ASCII and holds no line break.
    pub fn write(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn position(&self) -> TextPosition {
        let column = (self.text.len() - self.line_start) as u32;
        TextPosition { line: self.finished_lines + 1, column }
    }

    pub fn blank_line(&mut self) {
        self.text.push('\n');
        self.finished_lines += 1;
        self.line_start = self.text.len();
    }

    /// Starts a new line with `text`.
    pub fn line(&mut self, text: &str) {
        self.blank_line();
        self.text.extend(std::iter::repeat_n(' ', self.indent.min(DEEPEST_INDENT)));
        self.write(text);
    }

    /// A space, or a continuation line if this one is long.
    pub fn space(&mut self) {
        if self.text.len() - self.line_start > SOFT_WIDTH {
            self.line("  ")
        } else {
            self.write(" ")
        }
    }

    pub fn fits(&self, expr: &Expr) -> bool {
        width::fits(expr, LINE_WIDTH.saturating_sub(self.text.len() - self.line_start + 3))
    }

    /// A space if `next` fits on this line, otherwise a new line.
    pub fn space_before(&mut self, next: &Expr) {
        if self.fits(next) { self.write(" ") } else { self.line("") }
    }

    pub fn indented(&mut self, print: impl FnOnce(&mut Writer)) {
        self.indent += 2;
        print(self);
        self.indent -= 2;
    }

    /// Prints the items with `separator` and a space between them.
    pub fn separated<T>(&mut self, items: &[T], separator: &str, print: impl Fn(&mut Writer, &T)) {
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.write(separator);
                self.space();
            }
            print(self, item);
        }
    }

    pub fn parenthesised(&mut self, needed: bool, print: impl FnOnce(&mut Writer)) {
        if needed {
            self.write("(");
            self.indented(print);
            self.write(")");
        } else {
            print(self);
        }
    }

    pub fn site(&mut self, origin: &Origin, print: impl FnOnce(&mut Writer)) {
        let (index, start) = (self.map.sites.len(), self.position());
        self.map.sites.push(Site { start, end: start, origin: origin.clone() });
        print(self);
        self.map.sites[index].end = self.position();
    }

    pub fn name(&mut self, name: &Name) {
        if let Some(qualifier) = &name.qualifier {
            self.write(qualifier);
            self.write(".");
        }
        self.write(&name.text);
    }

    pub fn start_module(&mut self, mentioned: FxHashSet<LocalId>) {
        self.mentioned = mentioned;
        self.homonyms.clear();
    }

    /// Keeps later variables from hiding a global.
    pub fn reserve(&mut self, name: &Name) {
        self.homonyms.insert(name.text.clone(), 1);
    }

    /// Variables that `print` binds are forgotten afterwards.
    pub fn scoped(&mut self, print: impl FnOnce(&mut Writer)) {
        let depth = self.scope.len();
        print(self);
        for Binding { id, base, hidden } in self.scope.drain(depth..).rev() {
            self.homonyms.entry(base).and_modify(|count| *count = count.saturating_sub(1));
            match hidden {
                Some(name) => self.names.insert(id, name),
                None => self.names.remove(&id),
            };
        }
    }

    /// The name that `variable` would get if it were bound now.
    pub fn fresh_name(&self, variable: &Variable) -> (Rc<str>, Rc<str>) {
        let base: Rc<str> =
            local_base(&variable.name, self.mentioned.contains(&variable.id)).into();
        match self.homonyms.get(&base) {
            None | Some(0) => (base.clone(), base),
            Some(count) => (format!("{base}'{count}").into(), base),
        }
    }

    pub fn bind(&mut self, variable: &Variable) {
        let (name, base) = self.fresh_name(variable);
        self.bind_as(variable, name, base);
    }

    /// Binds the variable that stands for a function's result in its contract.
    pub fn bind_result(&mut self, variable: &Variable) {
        self.bind_as(variable, "result".into(), "result".into());
    }

    fn bind_as(&mut self, variable: &Variable, name: Rc<str>, base: Rc<str>) {
        *self.homonyms.entry(base.clone()).or_default() += 1;
        let hidden = self.names.insert(variable.id, name);
        self.scope.push(Binding { id: variable.id, base, hidden });
    }

    /// A variable that nothing binds gets a name that Why3 refuses, never that of another one.
    pub fn variable(&mut self, variable: &Variable) {
        match self.names.get(&variable.id) {
            Some(name) => self.text.push_str(name),
            None => self.write(&format!("{}'unbound", local_base(&variable.name, true))),
        }
    }
}

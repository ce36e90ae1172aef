//! Writes terms in Gospel, as a user would.

use super::simplify::order;
use super::terms::{called, joined, operands};
use crate::core::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// The library's names that guesses use, and that a variable or a definition can hide.
pub const SHORT_NAMES: [&str; 6] = ["length", "mem", "reverse", "sum", "numof", "cardinal"];

/// How tightly a form binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Open,
    Implication,
    Or,
    And,
    Not,
    Comparison,
    Append,
    Sum,
    Product,
    Application,
    Prefix,
    Atom,
}
use Level::*;

pub struct Printer<'a> {
    pub program: &'a dyn Program,
    /// The function in which the terms stand.
    pub within: &'a Symbol,
    /// The variables that are not called by their own names.
    pub names: FxHashMap<LocalId, String>,
    /// The names that a new variable must not take, and that hide the library's.
    pub taken: FxHashSet<String>,
}

impl Printer<'_> {
    /// Names a variable that the clause binds.
    pub fn bind(&mut self, local: &Local, wanted: &str) -> String {
        let mut name = wanted.to_string();
        while !self.taken.insert(name.clone()) {
            name.push('\'');
        }
        self.names.insert(local.id, name.clone());
        name
    }

    pub fn term(&mut self, term: &Term, at_least: Level) -> String {
        let (text, level) = self.form(term);
        if level < at_least { format!("({text})") } else { text }
    }

    fn list(&mut self, terms: &[Term], level: Level, separator: &str) -> String {
        terms.iter().map(|term| self.term(term, level)).collect::<Vec<_>>().join(separator)
    }

    fn infix(
        &mut self,
        left: &Term,
        operator: &str,
        right: &Term,
        levels: [Level; 3],
    ) -> (String, Level) {
        (
            format!("{} {operator} {}", self.term(left, levels[0]), self.term(right, levels[2])),
            levels[1],
        )
    }

    fn applied(&mut self, head: String, arguments: &[Term]) -> (String, Level) {
        match arguments {
            [] => (head, Atom),
            _ => (format!("{head} {}", self.list(arguments, Prefix, " ")), Application),
        }
    }

    /// Binds variables for the time of `print`, which is given their names.
    fn scoped(
        &mut self,
        binders: &[&Local],
        print: impl FnOnce(&mut Self, String) -> String,
    ) -> String {
        let names: Vec<String> =
            binders.iter().map(|local| self.bind(local, &local.name)).collect();
        let text = print(self, names.join(" "));
        self.taken.retain(|name| !names.contains(name));
        text
    }

    fn form(&mut self, term: &Term) -> (String, Level) {
        match &*term.kind {
            TermKind::Literal(value) => literal(value),
            TermKind::Local(local) => {
                (self.names.get(&local.id).cloned().unwrap_or_else(|| local.name.to_string()), Atom)
            }
            TermKind::Call(symbol, arguments) => self.call(symbol, arguments),
            TermKind::Primitive(primitive, operands) => self.primitive(*primitive, operands),
            TermKind::Apply(head, arguments) => {
                let head = self.term(head, Atom);
                self.applied(head, arguments)
            }
            TermKind::Lambda(binders, body) => {
                let print =
                    |this: &mut Self, names| format!("fun {names} -> {}", this.term(body, Open));
                (self.scoped(&binders.iter().collect::<Vec<_>>(), print), Open)
            }
            TermKind::Quantifier { universal, binders, body } => {
                let word = if *universal { "forall" } else { "exists" };
                let print =
                    |this: &mut Self, names| format!("{word} {names}. {}", this.term(body, Open));
                (self.scoped(&binders.iter().collect::<Vec<_>>(), print), Open)
            }
            TermKind::Construct(constructor, parts) => match &parts[..] {
                [] if term.ty.is(&LIST) => ("[]".into(), Atom),
                [head, tail] if term.ty.is(&LIST) => {
                    self.infix(head, "::", tail, [Sum, Comparison, Sum])
                }
                [] | [_] => self.applied(self.global(constructor), parts),
                _ => (
                    format!("{} ({})", self.global(constructor), self.list(parts, Or, ", ")),
                    Application,
                ),
            },
            TermKind::Tuple(parts) => (format!("({})", self.list(parts, Or, ", ")), Atom),
            TermKind::Array(parts) => (format!("[|{}|]", self.list(parts, Or, "; ")), Atom),
            TermKind::Record(fields) => {
                let field = |(name, value): &(Symbol, Term)| {
                    format!("{} = {}", name.short_name(), self.term(value, Or))
                };
                (format!("{{ {} }}", fields.iter().map(field).collect::<Vec<_>>().join("; ")), Atom)
            }
            TermKind::Field(owner, field) if field.is("Ref", "contents") => {
                (format!("!{}", self.term(owner, Atom)), Prefix)
            }
            TermKind::Field(owner, field) if field.is("Array", "elts") => self.form(owner),
            TermKind::Field(owner, field) if field.is("Array", "length") => {
                self.applied(self.unhidden("length", "Array"), std::slice::from_ref(owner))
            }
            TermKind::Field(owner, field) => {
                (format!("{}.{}", self.term(owner, Atom), field.short_name()), Atom)
            }
            TermKind::Let(bindings, body) => {
                let mut inlined = body.clone();
                inlined.substitute(
                    &bindings.iter().map(|(local, value)| (local, value)).collect::<Vec<_>>(),
                );
                self.form(&inlined)
            }
            TermKind::If(test, yes, no) => {
                let [test, yes, no] = [test, yes, no].map(|part| self.term(part, Or));
                (format!("if {test} then {yes} else {no}"), Open)
            }
            TermKind::Match(value, cases) => {
                let value = self.term(value, Or);
                let cases: Vec<String> = cases.iter().map(|case| self.case(case)).collect();
                (format!("match {value} with {}", cases.join(" | ")), Open)
            }
            TermKind::Connective(Connective::And, left, right) => self
                .chain(left, right)
                .unwrap_or_else(|| self.infix(left, "/\\", right, [And, And, And])),
            TermKind::Connective(Connective::Or, left, right) => {
                self.infix(left, "\\/", right, [Or, Or, Or])
            }
            TermKind::Connective(connective, left, right) => {
                let is_implication = *connective == Connective::Implies;
                let goes_on = is_implication && joined(right, Connective::Implies).is_some();
                let operator = if is_implication { "->" } else { "<->" };
                self.infix(
                    left,
                    operator,
                    right,
                    [Or, Implication, if goes_on { Implication } else { Or }],
                )
            }
            TermKind::Old(inner) => (format!("(old {})", self.term(inner, Prefix)), Atom),
            TermKind::Guesses(guesses) => {
                self.form(&Term::conjunction(guesses.iter().map(|it| it.1.clone()), term.span))
            }
        }
    }

    /// `low <= i < high`.
    fn chain(&mut self, left: &Term, right: &Term) -> Option<(String, Level)> {
        let ((_, _, middle), (other, gap, high)) = (order(left)?, order(right)?);
        let operator = if gap == 1 { "<" } else { "<=" };
        (middle == other).then(|| {
            (format!("{} {operator} {}", self.term(left, Open), self.term(high, Sum)), Comparison)
        })
    }

    fn primitive(&mut self, primitive: Primitive, parts: &[Term]) -> (String, Level) {
        let compared = [Append, Comparison, Append];
        let (operator, levels) = match primitive {
            Primitive::Not => {
                return match operands(&parts[0], Primitive::Equal) {
                    Some([left, right]) => self.infix(left, "<>", right, compared),
                    _ => (format!("not {}", self.term(&parts[0], Prefix)), Not),
                };
            }
            Primitive::Negate => return (format!("(-{})", self.term(&parts[0], Atom)), Atom),
            Primitive::Compare => return self.applied("compare".into(), parts),
            Primitive::Add => ("+", [Sum, Sum, Product]),
            Primitive::Subtract => ("-", [Sum, Sum, Product]),
            Primitive::Multiply => ("*", [Product, Product, Application]),
            Primitive::Divide => ("/", [Product, Product, Application]),
            Primitive::Modulo => ("mod", [Product, Product, Application]),
            Primitive::Equal | Primitive::PhysicallyEqual => ("=", compared),
            Primitive::Less => ("<", compared),
            Primitive::LessOrEqual => ("<=", compared),
            Primitive::Greater => (">", compared),
            Primitive::GreaterOrEqual => (">=", compared),
        };
        self.infix(&parts[0], operator, &parts[1], levels)
    }

    fn call(&mut self, symbol: &Symbol, arguments: &[Term]) -> (String, Level) {
        let Home::Theory(theory) = &symbol.home else {
            return self.applied(self.global(symbol), arguments);
        };
        let module = match &**theory {
            "Seq" | "SeqMap" | "SeqFilter" | "SeqFold" | "SeqInit" => "Sequence",
            "Fset" => "Set",
            "NumOf" => "Sum",
            other => other,
        };
        let name = match (&**theory, symbol.name.as_str(), arguments) {
            ("ListSeq" | "String", "to_seq", [whole]) => return self.form(whole),
            ("Seq", "get", [whole, index]) => {
                return (format!("{}[{}]", self.term(whole, Atom), self.term(index, Sum)), Atom);
            }
            ("Seq", "sub", [whole, low, high]) => {
                let [low, high] = [low, high].map(|bound| self.term(bound, Sum));
                return (format!("{}[{low} .. {high}]", self.term(whole, Atom)), Atom);
            }
            ("Seq" | "Map", "set", [whole, index, value]) => {
                let [index, value] = [index, value].map(|part| self.term(part, Sum));
                return (format!("{}[{index} <- {value}]", self.term(whole, Atom)), Atom);
            }
            // Two lists would be joined as lists, so one is made a sequence.
            ("Seq", "append", [front, back])
                if [front, back].iter().all(|it| called(it, "ListSeq", "to_seq").is_some()) =>
            {
                let text =
                    format!("List.to_seq {} ++ {}", self.term(front, Prefix), self.term(back, Sum));
                return (text, Append);
            }
            ("Seq", "append", [front, back]) => {
                return self.infix(front, "++", back, [Sum, Append, Sum]);
            }
            ("List", "append", [front, back]) => {
                return self.infix(front, "@", back, [Sum, Append, Sum]);
            }
            (_, name, _) if SHORT_NAMES.contains(&name) => self.unhidden(name, module),
            ("Arith" | "Pair", name, _) => name.to_string(),
            ("Power", "power", _) => "pow".to_string(),
            ("ListSeq", "of_seq", _) => "List.of_seq".to_string(),
            ("SeqSet", "to_set", _) => "Set.of_seq".to_string(),
            (_, name, _) if matches!(module, "Sequence" | "Set" | "List") => {
                format!("{module}.{name}")
            }
            _ => self.global(symbol),
        };
        self.applied(name, arguments)
    }

    fn unhidden(&self, name: &str, module: &str) -> String {
        if self.taken.contains(name) { format!("{module}.{name}") } else { name.to_string() }
    }

    /// The name of a global, as seen from the function.
    pub fn global(&self, symbol: &Symbol) -> String {
        let unit_of = |symbol: &Symbol| match &symbol.home {
            Home::Section { unit, .. } => Some(unit.clone()),
            _ => None,
        };
        let Some(unit) = unit_of(symbol) else {
            let declared = self.program.function(symbol);
            return declared.map_or_else(|| symbol.path.clone(), |it| it.symbol.path.clone());
        };
        if Some(&unit) != unit_of(self.within).as_ref() {
            let mut file = unit.rsplit('/').next().unwrap_or_default().chars();
            let initial = file.next().unwrap_or_default().to_ascii_uppercase();
            return format!("{initial}{}.{}", file.as_str(), symbol.path);
        }
        let mut modules = self.within.path.split('.');
        modules.next_back();
        let mut path = symbol.path.as_str();
        while let Some(inner) =
            modules.next().and_then(|it| path.strip_prefix(it)?.strip_prefix('.'))
        {
            path = inner;
        }
        path.to_string()
    }

    fn case(&mut self, Case { pattern, guard, body }: &Case<Term>) -> String {
        self.scoped(&pattern.locals(), |this, _| {
            let guard = guard.as_ref().map(|guard| format!(" when {}", this.term(guard, Or)));
            format!(
                "{}{} -> {}",
                this.pattern(pattern),
                guard.unwrap_or_default(),
                this.term(body, Or)
            )
        })
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        let each = |parts: &[Pattern]| parts.iter().map(|it| self.pattern(it)).collect::<Vec<_>>();
        match &*pattern.kind {
            PatternKind::Any => "_".into(),
            PatternKind::Bind(local, inner) => {
                let name = self.names.get(&local.id).cloned().unwrap_or_default();
                if *inner.kind == PatternKind::Any {
                    name
                } else {
                    format!("({} as {name})", self.pattern(inner))
                }
            }
            PatternKind::Literal(value) => literal(value).0,
            PatternKind::CharRange(low, high) => format!("'\\{low:03}' .. '\\{high:03}'"),
            PatternKind::Tuple(parts) => format!("({})", each(parts).join(", ")),
            PatternKind::Construct(_, parts) if pattern.ty.is(&LIST) => match &parts[..] {
                [] => "[]".into(),
                _ => format!("({})", each(parts).join(" :: ")),
            },
            PatternKind::Construct(constructor, parts) => match &each(parts)[..] {
                [] => self.global(constructor),
                [only] if !only.contains(' ') => format!("{} {only}", self.global(constructor)),
                parts => format!("{} ({})", self.global(constructor), parts.join(", ")),
            },
            PatternKind::Record(fields) => {
                let fields = fields
                    .iter()
                    .map(|(name, it)| format!("{} = {}; ", name.short_name(), self.pattern(it)));
                format!("{{ {}_ }}", fields.collect::<String>())
            }
            PatternKind::Or(left, right) => {
                format!("({} | {})", self.pattern(left), self.pattern(right))
            }
        }
    }
}

fn literal(literal: &Literal) -> (String, Level) {
    // What could end a comment or a literal is written by its code.
    let letter = |byte: &u8| match byte {
        b' '..=b'~' if !b"\\'\"*".contains(byte) => char::from(*byte).to_string(),
        _ => format!("\\{byte:03}"),
    };
    match literal {
        Literal::Int(value) if *value < 0 => (format!("({value})"), Atom),
        Literal::Int(value) => (value.to_string(), Atom),
        Literal::Bool(value) => (value.to_string(), Atom),
        Literal::Char(byte) => (format!("'{}'", letter(byte)), Atom),
        Literal::String(bytes) => {
            (format!("\"{}\"", bytes.iter().map(letter).collect::<String>()), Atom)
        }
    }
}

//! Writes an input as an OCaml expression, with the names that the end of its file can use.

use super::generate::member_path;
use super::types::{signature, unifies};
use crate::core::{LIST, Label, Literal, NamedValue, OPTION, Primitive, Symbol};
use crate::run::{Collection, Extraction, Form, Input, Linker, quote};

pub fn write(input: &Input, linker: &Linker) -> String {
    let is_taken = |name: &str| {
        input
            .nodes()
            .iter()
            .any(|it| matches!(&it.form, Form::Call(f) | Form::Assign(f) if f.path == name))
    };
    let names =
        ["x", "y", "z"].map(String::from).into_iter().chain((1..).map(|it| format!("x{it}")));
    let count = input
        .nodes()
        .iter()
        .map(|it| if let Form::Function(arity) = it.form { arity } else { 1 })
        .max();
    let variables = names.filter(|name| !is_taken(name)).take(count.unwrap_or(1).max(1)).collect();
    let text = Writer { linker, variables }.text(input);
    if input.form == Form::Sequence && input.parts.len() > 1 {
        format!("({})", text.0)
    } else {
        text.0
    }
}

struct Writer<'w> {
    linker: &'w Linker<'w>,
    /// They hide no name that the input uses.
    variables: Vec<String>,
}

/// How tightly a text binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Loose,
    Application,
    Atom,
}

impl Writer<'_> {
    fn at(&self, level: Level, input: &Input) -> String {
        // Our types see through some that are abstract to OCaml.
        let mut hidden = self.linker.names.seen_through.iter();
        let is_hidden = hidden.any(|ty| unifies(ty, &input.ty, &mut Vec::new()));
        let (text, own) = match is_hidden && !matches!(input.form, Form::Call(_) | Form::Subject) {
            true => (
                format!("{} ({})", self.standard("Obj.magic"), self.text(input).0),
                Level::Application,
            ),
            false => self.text(input),
        };
        if own < level { format!("({text})") } else { text }
    }

    fn all(&self, level: Level, inputs: &[Input], separator: &str) -> String {
        inputs.iter().map(|it| self.at(level, it)).collect::<Vec<_>>().join(separator)
    }

    fn standard(&self, path: &str) -> String {
        let head = path.split('.').next().unwrap_or(path);
        if self.linker.names.hidden.contains(&head) {
            format!("Stdlib.{path}")
        } else {
            path.into()
        }
    }

    fn member<'s>(&'s self, member: &'s Symbol) -> &'s str {
        member_path(&self.linker.names, member).unwrap_or(member.short_name())
    }

    fn applied(&self, function: &str, arguments: &[Input]) -> (String, Level) {
        let arguments = self.all(Level::Atom, arguments, " ");
        (format!("{} {arguments}", self.standard(function)), Level::Application)
    }

    fn infix(&self, left: String, operator: &str, right: &Input) -> (String, Level) {
        match self.linker.names.hidden.contains(&operator) {
            true => (
                format!("Stdlib.( {operator} ) ({left}) {}", self.at(Level::Atom, right)),
                Level::Application,
            ),
            false => {
                (format!("{left} {operator} {}", self.at(Level::Application, right)), Level::Loose)
            }
        }
    }

    fn text(&self, input: &Input) -> (String, Level) {
        use Level::*;
        let parts = input.parts.as_slice();
        match (&input.form, parts) {
            (Form::Literal(literal), _) => literal_text(literal),
            (Form::Tuple, _) => (format!("({})", self.all(Application, parts, ", ")), Atom),
            (Form::Construct(_), [head, tail]) if input.ty.is(&LIST) => {
                self.infix(self.at(Application, head), "::", tail)
            }
            (Form::Construct(it) | Form::Raise(it), _) => {
                let name = self.member(it);
                match parts {
                    _ if matches!(input.form, Form::Raise(_)) => {
                        (format!("{} {name}", self.standard("raise")), Application)
                    }
                    [] => (name.into(), Atom),
                    [only] => (format!("{name} {}", self.at(Atom, only)), Application),
                    _ => (format!("{name} ({})", self.all(Application, parts, ", ")), Application),
                }
            }
            (Form::Record, _) if is_reference(input) => self.applied("ref", parts),
            (Form::Record, _) => {
                let fields = input.ty.fields(self.linker.catalog()).into_iter().zip(parts);
                let fields = fields.map(|((it, ..), part)| {
                    format!("{} = {}", self.member(&it), self.at(Application, part))
                });
                (format!("{{{}}}", fields.collect::<Vec<_>>().join("; ")), Atom)
            }
            (Form::Collection(collection), _) => self.collection(*collection, parts),
            (Form::Call(callee), _) => self.call(callee, parts),
            (Form::Extract(Extraction::Content), _) => self.applied("Option.get", parts),
            (Form::Extract(Extraction::First), _) => self.applied("fst", parts),
            (Form::Extract(Extraction::Second), _) => self.applied("snd", parts),
            (Form::Changed, [start]) => self.text(start),
            (Form::Changed, _) => {
                let step = |step: &Input| match step.ty.is_unit() {
                    true => self.at(Application, step),
                    false => self.applied("ignore", std::slice::from_ref(step)).0,
                };
                self.changed(self.at(Application, &parts[0]), parts[1..].iter().map(step).collect())
            }
            (Form::Subject, _) => (self.variables[0].clone(), Atom),
            (Form::Parameter(index), _) => (self.variables[*index].clone(), Atom),
            (Form::Function(arity), _) => self.function(input, *arity),
            (Form::Primitive(Primitive::Compare), _) => self.applied("compare", parts),
            (Form::Primitive(it), _) => {
                self.infix(self.at(Application, &parts[0]), operator(*it), &parts[1])
            }
            (Form::If, _) => {
                let [yes, no] = [1, 2].map(|at| self.at(Application, &parts[at]));
                (format!("if {} then {yes} else {no}", self.at(Loose, &parts[0])), Loose)
            }
            (Form::Assign(global), _) => (self.assignment(&global.path, global, &parts[0]), Loose),
            (Form::Sequence, _) => (self.all(Loose, parts, "; "), Loose),
        }
    }

    fn changed(&self, start: String, steps: Vec<String>) -> (String, Level) {
        let name = &self.variables[0];
        (format!("let {name} = {start} in {}; {name}", steps.join("; ")), Level::Loose)
    }

    fn collection(&self, collection: Collection, elements: &[Input]) -> (String, Level) {
        let listed = self.all(Level::Application, elements, "; ");
        let module = match collection {
            Collection::Array => return (format!("[|{listed}|]"), Level::Atom),
            Collection::Table => {
                let create = format!("{} 16", self.standard("Hashtbl.create"));
                return match elements {
                    [] => (create, Level::Application),
                    _ => self.changed(create, self.additions(&self.variables[0], elements)),
                };
            }
            Collection::Queue => self.standard("Queue"),
            Collection::Stack => self.standard("Stack"),
            _ => return (format!("[{listed}]"), Level::Atom),
        };
        let text = match elements {
            [] => format!("{module}.create ()"),
            _ => format!("{module}.of_seq ({} [{listed}])", self.standard("List.to_seq")),
        };
        (text, Level::Application)
    }

    fn additions(&self, table: &str, pairs: &[Input]) -> Vec<String> {
        let add = self.standard("Hashtbl.add");
        pairs
            .iter()
            .map(|pair| format!("{add} {table} {}", self.all(Level::Atom, &pair.parts, " ")))
            .collect()
    }

    fn assignment(&self, name: &str, global: &NamedValue, contents: &Input) -> String {
        let refill = |module: &str| {
            let (module, elements) = (self.standard(module), contents.parts.iter());
            let pushes =
                elements.map(|it| format!("{module}.push {} {name}", self.at(Level::Atom, it)));
            [format!("{module}.clear {name}")].into_iter().chain(pushes).collect()
        };
        let steps: Vec<String> = match contents.form {
            Form::Collection(Collection::Queue) => refill("Queue"),
            Form::Collection(Collection::Stack) => refill("Stack"),
            Form::Collection(_) => {
                let reset = format!("{} {name}", self.standard("Hashtbl.reset"));
                [vec![reset], self.additions(name, &contents.parts)].concat()
            }
            _ if is_reference(contents) => {
                vec![self.infix(name.into(), ":=", &contents.parts[0]).0]
            }
            _ => {
                let fields =
                    global.ty.fields(self.linker.catalog()).into_iter().zip(&contents.parts);
                let set = |((field, ..), part): ((Symbol, _, _), &Input)| {
                    format!(
                        "{name}.{} <- {}",
                        self.member(&field),
                        self.at(Level::Application, part)
                    )
                };
                fields.filter(|((.., is_mutable), _)| *is_mutable).map(set).collect()
            }
        };
        steps.join("; ")
    }

    fn call(&self, callee: &NamedValue, arguments: &[Input]) -> (String, Level) {
        let parameters = signature(&callee.ty, callee.arity).0;
        let mut words = vec![callee.path.clone()];
        for (position, ((label, _), argument)) in parameters.iter().zip(arguments).enumerate() {
            let is_erased = parameters[position..].iter().any(|(it, _)| **it == Label::None);
            let is_literal = matches!(argument.form, Form::Construct(_)) && argument.ty.is(&OPTION);
            words.push(match (label, &argument.parts[..]) {
                (Label::None, _) => self.at(Level::Atom, argument),
                (Label::Optional(_), []) if is_literal && is_erased => continue,
                (Label::Optional(name), [given]) if is_literal => {
                    format!("~{name}:{}", self.at(Level::Atom, given))
                }
                (Label::Optional(name), _) => format!("?{name}:{}", self.at(Level::Atom, argument)),
                (Label::Named(name), _) => format!("~{name}:{}", self.at(Level::Atom, argument)),
            });
        }
        (words.join(" "), if arguments.is_empty() { Level::Atom } else { Level::Application })
    }

    fn function(&self, function: &Input, arity: usize) -> (String, Level) {
        let body = &function.parts[0];
        let parameters = signature(&function.ty, arity).0.into_iter().enumerate();
        let parameters = parameters.map(|(index, (label, _))| {
            let is_used = body.nodes().iter().any(|it| it.form == Form::Parameter(index));
            let name = if is_used { &self.variables[index] } else { "_" };
            match label {
                Label::None => name.into(),
                Label::Named(label) => format!("~{label}:{name}"),
                Label::Optional(label) => format!("?{label}:{name}"),
            }
        });
        let parameters = parameters.collect::<Vec<_>>().join(" ");
        (format!("fun {parameters} -> {}", self.at(Level::Loose, body)), Level::Loose)
    }
}

fn is_reference(record: &Input) -> bool {
    record.ty.is(&Symbol::theory("Ref", "cell"))
}

fn operator(primitive: Primitive) -> &'static str {
    match primitive {
        Primitive::Add => "+",
        Primitive::Subtract => "-",
        Primitive::Multiply => "*",
        Primitive::Modulo => "mod",
        Primitive::Less => "<",
        Primitive::LessOrEqual => "<=",
        _ => "=",
    }
}

fn literal_text(literal: &Literal) -> (String, Level) {
    let mut text = String::new();
    match literal {
        Literal::Int(value) if *value < 0 => return (value.to_string(), Level::Application),
        Literal::Int(value) => text = value.to_string(),
        Literal::Bool(truth) => text = truth.to_string(),
        Literal::Char(byte) => quote(&[*byte], '\'', &mut text),
        Literal::String(bytes) => quote(bytes, '"', &mut text),
    }
    (text, Level::Atom)
}

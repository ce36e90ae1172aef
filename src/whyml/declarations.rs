//! Prints modules and their declarations, and records the goal that each gives.

use super::expressions::Level;
use super::writer::Writer;
use super::{
    Contract, Declaration, Expr, Function, FunctionKind, FunctionName, Logic, Module, Name,
    Obligation, Type, TypeBody, TypeDeclaration,
};
use crate::source_map::{Origin, Proof, SiteKind, SourceMap};

/// The text of one file, which is empty if there are no modules.
pub fn print(modules: Vec<Module>) -> (String, SourceMap) {
    let mut writer = Writer::default();
    for module in modules {
        writer.start_module(module.mentioned);
        if !writer.text.is_empty() {
            writer.blank_line();
        }
        writer.write("module ");
        writer.write(&module.name);
        writer.indented(|writer| {
            for import in module.imports.lines() {
                writer.line("use ");
                writer.write(&import);
            }
            for declaration in &module.declarations {
                writer.blank_line();
                writer.declaration(declaration, Within { module: &module.name, scope: None });
            }
        });
        writer.line("end");
        writer.blank_line();
    }
    (writer.text, writer.map)
}

#[derive(Clone, Copy)]
struct Within<'a> {
    module: &'a str,
    scope: Option<&'a Name>,
}

impl Writer {
    fn declaration(&mut self, declaration: &Declaration, within: Within) {
        match declaration {
            Declaration::Types(types) => {
                for (index, declared) in types.iter().enumerate() {
                    self.line("");
                    let goal = (&declared.name, "'vc");
                    self.proof(declared.obligation.as_ref(), goal, within, |writer| {
                        writer.write(if index == 0 { "type " } else { "with " });
                        writer.type_declaration(declared);
                        None
                    });
                }
            }
            Declaration::Exception(name, payload) => {
                self.line("");
                self.exception(name, payload.as_ref());
            }
            Declaration::Logic(group) => {
                group.iter().for_each(|logic| self.reserve(&logic.name));
                for (index, logic) in group.iter().enumerate() {
                    self.scoped(|writer| writer.logic(logic, index == 0));
                }
            }
            Declaration::Inductive { name, parameters, cases } => {
                self.reserve(name);
                self.line("inductive ");
                self.name(name);
                self.type_arguments(parameters);
                self.write(" =");
                for (case, statement) in cases {
                    self.line("  | ");
                    self.name(case);
                    self.write(":");
                    self.indented(|writer| writer.hanging(statement, Level::Open));
                }
            }
            Declaration::Fact { name, statement, obligation } => {
                self.line("");
                self.proof(obligation.as_ref(), (name, ""), within, |writer| {
                    writer.write(if obligation.is_some() { "lemma " } else { "axiom " });
                    writer.name(name);
                    writer.write(":");
                    writer.hanging(statement, Level::Open);
                    None
                });
            }
            Declaration::Functions { recursive, functions } => {
                let names = || {
                    functions.iter().filter_map(|function| match &function.name {
                        FunctionName::Global(name) => Some((name, function)),
                        FunctionName::Local(_) => None,
                    })
                };
                names().for_each(|(name, _)| self.reserve(name));
                for (index, (name, function)) in names().enumerate() {
                    self.line("");
                    self.proof(function.obligation.as_ref(), (name, "'vc"), within, |writer| {
                        writer.function(function, *recursive, index == 0)
                    });
                }
            }
            Declaration::Scope(name, members) => {
                self.line("scope ");
                self.name(name);
                self.indented(|writer| {
                    for (index, member) in members.iter().enumerate() {
                        if index > 0 {
                            writer.blank_line();
                        }
                        writer.declaration(member, Within { scope: Some(name), ..within });
                    }
                });
                self.line("end");
            }
        }
    }

    /// `print` gives the first line of a function's body.
    fn proof(
        &mut self,
        obligation: Option<&Obligation>,
        (name, suffix): (&Name, &str),
        within: Within,
        print: impl FnOnce(&mut Writer) -> Option<u32>,
    ) {
        let Some(obligation) = obligation.cloned() else {
            print(self);
            return;
        };
        let Obligation { item, span, kind, inherited, bare_iterations, state_use } = obligation;
        let (first_line, mut body_line) = (self.position().line, None);
        let origin = Origin { span, kind: SiteKind::Code, related: None };
        self.site(&origin, |writer| body_line = print(writer));
        let goal = match within.scope {
            Some(scope) => format!("{}.{}{suffix}", scope.text, name.text),
            None => format!("{}{suffix}", name.text),
        };
        let (module, last_line) = (within.module.into(), self.position().line);
        let proof = Proof {
            module,
            goal,
            first_line,
            last_line,
            item,
            span,
            kind,
            inherited,
            bare_iterations,
            private_body: body_line.zip(state_use),
        };
        self.map.proofs.push(proof);
    }

    fn type_declaration(&mut self, declared: &TypeDeclaration) {
        self.name(&declared.name);
        self.type_arguments(&(0..declared.arity).map(Type::Variable).collect::<Vec<_>>());
        match &declared.body {
            TypeBody::Opaque => {}
            TypeBody::Record { is_abstract, fields } => {
                self.write(if *is_abstract { " = abstract {" } else { " = {" });
                for field in fields {
                    self.reserve(&field.name);
                    self.line(if field.mutable { "  mutable " } else { "  " });
                    self.name(&field.name);
                    self.write(": ");
                    self.ty(&field.ty, Level::Open);
                    self.write(";");
                }
                self.line("}");
            }
            TypeBody::Variant(constructors) => {
                self.write(" =");
                for (name, arguments) in constructors {
                    self.line("  | ");
                    self.name(name);
                    self.type_arguments(arguments);
                }
            }
        }
        self.indented(|writer| {
            writer.clauses("invariant", &declared.invariants);
            if let Some(witness) = &declared.witness {
                writer.line("by");
                writer.hanging(witness, Level::Open);
            }
        });
    }

    pub(super) fn exception(&mut self, name: &Name, payload: Option<&Type>) {
        self.write("exception ");
        self.name(name);
        if let Some(payload) = payload {
            self.write(" ");
            self.ty(payload, Level::Atom);
        }
    }

    fn logic(&mut self, logic: &Logic, first: bool) {
        let is_predicate = logic.result == Type::Bool;
        self.line(match (first, is_predicate) {
            (false, _) => "with ",
            (true, true) => "predicate ",
            (true, false) => "function ",
        });
        self.name(&logic.name);
        self.parameters(&logic.parameters);
        if !is_predicate {
            self.write(" : ");
            self.ty(&logic.result, Level::Open);
        }
        if let Some(body) = &logic.body {
            self.write(" =");
            self.body(body);
        }
    }

    /// Leaves the functions' names bound.
    pub(super) fn local_functions(&mut self, recursive: bool, functions: &[Function]) {
        for function in functions {
            if let FunctionName::Local(variable) = &function.name {
                self.bind(variable);
            }
        }
        for (index, function) in functions.iter().enumerate() {
            if index > 0 {
                self.line("");
            }
            self.function(function, recursive, index == 0);
        }
    }

    /// Gives the first line of the body.
    fn function(&mut self, function: &Function, recursive: bool, first: bool) -> Option<u32> {
        self.write(match (first, &function.body) {
            (false, _) => "with ",
            (true, None) => "val ",
            (true, Some(_)) if recursive => "let rec ",
            (true, Some(_)) => "let ",
        });
        if matches!(function.kind, FunctionKind::Ghost | FunctionKind::Logic) {
            self.write("ghost ");
        }
        let is_logical = matches!(function.kind, FunctionKind::Pure | FunctionKind::Logic);
        let is_constant = function.parameters.is_empty();
        let is_predicate = is_logical && !is_constant && function.result.ty == Type::Bool;
        self.write(match function.kind {
            FunctionKind::Lemma => "lemma ",
            _ if is_predicate => "predicate ",
            _ if is_logical && is_constant => "constant ",
            _ if is_logical => "function ",
            _ => "",
        });
        match &function.name {
            FunctionName::Global(name) => self.name(name),
            FunctionName::Local(variable) => self.variable(variable),
        }
        let mut body_line = None;
        self.scoped(|writer| {
            writer.parameters(&function.parameters);
            if !is_predicate {
                writer.write(" : ");
                writer.ty(&function.result.ty, Level::Open);
            }
            let header_line = writer.position().line;
            writer.scoped(|writer| {
                writer.bind_result(&function.result.variable);
                writer.indented(|writer| writer.contract(&function.contract));
            });
            if let Some(body) = &function.body {
                if writer.position().line == header_line {
                    writer.write(" =")
                } else {
                    writer.line("=")
                }
                body_line = Some(writer.position().line + 1);
                writer.body(body);
            }
        });
        body_line
    }

    fn body(&mut self, body: &Expr) {
        self.indented(|writer| {
            writer.line("");
            writer.expr(body, Level::Open);
        });
    }

    fn contract(&mut self, contract: &Contract) {
        self.clauses("requires", &contract.requires);
        let variant = Some(&contract.variant).filter(|variant| !variant.is_empty());
        let lists = [
            ("variant", variant),
            ("reads", contract.reads.as_ref()),
            ("writes", contract.writes.as_ref()),
        ];
        for (keyword, terms) in lists {
            if let Some(terms) = terms {
                self.line("");
                self.clause(keyword, terms);
            }
        }
        if contract.diverges {
            self.line("diverges");
        }
        self.clauses("ensures", &contract.ensures);
        for raises in &contract.raises {
            self.line("raises { ");
            self.handler(raises);
            self.write(" }");
        }
    }
}

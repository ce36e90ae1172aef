//! Writes the clauses of one repetition as the comment that a user would put there.

use super::Clause;
use super::naming::is_temporary;
use super::print::{Level, Printer, SHORT_NAMES};
use super::repetition::Repetition;
use super::visit::free_variables;
use crate::core::*;

/// Where a comment goes, and what it may name.
pub struct CommentContext {
    heading: Heading,
    /// The names that hide the library's.
    hidden: Vec<String>,
    /// The variables that a later one of the same name hides.
    shadowed: Vec<Local>,
    /// The variables that the source may not have.
    unnamed: Vec<Local>,
}

enum Heading {
    Loop,
    /// The keyword, then the accumulator, if any, and the visited sequence of the iteration and
    /// of each one around it.
    Iteration(&'static str, Vec<Vec<Local>>),
    Function {
        name: Local,
        parameters: Vec<Local>,
        result: Local,
        raises: Vec<Symbol>,
    },
}

impl Heading {
    fn of(repetition: &Repetition, all: &[Repetition], program: &dyn Program) -> Heading {
        if let Some((name, Definition { parameters, result, contract, effects, .. })) =
            repetition.function
        {
            let (name, parameters, result) = (name.clone(), parameters.clone(), result.clone());
            let raises = if contract.written { Vec::new() } else { effects.raises.clone() };
            return Heading::Function { name, parameters, result, raises };
        }
        let level = |repetition: &Repetition| {
            let CodeKind::Iterate(iteration) = &*repetition.code.kind else { return None };
            let iterator = program.iterator(&iteration.iterator)?;
            let accumulates = !matches!(iterator.step, Step::Ignore | Step::StopAt(_));
            let accumulator = accumulates.then(|| iteration.accumulated.clone());
            let locals = accumulator.into_iter().chain([iteration.visited.clone()]);
            Some((iterator.pattern.keyword(), locals.collect()))
        };
        let Some((keyword, own)) = level(repetition) else { return Heading::Loop };
        let around = repetition.around.iter().rev().filter_map(|&at| Some(level(&all[at])?.1));
        Heading::Iteration(keyword, [own].into_iter().chain(around).collect())
    }

    /// The variables to which the comment itself can give names.
    fn locals(&self) -> Vec<&Local> {
        match self {
            Heading::Loop => Vec::new(),
            Heading::Iteration(_, levels) => levels.iter().flatten().collect(),
            Heading::Function { parameters, result, .. } => {
                parameters.iter().chain([result]).collect()
            }
        }
    }
}

impl CommentContext {
    /// `defined` holds the names of the unit's logical functions.
    pub fn of(
        repetition: &Repetition,
        all: &[Repetition],
        defined: &[&str],
        program: &dyn Program,
    ) -> CommentContext {
        let heading = Heading::of(repetition, all, program);
        let own = heading.locals();
        let scope = repetition.names.iter().map(|(local, _)| local);
        let scope: Vec<&Local> = scope.filter(|local| !own.contains(local)).collect();
        let names = scope.iter().map(|local| &*local.name).chain(defined.iter().copied());
        let hidden = names.filter(|name| SHORT_NAMES.contains(name)).map(String::from).collect();
        let is_shadowed =
            |local: &&&Local| scope.iter().rfind(|it| it.name == local.name) != Some(*local);
        let shadowed = scope.iter().filter(is_shadowed).map(|&local| local.clone()).collect();
        let unnamed = scope.into_iter().filter(|local| is_temporary(local)).cloned().collect();
        CommentContext { heading, hidden, shadowed, unnamed }
    }

    pub fn is_loop(&self) -> bool {
        matches!(self.heading, Heading::Loop)
    }

    pub fn printer<'a>(&self, within: &'a Symbol, program: &'a dyn Program) -> Printer<'a> {
        let taken = self.hidden.iter().cloned().collect();
        Printer { program, within, names: Default::default(), taken }
    }

    /// Names the variables that the comment binds, apart from the others that `terms` mention.
    pub fn bind<'t>(&self, printer: &mut Printer, terms: impl Iterator<Item = &'t Term>) -> String {
        let mentioned: Vec<&Local> = terms.flat_map(free_variables).collect();
        let own: Vec<&Local> = match &self.heading {
            Heading::Iteration(_, levels) => {
                let is_used = |level: &Vec<Local>| level.iter().any(|it| mentioned.contains(&it));
                levels[..=levels.iter().rposition(is_used).unwrap_or(0)].iter().flatten().collect()
            }
            heading => heading.locals(),
        };
        let others = mentioned.iter().filter(|local| !own.contains(local));
        printer.taken.extend(others.map(|local| local.name.to_string()));
        for local in self.shadowed.iter().filter(|local| mentioned.contains(local)) {
            printer.bind(local, &local.name);
        }
        let name = |local: &&Local| match &self.heading {
            Heading::Function { .. } if local.ty.is_unit() => "()".to_string(),
            Heading::Function { result, .. } if result == *local => printer.bind(local, "result"),
            _ if local.name.starts_with('_') => printer.bind(local, "argument"),
            _ => printer.bind(local, &local.name),
        };
        let mut names: Vec<String> = own.iter().map(name).collect();
        let Heading::Function { name, .. } = &self.heading else { return names.join(" ") };
        let result = names.pop().filter(|result| result != "()").map(|result| result + " = ");
        format!("{}{} {}", result.unwrap_or_default(), name.name, names.join(" "))
    }

    pub fn comment(&self, printer: &mut Printer, clauses: &[(&Clause, &Term)]) -> String {
        let head = self.bind(printer, clauses.iter().map(|(_, term)| *term));
        let mut text = self.clauses(printer, head, clauses);
        for local in &self.shadowed {
            if let Some(name) = printer.names.get(&local.id) {
                text += &format!("\n(* First rename the hidden [{}] to [{name}]. *)", local.name);
            }
        }
        let mentioned: Vec<&Local> = clauses.iter().flat_map(|it| free_variables(it.1)).collect();
        for Local { name, .. } in self.unnamed.iter().filter(|local| mentioned.contains(local)) {
            text += &format!(
                "\n(* Unless the source has a variable [{name}], bind that value first. *)"
            );
        }
        text
    }

    fn clauses(&self, printer: &mut Printer, head: String, clauses: &[(&Clause, &Term)]) -> String {
        if let Heading::Iteration(keyword, _) = &self.heading {
            let level = if clauses.len() > 1 { Level::And } else { Level::Open };
            let parts: Vec<String> =
                clauses.iter().map(|(_, term)| printer.term(term, level)).collect();
            let gap = if parts.len() > 1 { "\n      " } else { " " };
            return format!(
                "(*@ {keyword} ~inv:(fun {head} ->{gap}{}) *)",
                parts.join(" /\\\n      ")
            );
        }
        let mut lines: Vec<String> = Some(head).into_iter().filter(|it| !it.is_empty()).collect();
        for (clause, term) in clauses {
            let keyword = match clause {
                Clause::Invariant => "invariant",
                Clause::Requires => "requires",
                Clause::Variant => "variant",
                Clause::Ensures => "ensures",
                Clause::Raises(_) => continue,
            };
            lines.push(format!("{keyword} {}", printer.term(term, Level::Open)));
        }
        // A written contract lets through only the exceptions that it lists.
        if let Heading::Function { raises, .. } = &self.heading {
            for exception in raises {
                let own = clauses.iter().filter(|it| *it.0 == Clause::Raises(exception.clone()));
                let conditions = Term::conjunction(own.map(|it| it.1.clone()), Default::default());
                let declared = printer.program.catalog().exception(exception);
                let payload =
                    if declared.is_some_and(|it| it.payload.is_some()) { " _" } else { "" };
                let name = printer.global(exception);
                lines.push(format!(
                    "raises {name}{payload} -> {}",
                    printer.term(&conditions, Level::Open)
                ));
            }
        }
        format!("(*@ {} *)", lines.join("\n    "))
    }
}

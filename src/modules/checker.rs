//! The state of typing one unit: where declarations go and what they are called.

use super::recording::Recording;
use super::seal::Seal;
use super::startup::Unproved;
use super::unchecked::UnreadNames;
use crate::diagnostic::{Diagnostic, ECHO};
use crate::source::{SourceId, Span};
use crate::tree::{
    Declaration, Home, ParameterAssumption, Provenance, Role, Section, Startup, Symbol,
};
use crate::typing::environment::{Environment, Frame};
use crate::typing::infer::Infer;
use crate::typing::scope::{Scope, Unusable};
use crate::typing::store::Store;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub struct Checker<'w> {
    pub store: Store<'w>,
    pub frames: Vec<Frame>,
    /// Where the frames of the structure being read start.
    pub structure_start: usize,
    /// The path of the module being read, with a final dot.
    pub prefix: String,
    pub sequence: SectionSequence,
    pub sections: Vec<Section>,
    /// The signature that the structure being read must meet.
    pub seal: Option<Seal>,
    pub in_functor: bool,
    /// Whether a specification of the user's has been read, or used, in the current module.
    pub annotated: bool,
    /// Whether one of the unit's modules must meet a signature that has a specification.
    pub owes_proof: bool,
    /// The exceptions and mutable globals that the functors so far tell from their parameters'.
    pub distinguished: Vec<Symbol>,
    /// What proofs assume of parameters, where no declaration shows it.
    pub assumed: Vec<ParameterAssumption>,
    /// The abstract types whose values are compared by code that terms call.
    pub compared_types: Vec<Symbol>,
    /// What is called by code that no section declares, but whose behaviour proofs count on.
    pub relied_on: Vec<Symbol>,
    /// Each name of another unit's module type, with the places of its specifications.
    pub borrowed: Vec<(Span, Vec<Span>)>,
    pub unread: UnreadNames,
    /// The globals whose contracts are true only if their initialisers have run.
    pub must_run: Vec<Symbol>,
    /// How many top-level computations so far have not been read.
    pub unread_computations: usize,
    /// The units whose values this one's code uses.
    pub linked: Vec<Arc<str>>,
    /// The types of the signature being read whose values its contracts modify.
    pub modified_types: Vec<String>,
    /// The files of this unit.
    pub sources: Vec<SourceId>,
    pub errors: Vec<Diagnostic>,
    /// Functions with no contract: path, place, and symbol if they could be typed.
    pub unspecified: Vec<(String, Span, Option<Symbol>)>,
    /// Functions that are proved only with `int` for a type variable: path and place.
    pub proved_for_integers: Vec<(String, Span)>,
    /// The helpers that contracts reach.
    pub reached: FxHashSet<Symbol>,
    /// The sections of each application of a functor that has no specification, and its place.
    pub optional: Vec<(std::ops::Range<usize>, Span)>,
    pub startup: Startup<Unproved>,
    pub run_time_symbols: usize,
    pub recording: Recording,
    /// How many times each stem is taken, by section; the empty section holds sections' names.
    taken: FxHashMap<(Arc<str>, String), u32>,
}

/// A run of sections, each of which follows the one before.
pub struct SectionSequence {
    home: Home,
    stem: String,
    /// The part of paths that WhyML names leave out.
    prefix: String,
    current: Section,
    /// How many sections the unit had when it began.
    first_section: usize,
    /// Everything declared on the sequence, helpers included.
    pub declared: Vec<Declaration>,
}

/// The pseudo-section of module types, which is never translated.
const SIGNATURES: &str = "'";

impl<'w> Checker<'w> {
    pub fn new(store: Store<'w>, module_name: &str, sources: Vec<SourceId>) -> Checker<'w> {
        let current = Section { name: "".into(), follows: None, declarations: Vec::new() };
        let sequence = SectionSequence {
            home: Home::Stdlib,
            stem: String::new(),
            prefix: String::new(),
            current,
            first_section: 0,
            declared: Vec::new(),
        };
        let mut checker = Checker {
            store,
            frames: Vec::new(),
            structure_start: 0,
            prefix: String::new(),
            sequence,
            sections: Vec::new(),
            seal: None,
            in_functor: false,
            annotated: false,
            owes_proof: false,
            distinguished: Vec::new(),
            assumed: Vec::new(),
            compared_types: Vec::new(),
            relied_on: Vec::new(),
            borrowed: Vec::new(),
            unread: UnreadNames::default(),
            must_run: Vec::new(),
            unread_computations: 0,
            linked: Vec::new(),
            modified_types: Vec::new(),
            sources,
            errors: Vec::new(),
            unspecified: Vec::new(),
            proved_for_integers: Vec::new(),
            reached: FxHashSet::default(),
            optional: Vec::new(),
            startup: Startup::default(),
            run_time_symbols: 0,
            recording: Recording::default(),
            taken: FxHashMap::default(),
        };
        if !checker.in_library() {
            checker.sequence = checker.new_sequence(module_name, None);
        }
        checker
    }

    pub fn in_library(&self) -> bool {
        self.store.library.is_none()
    }

    pub fn in_signature(&self) -> bool {
        &*self.sequence.current.name == SIGNATURES
    }

    /// The provenance of something that is declared and not defined.
    pub fn undefined_provenance(&self) -> Provenance {
        match (self.in_signature(), self.in_library()) {
            (true, _) => Provenance::Parameter,
            (false, true) => Provenance::Library,
            (false, false) => Provenance::Assumed,
        }
    }

    pub fn environment(&self, in_term: bool) -> Environment<'_> {
        Environment { local: Vec::new(), frames: &self.frames, store: &self.store, in_term }
    }

    pub fn infer_code<'s>(&self) -> Infer<'_, 's> {
        Infer::code(&self.store, &self.frames)
    }

    pub fn infer_declaration<'s>(&self) -> Infer<'_, 's> {
        Infer::declaration(&self.store, &self.frames)
    }

    /// Where the structure being read defines its names.
    pub fn scope(&mut self) -> &mut Scope {
        if self.frames.len() == self.structure_start
            || !matches!(self.frames.last(), Some(Frame::Own(_)))
        {
            self.frames.push(Frame::Own(Scope { library: self.in_library(), ..Scope::default() }));
        }
        match self.frames.last_mut() {
            Some(Frame::Own(scope)) => scope,
            _ => unreachable!("an own frame was just pushed"),
        }
    }

    /// Reports the error of an annotated item. That of any other waits until a contract reaches it.
    pub fn fail(&mut self, error: Diagnostic, annotated: bool) -> Unusable {
        if annotated {
            self.errors.push(error);
            Unusable::Reported
        } else if error.message == ECHO {
            Unusable::Reported
        } else {
            Unusable::Failed(Arc::new(error))
        }
    }

    /// A new symbol for `name` in the module being read.
    pub fn symbol(&mut self, name: &str) -> Symbol {
        let path = format!("{}{name}", self.prefix);
        let local = path.strip_prefix(&self.sequence.prefix).unwrap_or(&path);
        let name = self.unique(self.sequence.current.name.clone(), identifier(local));
        Symbol::new(self.sequence.home.clone(), name, path)
    }

    /// As [`Self::symbol`], unless the library links the name to WhyML with `Theory.name`.
    pub fn linked_symbol(&mut self, name: &str, link: Option<&String>) -> Symbol {
        match link.filter(|_| self.in_library()).and_then(|link| link.split_once('.')) {
            Some((theory, target)) => Symbol::new(
                Home::Theory(theory.into()),
                target.into(),
                format!("{}{name}", self.prefix),
            ),
            None => self.symbol(name),
        }
    }

    fn unique(&mut self, section: Arc<str>, stem: String) -> String {
        let mut name = stem.clone();
        loop {
            let uses = self.taken.entry((section.clone(), name.to_ascii_lowercase())).or_insert(0);
            *uses += 1;
            if *uses == 1 {
                return name;
            }
            name = if name == stem { format!("{stem}_{uses}") } else { format!("{name}_") };
        }
    }

    pub fn declare(&mut self, declaration: Declaration) {
        for function in declaration.functions() {
            self.account_for_initialiser(function);
            self.refuse_changing_global(function);
        }
        self.store.register(&declaration);
        self.record_definitions(&declaration);
        let copied = matches!(&declaration, Declaration::Functions { functions, .. }
            if functions.iter().all(|function| function.role == Role::Helper));
        if !copied {
            self.sequence.current.declarations.push(declaration.clone());
        }
        self.sequence.declared.push(declaration);
    }

    fn new_sequence(&mut self, stem: &str, follows: Option<Arc<str>>) -> SectionSequence {
        let mut stem = identifier(stem);
        stem[..1].make_ascii_uppercase();
        let name: Arc<str> = self.unique("".into(), stem.clone()).into();
        SectionSequence {
            home: Home::Section { unit: self.store.unit.clone(), section: name.clone() },
            stem,
            prefix: self.prefix.clone(),
            current: Section { name, follows, declarations: Vec::new() },
            first_section: self.sections.len(),
            declared: Vec::new(),
        }
    }

    /// Whether `symbol` was declared since the current sequence began.
    pub fn is_in_sequence(&self, symbol: &Symbol) -> bool {
        let Home::Section { unit, section } = &symbol.home else { return false };
        let mut since =
            self.sections[self.sequence.first_section..].iter().chain([&self.sequence.current]);
        *unit == self.store.unit && since.any(|own| own.name == *section)
    }

    pub fn current_declarations(&self) -> &[Declaration] {
        &self.sequence.current.declarations
    }

    /// Ends the current section, unless it is empty, and names the last one of the sequence.
    pub fn end_section(&mut self) -> Option<Arc<str>> {
        if !self.sequence.current.declarations.is_empty() {
            let next = self.new_sequence(
                &self.sequence.stem.clone(),
                Some(self.sequence.current.name.clone()),
            );
            self.sequence.home = next.home;
            self.sections.push(std::mem::replace(&mut self.sequence.current, next.current));
        }
        self.sequence.current.follows.clone()
    }

    /// Runs `read` in sections that nothing outside follows, so that their facts stay inside.
    pub fn hidden<T>(&mut self, suffix: &str, read: impl FnOnce(&mut Self) -> T) -> T {
        if self.in_signature() || self.in_library() {
            return self.collecting_declarations(&self.prefix.clone(), read).0;
        }
        let follows = self.end_section();
        let own = if self.prefix.is_empty() {
            &self.sequence.stem
        } else {
            self.prefix.trim_end_matches('.')
        };
        let inner = self.new_sequence(&format!("{own}{suffix}"), follows);
        let outer = std::mem::replace(&mut self.sequence, inner);
        let result = read(self);
        self.end_section();
        self.sequence = outer;
        result
    }

    /// Runs `read` under `prefix`, and returns its declarations instead of translating them.
    pub fn collecting_declarations<T>(
        &mut self,
        prefix: &str,
        read: impl FnOnce(&mut Self) -> T,
    ) -> (T, Vec<Declaration>) {
        let name: Arc<str> = SIGNATURES.into();
        let inner = SectionSequence {
            home: Home::Section { unit: self.store.unit.clone(), section: name.clone() },
            stem: String::new(),
            prefix: String::new(),
            current: Section { name, follows: None, declarations: Vec::new() },
            first_section: self.sections.len(),
            declared: Vec::new(),
        };
        let outer = std::mem::replace(&mut self.sequence, inner);
        let outer_prefix = std::mem::replace(&mut self.prefix, prefix.into());
        let seal = self.seal.take();
        let result = read(self);
        (self.prefix, self.seal) = (outer_prefix, seal);
        (result, std::mem::replace(&mut self.sequence, outer).declared)
    }

    /// Runs `read`, and says whether that met a specification of the user's.
    pub fn tracking_annotations<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let outer = std::mem::take(&mut self.annotated);
        let result = read(self);
        let inner = self.annotated;
        self.annotated |= outer;
        (result, inner)
    }

    /// Runs `read` inside the module `name`.
    pub fn inside<T>(&mut self, name: &str, read: impl FnOnce(&mut Self) -> T) -> T {
        let length = self.prefix.len();
        self.prefix.extend([name, "."]);
        let result = read(self);
        self.prefix.truncate(length);
        result
    }
}

/// Spells any OCaml name with letters, digits and `_`.
fn identifier(path: &str) -> String {
    let mut name = String::with_capacity(path.len());
    for character in path.chars() {
        match character {
            '.' | '_' | '\'' => name.push('_'),
            _ if character.is_ascii_alphanumeric() => name.push(character),
            _ => name.push_str(&format!("op{:x}", character as u32)),
        }
    }
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
        name.insert(0, 'x');
    }
    name
}

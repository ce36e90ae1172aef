//! Where dune may build a unit otherwise than we read it: what is refused, and what is assumed.

use super::dune::{Flags, Generated, Origin, Side, Stanza, Unconfirmed, module_name, split};
use super::scopes::is_standard_module;
use super::{Listing, Names, Problem, occurrences};
use rustc_hash::FxHashMap;
use std::sync::OnceLock;

/// Sources are read only for the units that are asked about, and only under rare settings.
pub struct Doubts<'a> {
    listing: &'a Listing,
    names: &'a Names,
    /// By unit, the files of its module that dune makes.
    generated: FxHashMap<usize, Vec<(Side, &'a Generated)>>,
    /// By unit, the folders that it is copied to.
    copies: FxHashMap<usize, Vec<(String, &'a Origin)>>,
    redefines_indexing: OnceLock<bool>,
}

/// An interface that OCaml gives a module, and that we cannot read.
pub struct UnreadInterface {
    /// A clause with no capital or full stop.
    pub reason: String,
    /// The error at the dune field that is behind it.
    pub cause: Option<Problem>,
}

impl<'a> Doubts<'a> {
    pub fn new(listing: &'a Listing, names: &'a Names) -> Doubts<'a> {
        let (mut generated, mut copies): (FxHashMap<_, Vec<_>>, FxHashMap<_, Vec<_>>) =
            Default::default();
        let unit_at = |path: &str| listing.module_at(&listing.dune.files.name(path));
        for (path, side, file) in listing.dune.generated_sources() {
            if let Some(unit) = unit_at(&path) {
                generated.entry(unit).or_default().push((side, file));
            }
            let original = file.original.as_ref().and_then(|it| unit_at(it.strip_suffix(".ml")?));
            if let Some(unit) = original {
                copies.entry(unit).or_default().push((split(&path).0.to_owned(), &file.origin));
            }
        }
        Doubts { listing, names, generated, copies, redefines_indexing: OnceLock::new() }
    }

    /// Why nothing in `unit` can be verified.
    pub fn refusal(&self, unit: usize) -> Option<Problem> {
        let dune = &self.listing.dune;
        let path = dune.files.path(&self.listing.units[unit].name);
        let problem = dune.problem(split(&path).0).cloned();
        let problem = problem.or_else(|| self.replaced(unit)).or_else(|| self.copied(unit));
        let of_stanza = |stanza: &Stanza| match (&stanza.problem, &stanza.effective_flags) {
            (Some(problem), _) | (_, Err(problem)) => Some(problem.clone()),
            (None, Ok(flags)) => self.changed_by_flags(unit, flags),
        };
        problem
            .or_else(|| self.owners(unit).find_map(of_stanza))
            .or_else(|| self.unknown_scope(unit))
    }

    /// What the proofs assume of the settings that bear on `unit`.
    pub fn unconfirmed(&self, unit: usize) -> Vec<Unconfirmed> {
        let source = &self.listing.units[unit];
        let module = source.module_name();
        let mut found = Vec::new();
        for stanza in self.owners(unit) {
            let project = self.listing.dune.project(&stanza.folder);
            found.extend(project.iter().flat_map(|project| &project.unconfirmed).cloned());
            found.extend(stanza.unconfirmed(&module).cloned());
            let Ok(flags) = &stanza.effective_flags else { continue };
            found.extend_from_slice(&flags.unconfirmed);
            if let Some(origin) = &flags.skips_assertions
                && source.implementation.as_ref().is_some_and(occurrences::has_assertion)
            {
                found.push(Unconfirmed::new("flag", "-noassert", origin));
            }
        }
        if self.owners(unit).next().is_none() {
            let dune = &self.listing.dune;
            found.extend_from_slice(dune.unconfirmed(split(&dune.files.path(&source.name)).0));
        }
        let copies = self.copies.get(&unit).into_iter().flatten();
        found.extend(copies.map(|(_, origin)| Unconfirmed::new("copy of", &module, origin)));
        found
    }

    /// The assumption that a library of `unit`, which is not installed, hides no other module.
    pub fn missing_library(&self, unit: usize, library: &str) -> Option<Unconfirmed> {
        Some(Unconfirmed::new("missing library", library, &self.owners(unit).next()?.origin))
    }

    /// The interface of `unit`, if we cannot read it and `client` depends on what it leaves out.
    /// A qualified name that OCaml accepts means the same with any interface.
    pub fn unread_interface(&self, client: usize, unit: usize) -> Option<UnreadInterface> {
        let source = &self.listing.units[unit];
        if source.interface.is_some() {
            return None;
        }
        let module = source.module_name();
        let mut generated = self.generated.get(&unit).into_iter().flatten();
        let generated = generated.find(|(side, _)| *side == Side::Interface);
        let origin = generated.map(|(_, file)| &file.origin).or_else(|| {
            let stanza = self.owners(unit).next()?;
            let is_main =
                stanza.library.is_none() && stanza.names.iter().any(|it| module_name(it) == module);
            let project = self.listing.dune.project(&stanza.folder).filter(|_| is_main);
            stanza.empty_interfaces.as_ref().or(project?.empty_main_interface.as_ref())
        });
        let reason = match origin {
            Some(_) => format!("dune generates {}.mli", source.name),
            None => self.listing.unread_interfaces.get(&*source.name)?.clone(),
        };
        let mut opened = self.names.opened_by_flags(client).iter().flat_map(|it| it.split('.'));
        let is_whole = opened.any(|name| name == module)
            || occurrences::uses_whole_module(&self.listing.units[client], &module);
        let cause = origin.map(|origin| {
            let message = format!(
                "This generates {}.mli, so iterproof cannot tell which names `{module}` exports.",
                source.name
            );
            let help =
                format!("Write that file by hand, or use `{module}` only as in `{module}.x`.");
            origin.problem(message).help(help)
        });
        is_whole.then_some(UnreadInterface { reason, cause })
    }

    fn owners(&self, unit: usize) -> impl Iterator<Item = &'a Stanza> {
        self.names.scopes[unit].owners.iter().map(|&at| &self.listing.dune.stanzas[at])
    }

    /// Dune compiles what a rule makes, even where a source has that name.
    fn replaced(&self, unit: usize) -> Option<Problem> {
        let is_preferred = self.generated.get(&unit)?.iter().filter(|(_, file)| !file.is_fallback);
        is_preferred.into_iter().find_map(|(side, file)| {
            let source = self.listing.units[unit].files()[usize::from(*side == Side::Interface)]?;
            let message = format!(
                "This generates {}, so the file of that name may not be what is compiled.",
                source.name
            );
            Some(file.origin.problem(message).help(
                "Use `(mode fallback)`, or `exclude` the `.ml` and give its `.mli` contracts.",
            ))
        })
    }

    /// A file that only its copy makes a part of the program must mean the same there.
    fn copied(&self, unit: usize) -> Option<Problem> {
        let copies = self.copies.get(&unit).filter(|_| self.owners(unit).next().is_none())?;
        let Doubts { listing, names, .. } = self;
        let source = &listing.units[unit];
        let is_standard = |word: &&String| is_standard_module(word);
        let words = capitalized_words(source.implementation.as_ref()?);
        let differs = |&at: &usize| {
            let is_hidden = |word: &String| {
                *word != source.module_name()
                    && names.visible(unit, word).is_none()
                    && [at, names.imports[at]].iter().any(|&it| names.groups[it].contains_key(word))
            };
            let stanza = &listing.dune.stanzas[at];
            let is_plain = |flags: &Flags| {
                flags.opens.is_empty() && self.changed_by_flags(unit, flags).is_none()
            };
            !stanza.effective_flags.as_ref().is_ok_and(is_plain)
                || words.iter().filter(is_standard).any(is_hidden)
        };
        let mut copies = copies.iter();
        let (_, origin) =
            copies.find(|(to, _)| listing.dune.stanzas_over(to).iter().any(differs))?;
        let message =
            format!("This copies {} to where it may have another meaning.", source.main.name);
        Some(origin.problem(message).help("Move the file here, or make it a library."))
    }

    fn changed_by_flags(&self, unit: usize, flags: &Flags) -> Option<Problem> {
        let code = self.listing.units[unit].implementation.as_ref()?;
        if let Some(origin) = &flags.skips_assertions
            && occurrences::has_assertion_that_may_act(code)
        {
            let message = format!(
                "`-noassert` removes an `assert` of {} that may have an effect.",
                code.name
            );
            return Some(origin.problem(message).help(
                "Remove the flag, or compute the condition with a `let` before the `assert`.",
            ));
        }
        // Every index is proved to be in bounds, so the standard `unsafe_get` is as good as `get`.
        let origin = flags.skips_bounds.as_ref().filter(|_| self.redefines_indexing())?;
        let message = "`-unsafe` turns `a.(i)` into `Array.unsafe_get a i`, and this project has \
                       an `Array` or a `String` of its own.";
        Some(origin.problem(message).help("Remove the flag, or rename that module."))
    }

    fn redefines_indexing(&self) -> bool {
        let defines = |module: &str| {
            let mut files = self.listing.units.iter().flat_map(|unit| unit.files()).flatten();
            self.names.groups.iter().any(|group| group.contains_key(module))
                || files.any(|file| occurrences::binds_module(file, module))
        };
        *self.redefines_indexing.get_or_init(|| defines("Array") || defines("String"))
    }

    /// The error, if the unit has no one scope that we know.
    fn unknown_scope(&self, unit: usize) -> Option<Problem> {
        let Doubts { listing, names, .. } = self;
        let (source, scope) = (&listing.units[unit], &names.scopes[unit]);
        let (&first, others) = scope.owners.split_first()?;
        let stanza = |at: usize| &listing.dune.stanzas[at];
        if names.resolve(unit, &["Stdlib".into()]).is_some() {
            let message = "This stanza sees a `Stdlib` that replaces the standard library.";
            return Some(stanza(first).origin.problem(message).help("Rename that module."));
        }
        if let Some(problem) = &names.unknown_imports[first] {
            return Some(problem.clone());
        }
        let opened =
            |at: usize| Vec::from_iter(stanza(at).effective_flags.iter().flat_map(Flags::opened));
        let meaning = |at: usize, word: &str| {
            names.groups[at].get(word).or(names.groups[names.imports[at]].get(word))
        };
        let differs = |other: usize, files: &[Option<&super::SourceFile>]| {
            let mut words = files.iter().flatten().flat_map(|file| capitalized_words(file));
            opened(other) != opened(first)
                || words.any(|word| meaning(other, &word) != meaning(first, &word))
        };
        if let Some(&other) = others.iter().find(|&&other| differs(other, &source.files())) {
            let message = format!(
                "{} is in two stanzas, whose names mean different things.",
                source.main.name
            );
            return Some(stanza(other).origin.problem(message).help("Divide them with `modules`."));
        }
        let borrowed = source
            .interface
            .as_ref()
            .filter(|it| it.name.strip_suffix(".mli") != Some(&source.name))?;
        let (_, origin) = stanza(first).library.as_ref()?.implements.as_ref()?;
        let message =
            format!("The names of {} may mean something else in this library.", borrowed.name);
        differs(listing.dune.implemented(first)?, &[Some(borrowed)]).then(|| {
            origin
                .problem(message)
                .help("Give both libraries the same `-open` flags and `libraries`.")
        })
    }
}

/// All that may be a module's name in code or in a specification.
fn capitalized_words(file: &super::SourceFile) -> Vec<String> {
    let text = file.read_settings().unwrap_or_default();
    let words = text.as_str().split(|next: char| !next.is_alphanumeric() && !"_'".contains(next));
    words.filter(|word| word.starts_with(char::is_uppercase)).map(String::from).collect()
}

//! Reads the fields of a library, or of some executables or tests.

use super::files::Files;
use super::flags::Flags;
use super::generated::Generated;
use super::known::{self, Unconfirmed};
use super::module_name;
use super::sets::{Set, has_variable, unexpanded};
use super::settings::FlagFields;
use super::sexp::{Form, Origin, Sexp, atoms, forms};
use crate::project::Problem;

#[derive(Debug)]
pub struct Stanza {
    pub folder: String,
    pub origin: Origin,
    /// The library's name, or the executables' names.
    pub names: Vec<String>,
    pub library: Option<Library>,
    /// Dune opens an alias module, after the flags' modules, in which its modules find each other.
    pub is_wrapped: bool,
    pub dependencies: Vec<Dependency>,
    /// What its flags come to, with those of each `env`.
    pub effective_flags: Result<Flags, Problem>,
    /// What gives an empty interface to each module with no `.mli`.
    pub empty_interfaces: Option<Origin>,
    /// Why its code cannot be read as dune builds it.
    pub problem: Option<Problem>,
    /// Why we do not know which modules it has.
    pub unknown_modules: Option<Problem>,
    pub(super) flags: FlagFields,
    pub(super) modules: Option<Set>,
    /// Each with the modules that it bears on, or `None` for all.
    pub(super) unconfirmed: Vec<(Unconfirmed, Option<Vec<String>>)>,
}

#[derive(Debug, Default)]
pub struct Library {
    pub public_name: Option<String>,
    /// Its modules can be named without the wrapper.
    pub is_exposed: bool,
    pub private_modules: Set,
    pub virtual_modules: Set,
    pub implements: Option<(String, Origin)>,
}

#[derive(Debug)]
pub struct Dependency {
    pub name: String,
    /// Clients see it even when dependencies are not transitive.
    pub is_exported: bool,
    /// It is in a branch of a `select`.
    pub is_conditional: bool,
}

impl Stanza {
    /// Adds the files that the stanza has dune make to `generated`.
    pub fn read(
        form: Form,
        folder: &str,
        files: &mut Files,
        generated: &mut Vec<Generated>,
    ) -> Stanza {
        let names = ["name", "names", "public_name"].iter().find_map(|name| form.field(name));
        let mut stanza = Stanza {
            folder: folder.into(),
            origin: form.origin.clone(),
            names: names.iter().flat_map(|it| atoms(it.rest)).map(String::from).collect(),
            library: None,
            is_wrapped: true,
            dependencies: Vec::new(),
            effective_flags: Ok(Flags::default()),
            flags: FlagFields::default(),
            empty_interfaces: None,
            problem: None,
            unknown_modules: None,
            modules: None,
            unconfirmed: Vec::new(),
        };
        let mut library = Library::default();
        for field in forms(form.rest) {
            let mut modules = || {
                let set = Set::read_names(field.rest, folder, files);
                set.map_err(|problem| stanza.unknown_modules = Some(problem)).ok()
            };
            let word = field.first_word();
            match field.name {
                "name" | "names" => {}
                "public_name" => library.public_name = Some(word.into()),
                "modules" => stanza.modules = modules(),
                "private_modules" => library.private_modules = modules().unwrap_or_default(),
                "virtual_modules" => library.virtual_modules = modules().unwrap_or_default(),
                "implements" => {
                    library.implements = Some((word.into(), field.origin.clone()));
                    stanza.depend(word, false, false);
                }
                "wrapped" => {
                    (stanza.is_wrapped, library.is_exposed) = (word != "false", word != "true");
                }
                "libraries" => field.rest.iter().for_each(|it| stanza.dependency(it, generated)),
                "root_module" => generated.push(Generated::new(format!("{word}.ml"), field)),
                "empty_module_interface_if_absent" => {
                    stanza.empty_interfaces = (word != "false").then(|| field.origin.clone());
                }
                "preprocess" => field.rest.iter().for_each(|it| stanza.preprocessor(it, None)),
                "instrumentation" => {
                    let backend = field.word("backend").unwrap_or(field.name);
                    let setting = Unconfirmed::new("preprocessor", backend, field.origin);
                    stanza.unconfirmed.push((setting, None));
                }
                "stdlib" => {
                    let message = "iterproof cannot read a library that replaces the standard one.";
                    let problem = field.origin.problem(message);
                    stanza.problem =
                        Some(problem.help("Move the verified code to another library."));
                }
                _ if stanza.flags.read(field, folder, files) => {}
                _ => {
                    let setting = Unconfirmed::unless_listed(known::STANZA_FIELDS, "field", field);
                    stanza.unconfirmed.extend(setting.map(|setting| (setting, None)));
                }
            }
        }
        stanza.library = (form.name == "library").then_some(library);
        stanza
    }

    pub fn name(&self) -> &str {
        self.names.first().map_or("", String::as_str)
    }

    pub fn owns(&self, module: &str) -> bool {
        self.modules.as_ref().is_none_or(|set| set.has_module(module))
    }

    /// The fields that bear on `module` and that we cannot follow.
    pub fn unconfirmed(&self, module: &str) -> impl Iterator<Item = &Unconfirmed> {
        let bears = move |only: &Vec<String>| only.iter().any(|name| name == module);
        self.unconfirmed.iter().filter(move |it| it.1.as_ref().is_none_or(bears)).map(|it| &it.0)
    }

    fn depend(&mut self, name: &str, is_exported: bool, is_conditional: bool) {
        self.dependencies.push(Dependency { name: name.into(), is_exported, is_conditional });
    }

    fn dependency(&mut self, item: &Sexp, generated: &mut Vec<Generated>) {
        match (item.atom(), item.form()) {
            (Some(name), _) if has_variable(name) => self.problem = Some(unexpanded(item)),
            (Some(name), _) => self.depend(name, false, false),
            (_, Some(form)) if form.name == "re_export" => {
                self.depend(form.first_word(), true, false)
            }
            (_, Some(form)) if form.name == "select" => {
                generated.push(Generated::new(form.first_word().into(), form));
                for branch in form.rest.iter().filter_map(Sexp::list) {
                    let conditions = atoms(branch).take_while(|word| *word != "->");
                    for name in conditions.filter(|name| !name.starts_with('!')) {
                        self.depend(name, false, true);
                    }
                }
            }
            _ => {
                let problem =
                    item.origin.problem("iterproof cannot tell which libraries these are.");
                self.problem = Some(problem.help("Write their names here."));
            }
        }
    }

    fn preprocessor(&mut self, item: &Sexp, modules: Option<Vec<String>>) {
        let name = match item.form() {
            None if item.text() == "no_preprocessing" => return,
            None => item.text().into(),
            Some(form) if form.name == "per_module" => {
                let branches = form.rest.iter().filter_map(|it| it.list()?.split_first());
                for (inner, modules) in branches {
                    self.preprocessor(inner, Some(atoms(modules).map(module_name).collect()));
                }
                return;
            }
            Some(form) if form.name == "action" => form.name.into(),
            Some(form) => Vec::from_iter(atoms(form.rest).take_while(|it| *it != "--")).join(" "),
        };
        self.unconfirmed.push((Unconfirmed::new("preprocessor", &name, &item.origin), modules));
    }
}

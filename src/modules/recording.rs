//! Gathers a unit's [`Resolutions`] as its items are read.

use super::checker::Checker;
use super::exports::{self, head, members};
use super::substitution::Substitution;
use crate::diagnostic::Result;
use crate::resolutions::{
    self, Identity, Meaning, NameKind, Place, Resolutions, Shape, Use, member_key,
};
use crate::source::Span;
use crate::syntax::ast::{self, Binding, ConstructorArguments, ItemKind, ModuleKind, TypeShape};
use crate::tree::*;
use crate::typing::environment::Frame;
use crate::typing::infer::{Defined, Member, syntactic_arity, variable_name};
use crate::typing::scope::{Module, Scope, Slot, Value};
use rustc_hash::FxHashMap;

/// Below this depth, a type is not compared.
const DEEPEST_TYPE: usize = 24;
/// How many modules deep the members of a module are listed. Aliases can multiply them.
const DEEPEST_MEMBER: usize = 3;

#[derive(Default)]
pub struct Recording {
    resolutions: Resolutions,
    types: FxHashMap<Type, usize>,
}

impl Recording {
    fn define(&mut self, kind: NameKind, name: &str, span: Span, identity: Identity) {
        let (name, place) = (name.into(), Place::Source(span));
        self.resolutions.definitions.push(resolutions::Definition { kind, name, place, identity });
    }

    fn number(&mut self, ty: Type) -> usize {
        let types = &mut self.resolutions.types;
        *self.types.entry(ty).or_insert_with_key(|ty| {
            types.push(shape(ty, DEEPEST_TYPE));
            types.len() - 1
        })
    }

    fn add_members(&mut self, binder: Option<u32>, prefix: &str, module: &Module, depth: usize) {
        let Module::Structure(scope) = module else { return };
        for (kind, name, identity) in exports::names(scope) {
            let key = member_key(binder, kind, &format!("{prefix}{name}"));
            self.resolutions.members.push((key, identity));
        }
        for (name, inner) in scope.modules.iter().filter(|_| depth > 0) {
            if let Ok(inner) = inner {
                self.add_members(binder, &format!("{prefix}{name}."), inner, depth - 1);
            }
        }
    }
}

fn shape(ty: &Type, depth: usize) -> Shape<Meaning> {
    let all = |parts: &[Type]| parts.iter().map(|part| shape(part, depth - 1)).collect();
    match (ty, head(ty)) {
        _ if depth == 0 || ty.is(&OPAQUE) => Shape::Unknown,
        (Type::Named(_, arguments), Some(head)) => Shape::Named(head, all(arguments)),
        (_, Some(head)) => Shape::Named(head, Vec::new()),
        (Type::Tuple(parts), _) => Shape::Tuple(all(parts)),
        (Type::Arrow(label, domain, range), _) => {
            let label = match label {
                Label::None => String::new(),
                Label::Named(name) => name.clone(),
                Label::Optional(name) => format!("?{name}"),
            };
            Shape::Arrow(label, Box::new([domain, range].map(|part| shape(part, depth - 1))))
        }
        (Type::Parameter(index), _) => Shape::Variable(*index),
        _ => Shape::Unknown,
    }
}

impl Checker<'_> {
    /// Infers a group of definitions, and records the names in its code.
    pub(super) fn infer_group(&mut self, recursive: bool, group: &[Member]) -> Result<Defined> {
        let mut infer = self.infer_code();
        let defined = infer.definitions(recursive, group)?;
        let recorded = infer.take_recorded();
        let (Some(first), Some(last)) = (group.first(), group.last()) else { return Ok(defined) };
        let recording = &mut self.recording;
        for (name, span) in &recorded.binders {
            recording.define(NameKind::Value, name, *span, Identity::local(*span));
        }
        for (name, span, identity) in &recorded.exceptions {
            recording.define(NameKind::Constructor, name, *span, *identity);
        }
        let defines: Vec<_> = defined.values.iter().map(|it| it.target.identity()).collect();
        for (Member { binding, .. }, identity) in group.iter().zip(&defines) {
            if let Some(name) = variable_name(&binding.pattern) {
                recording.define(NameKind::Value, name, binding.pattern.span, *identity);
            }
        }
        let checked = group.iter().zip(&defined.values).filter(|(member, _)| !member.trusted);
        let types = checked.map(|(member, value)| {
            let ty = value.general.as_ref().unwrap_or(&value.ty);
            (member.binding.pattern.span, recording.number(ty.clone()))
        });
        let types = types.collect();
        let is_trusted = |span: Span| {
            let holds = |it: &Binding| (it.span.start..it.span.end).contains(&span.start);
            group.iter().any(|member| member.trusted && holds(member.binding))
        };
        let uses = recorded.uses.into_iter().filter(|used| !is_trusted(used.span)).map(|used| {
            let ty = recording.number(used.ty);
            Use { kind: used.kind, name: used.name, span: used.span, meaning: used.meaning, ty }
        });
        let is_transparent = |member: &Member| {
            matches!(member.role, Role::Helper | Role::Pure) || syntactic_arity(member.binding) == 0
        };
        let item = resolutions::Item {
            uses: uses.collect(),
            names: group.iter().map(|member| member.symbol.path.clone()).collect(),
            span: first.binding.span.to(last.binding.span),
            defines,
            types,
            is_verified: group.iter().any(|member| member.role != Role::Helper),
            is_transparent: group.iter().any(is_transparent),
        };
        recording.resolutions.items.push(item);
        Ok(defined)
    }

    /// Records `let name = other`, which is `value`.
    pub(super) fn record_alias(&mut self, binding: &Binding, value: Value) -> Value {
        if let (Some(name), ast::ExprKind::Variable(path)) =
            (variable_name(&binding.pattern), &*binding.body.kind)
        {
            let identity = value.target.identity();
            self.recording.define(NameKind::Value, name, binding.pattern.span, identity);
            // The other name may be a primitive, which this one is not.
            let Ok(other) = self.environment(false).value(path) else { return value };
            let meaning = other.target.meaning(&path.name);
            self.record_second_name(NameKind::Value, path, identity, meaning, other.ty);
        }
        value
    }

    fn record_second_name(
        &mut self,
        kind: NameKind,
        path: &ast::Path,
        defined: Identity,
        meaning: Meaning,
        ty: Type,
    ) {
        let (name, span, ty) = (path.name.clone(), path.span, self.recording.number(ty));
        self.recording.resolutions.items.push(resolutions::Item {
            names: Vec::new(),
            span,
            defines: vec![defined],
            types: Vec::new(),
            // A contract may name an exception that no code does.
            is_verified: kind == NameKind::Constructor,
            is_transparent: true,
            uses: vec![Use { kind, name, span, meaning, ty }],
        });
    }

    /// Records what `item`, which was just read, has declared.
    pub(super) fn record_declarations(&mut self, item: &ast::Item) {
        let (Some(Frame::Own(scope)), false) = (self.frames.last(), self.in_library()) else {
            return;
        };
        let (store, recording) = (&self.store, &mut self.recording);
        match &item.kind {
            ItemKind::Value(declared) if !declared.attributes.ghost => {
                let ast::Name { text, span } = &declared.name;
                if let Some(Ok(value)) = scope.values.get(text) {
                    recording.define(NameKind::Value, text, *span, value.target.identity());
                }
            }
            ItemKind::Types { definitions, .. } => {
                for written in definitions.iter().filter(|it| !it.attributes.ghost) {
                    if let Some(Ok(defined)) = scope.types.get(&written.name.text) {
                        record_type(recording, written, &defined.body, store);
                    }
                }
            }
            ItemKind::Exception(written) => {
                let ast::Name { text, span } = &written.name;
                let Some(Ok(symbol)) = scope.constructors.get(text) else { return };
                recording.define(NameKind::Constructor, text, *span, Identity::of(symbol));
                let payload = store.exception(symbol).and_then(|it| it.payload.clone());
                if let (ConstructorArguments::Record(fields), Some(ty)) =
                    (&written.arguments, payload)
                {
                    record_fields(recording, fields, &ty, store);
                }
            }
            ItemKind::ExceptionAlias { name, target } => {
                let Some(Ok(symbol)) = scope.constructors.get(&name.text) else { return };
                let (kind, meaning) = (NameKind::Constructor, symbol.meaning());
                recording.define(kind, &name.text, name.span, meaning.identity);
                let exn = Type::named(&EXN, []);
                self.record_second_name(kind, target, meaning.identity, meaning, exn);
            }
            // The compiler sees through an alias, unless it is of a functor's parameter.
            ItemKind::Module { name, body }
                if self.in_functor || !matches!(*body.kind, ModuleKind::Path(_)) =>
            {
                if let Some(module) = scope.modules.get(&name.text).cloned() {
                    self.record_members(name, &module);
                }
            }
            _ => {}
        }
    }

    /// Records what the module or the functor's parameter `name` holds.
    pub(super) fn record_members(&mut self, name: &ast::Name, module: &Slot<Module>) {
        if let (Ok(module), false) = (module, self.in_signature() || self.in_library()) {
            self.recording.add_members(Some(name.span.start), "", module, DEEPEST_MEMBER);
        }
    }

    pub(super) fn record_copies(&mut self, substitution: &Substitution) {
        let symbols = substitution.symbols.iter().map(|(old, new)| (Identity::of(new), old));
        let types = substitution.types.iter();
        let types = types.filter_map(|(old, (_, new))| Some((head(&new.body)?.identity, old)));
        let links = symbols.chain(types).map(|(new, old)| (new, Identity::of(old)));
        self.recording.resolutions.links.extend(links);
    }

    /// Records that OCaml knows the names of `module` by the declarations of `shown`.
    pub(super) fn record_shown(&mut self, module: &Module, shown: &Module) {
        exports::link(module, shown, &self.store, &mut self.recording.resolutions.links);
    }

    pub(super) fn record_equated(&mut self, declared: &Scope, target: &Scope) {
        exports::link_equated(Some(declared), target, &mut self.recording.resolutions.links);
    }

    pub(super) fn record_removal(&mut self, name: Span) {
        self.recording.resolutions.removals.push(name);
    }

    /// `module` is what the unit exports.
    pub(super) fn resolutions(&mut self, module: &Module) -> Resolutions {
        self.recording.add_members(None, "", module, DEEPEST_MEMBER);
        let mut resolutions = std::mem::take(&mut self.recording.resolutions);
        for (home, scope) in self.store.installed.borrow().iter() {
            resolutions.installed.extend(exports::names(scope).map(|(kind, name, identity)| {
                (member_key(None, kind, &format!("{home}.{name}")), identity)
            }));
        }
        resolutions.reached.extend(self.reached.iter().map(Identity::of));
        resolutions.reached.sort_unstable();
        resolutions.links.sort_unstable();
        resolutions.links.dedup();
        resolutions
    }
}

fn record_type(
    recording: &mut Recording,
    written: &ast::TypeDefinition,
    ty: &Type,
    catalog: &dyn Catalog,
) {
    let Some(head) = head(ty) else { return };
    recording.define(NameKind::Type, &written.name.text, written.name.span, head.identity);
    match &written.shape {
        TypeShape::Abstract => {}
        TypeShape::Record(fields) => record_fields(recording, fields, ty, catalog),
        TypeShape::Variant(constructors) => {
            let members = members(ty, catalog);
            for ast::Constructor { name, arguments, .. } in constructors {
                let Some((symbol, parts)) = members.get(&name.text) else { continue };
                let identity = Identity::of(symbol);
                recording.define(NameKind::Constructor, &name.text, name.span, identity);
                if let (ConstructorArguments::Record(fields), [record]) = (arguments, &parts[..]) {
                    record_fields(recording, fields, record, catalog);
                }
            }
        }
    }
}

fn record_fields(
    recording: &mut Recording,
    fields: &[ast::Field],
    record: &Type,
    catalog: &dyn Catalog,
) {
    let members = members(record, catalog);
    for ast::Field { name, .. } in fields {
        if let Some((symbol, _)) = members.get(&name.text) {
            recording.define(NameKind::Field, &name.text, name.span, Identity::of(symbol));
        }
    }
}

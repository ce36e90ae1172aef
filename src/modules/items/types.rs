//! Type and exception definitions.

use super::type_rules::{check_recursion, mark_mutable};
use crate::check::effects;
use crate::diagnostic::{Diagnostic, Result};
use crate::modules::checker::Checker;
use crate::syntax::ast::{self, ConstructorArguments, Namespace, TypeDefinition, TypeShape};
use crate::tree::*;
use crate::typing::infer::Infer;
use crate::typing::scope::{TypeName, Unusable};
use std::sync::Arc;

impl Checker<'_> {
    pub(super) fn types(&mut self, recursive: bool, written: &[TypeDefinition], annotated: bool) {
        let Err(error) = self.type_group(recursive, written) else { return };
        let cause = self.fail(error, annotated);
        for definition in written {
            self.mark_unusable(Namespace::Type, &definition.name.text, &cause);
            match &definition.shape {
                TypeShape::Abstract => {}
                TypeShape::Record(fields) => fields
                    .iter()
                    .for_each(|f| self.mark_unusable(Namespace::Field, &f.name.text, &cause)),
                TypeShape::Variant(all) => all
                    .iter()
                    .for_each(|c| self.mark_unusable(Namespace::Constructor, &c.name.text, &cause)),
            }
            for model in definition.spec.iter().flat_map(|spec| &spec.models) {
                self.mark_unusable(Namespace::Field, &model.name.text, &cause);
            }
        }
    }

    fn type_group(&mut self, recursive: bool, written: &[TypeDefinition]) -> Result<()> {
        for TypeDefinition { name, .. } in written.iter().filter(|it| it.attributes.ghost) {
            let scope = self.scope();
            if scope.ghosts.types.seen_by_code(&scope.types, &name.text).is_some() {
                let message = format!("This module already has an OCaml type `{}`.", name.text);
                return Err(
                    Diagnostic::new(name.span, message).help("Give the ghost type another name.")
                );
            }
        }
        let (abbreviations, nominal): (Vec<_>, Vec<_>) =
            written.iter().partition(|definition| definition.manifest.is_some());
        let symbols: Vec<Symbol> = nominal
            .iter()
            .map(|d| self.linked_symbol(&d.name.text, d.attributes.whyml.as_ref()))
            .collect();
        let mut names: Vec<(&TypeDefinition, TypeName)> = nominal
            .iter()
            .zip(&symbols)
            .map(|(d, symbol)| (*d, TypeName::nominal(symbol, d.parameters.len() as u32)))
            .collect();
        if recursive {
            self.name_types(&names);
        }
        names.extend(self.abbreviations(recursive, abbreviations)?);
        let mut group = Vec::new();
        for (definition, symbol) in nominal.into_iter().zip(symbols) {
            let declaration = self.nominal(definition, symbol, &mut group)?;
            group.push(declaration);
        }
        self.name_types(&names);
        mark_mutable(&mut group, &self.store);
        self.name_members(&group, &names);
        let mut models = Vec::new();
        for (definition, name) in &names {
            let Some(spec) = &definition.spec else { continue };
            let index = group.iter().position(|declaration| {
                definition.manifest.is_none() && name.body.is(&declaration.symbol)
            });
            for model in self.defined_models(definition, spec, name)? {
                index
                    .iter()
                    .for_each(|index| group[*index].defined_models.push(model.symbol.clone()));
                models.push(model);
            }
            self.name_members(&group, &[]);
            self.add_invariants(definition, spec, name, index.map(|index| &mut group[index]))?;
        }
        for declaration in &mut group {
            self.inherit_invariants(declaration);
        }
        for declaration in &group {
            effects::check_type(declaration, &self.store)?;
            check_recursion(declaration, &group, &self.store)?;
        }
        if !group.is_empty() {
            self.declare(Declaration::Types(group.into_iter().map(Arc::new).collect()));
        }
        self.declare_functions(models);
        Ok(())
    }

    fn name_types(&mut self, names: &[(&TypeDefinition, TypeName)]) {
        for (definition, name) in names {
            let ghost = definition.attributes.ghost;
            self.scope().add_type(&definition.name.text, Ok(name.clone()), ghost);
        }
    }

    /// Expands abbreviations, which in a recursive group may use each other in any order.
    fn abbreviations<'d>(
        &mut self,
        recursive: bool,
        mut pending: Vec<&'d TypeDefinition>,
    ) -> Result<Vec<(&'d TypeDefinition, TypeName)>> {
        for definition in pending.iter().filter(|_| recursive) {
            let cyclic = Diagnostic::new(
                definition.name.span,
                "This type abbreviation is defined by itself.",
            );
            let cyclic = Err(Unusable::Failed(Arc::new(cyclic)));
            self.scope().add_type(&definition.name.text, cyclic, definition.attributes.ghost);
        }
        let mut done = Vec::new();
        while !pending.is_empty() {
            let (mut failed, mut error) = (Vec::new(), None);
            for &definition in &pending {
                let arity = definition.parameters.len() as u32;
                let Some(manifest) = &definition.manifest else { continue };
                match self.defined_type(
                    &definition.parameters,
                    manifest,
                    definition.attributes.ghost,
                ) {
                    Ok(body) => done.push((definition, TypeName { arity, body })),
                    Err(problem) => {
                        failed.push(definition);
                        error.get_or_insert(problem);
                    }
                }
            }
            if let Some(error) = error.filter(|_| failed.len() == pending.len()) {
                return Err(error);
            }
            if recursive {
                self.name_types(&done);
            }
            pending = failed;
        }
        Ok(done)
    }

    /// Inference in which `parameters` are the first type parameters.
    pub fn over<'s>(&self, parameters: &[String]) -> Infer<'_, 's> {
        let mut infer = self.infer_declaration();
        parameters.iter().for_each(|name| drop(infer.new_type_variable(name)));
        infer
    }

    /// A type over `parameters`, whose names are OCaml's unless it stands in a specification.
    pub fn defined_type(
        &self,
        parameters: &[String],
        written: &ast::TypeExpr,
        ghost: bool,
    ) -> Result<Type> {
        let mut infer = self.over(parameters);
        infer.in_term = ghost;
        infer.closed_type(written, parameters.len() as u32)
    }

    /// The records that constructors hold inline are added to `records`.
    fn nominal(
        &mut self,
        written: &TypeDefinition,
        symbol: Symbol,
        records: &mut Vec<TypeDeclaration>,
    ) -> Result<TypeDeclaration> {
        let (parameters, ghost) = (&written.parameters, written.attributes.ghost);
        let body = match &written.shape {
            TypeShape::Record(fields) => {
                TypeBody::Record(self.fields(fields, &symbol, parameters, ghost)?)
            }
            TypeShape::Variant(constructors) => {
                let mut typed: Vec<(Symbol, Vec<Type>)> = Vec::new();
                for constructor in constructors {
                    if typed
                        .iter()
                        .any(|(earlier, _)| earlier.short_name() == constructor.name.text)
                    {
                        return Err(declared_twice(&constructor.name));
                    }
                    let arguments = self.constructor_arguments(
                        constructor,
                        &written.name.text,
                        parameters,
                        ghost,
                        records,
                    )?;
                    typed.push((self.member_symbol(&symbol, &constructor.name.text), arguments));
                }
                if typed.is_empty() {
                    return Err(Diagnostic::unsupported(
                        written.name.span,
                        "a type that has no values",
                    ));
                }
                TypeBody::Variant(typed)
            }
            TypeShape::Abstract => {
                let models = written
                    .spec
                    .iter()
                    .flat_map(|spec| &spec.models)
                    .filter(|model| model.definition.is_none());
                let fields = models.filter_map(|model| {
                    Some(ast::Field {
                        name: model.name.clone(),
                        mutable: model.mutable,
                        ty: model.ty.clone()?,
                    })
                });
                TypeBody::Abstract(self.fields(
                    &fields.collect::<Vec<_>>(),
                    &symbol,
                    parameters,
                    true,
                )?)
            }
        };
        let mut declaration = self.type_declaration(symbol, parameters, body, &written.name);
        declaration.covariant = written.covariant.clone();
        let modified =
            declaration.fields().is_empty() && self.modified_types.contains(&written.name.text);
        declaration.mutable = modified || written.spec.as_ref().is_some_and(|spec| spec.ephemeral);
        Ok(declaration)
    }

    fn type_declaration(
        &self,
        symbol: Symbol,
        parameters: &[String],
        body: TypeBody,
        name: &ast::Name,
    ) -> TypeDeclaration {
        // The library's sets and maps are trees, whose shape `=` would see.
        let mut representation = Representation::default();
        if self.in_library() && !matches!(symbol.home, Home::Theory(_)) {
            representation.lacks.push(Property::Comparable);
        }
        TypeDeclaration {
            symbol,
            arity: parameters.len() as u32,
            covariant: Vec::new(),
            body,
            defined_models: Vec::new(),
            invariants: Vec::new(),
            compares: Vec::new(),
            is_compared: false,
            mutable: false,
            representation,
            stands_for_global: false,
            provenance: Provenance::Proved,
            span: name.span,
        }
    }

    /// The members of a type that is linked to WhyML live in the same theory.
    fn member_symbol(&mut self, owner: &Symbol, name: &str) -> Symbol {
        let linked = match name {
            "[]" => "Nil",
            "::" => "Cons",
            other => other,
        };
        match owner.home {
            Home::Theory(_) => Symbol::new(owner.home.clone(), linked.into(), name.into()),
            _ => self.symbol(name),
        }
    }

    fn fields(
        &mut self,
        written: &[ast::Field],
        owner: &Symbol,
        parameters: &[String],
        ghost: bool,
    ) -> Result<Vec<Field>> {
        let mut fields: Vec<Field> = Vec::new();
        for ast::Field { name, mutable, ty } in written {
            if fields.iter().any(|field| field.symbol.short_name() == name.text) {
                return Err(declared_twice(name));
            }
            let ty = self.defined_type(parameters, ty, ghost)?;
            let local = Local::fresh(&name.text, ty.clone());
            fields.push(Field {
                symbol: self.member_symbol(owner, &name.text),
                ty,
                mutable: *mutable,
                local,
            });
        }
        Ok(fields)
    }

    fn constructor_arguments(
        &mut self,
        written: &ast::Constructor,
        owner: &str,
        parameters: &[String],
        ghost: bool,
        records: &mut Vec<TypeDeclaration>,
    ) -> Result<Vec<Type>> {
        let arity = parameters.len() as u32;
        match &written.arguments {
            ConstructorArguments::Tuple(types) => {
                types.iter().map(|ty| self.defined_type(parameters, ty, ghost)).collect()
            }
            ConstructorArguments::Record(fields) => {
                let name = format!("{owner}.{}", written.name.text);
                let symbol = self.symbol(&name);
                let body = TypeBody::Record(self.fields(fields, &symbol, parameters, ghost)?);
                let record = TypeName::nominal(&symbol, arity);
                self.scope().types.insert(name, Ok(record.clone()));
                records.push(self.type_declaration(symbol, parameters, body, &written.name));
                Ok(vec![record.body])
            }
        }
    }

    /// Makes the group known, with its constructors and fields and those that `names` repeat.
    fn name_members(&mut self, group: &[TypeDeclaration], names: &[(&TypeDefinition, TypeName)]) {
        self.store.register(&Declaration::Types(group.iter().cloned().map(Arc::new).collect()));
        for (definition, name) in names {
            let repeated =
                definition.manifest.is_none() || !matches!(definition.shape, TypeShape::Abstract);
            let Type::Named(symbol, _) = &name.body else { continue };
            let Some(declaration) = self.store.type_declaration(symbol).filter(|_| repeated) else {
                continue;
            };
            let (scope, ghost) = (self.scope(), definition.attributes.ghost);
            for Field { symbol, .. } in declaration.fields() {
                scope.add_field(symbol.short_name(), symbol.clone());
                scope.ghosts.fields.extend(ghost.then(|| symbol.clone()));
            }
            if let TypeBody::Variant(constructors) = &declaration.body {
                for (symbol, _) in constructors {
                    scope.add_constructor(symbol.short_name(), Ok(symbol.clone()), ghost);
                }
            }
        }
    }

    pub(super) fn exception(&mut self, written: &ast::Constructor) {
        let symbol = self.exception_symbol(written).map_err(|error| self.fail(error, false));
        if let Err(cause) = &symbol {
            self.note_unread_declaration(cause);
        }
        self.scope().add_constructor(&written.name.text, symbol, false);
    }

    fn exception_symbol(&mut self, written: &ast::Constructor) -> Result<Symbol> {
        let mut records = Vec::new();
        let arguments = self.constructor_arguments(written, "exn", &[], false, &mut records)?;
        if !records.is_empty() {
            mark_mutable(&mut records, &self.store);
            self.declare(Declaration::Types(records.into_iter().map(Arc::new).collect()));
        }
        let symbol = self.linked_symbol(&written.name.text, written.attributes.whyml.as_ref());
        let exception = Exception {
            symbol: symbol.clone(),
            payload: (!arguments.is_empty()).then(|| Type::product(arguments)),
        };
        effects::check_exception(&exception, written.name.span, &self.store)?;
        self.declare(Declaration::Exception(Arc::new(exception)));
        Ok(symbol)
    }
}

fn declared_twice(name: &ast::Name) -> Diagnostic {
    Diagnostic::new(name.span, format!("`{}` is declared twice in this type.", name.text))
}

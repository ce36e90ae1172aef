//! Restates what a function writes when abstract types give way to their implementations.
//!
//! `modifies t.view` lets the implementation write all of `t`, provided that it keeps the other
//! models, which clients take to be unchanged.

use super::substitution::Substitution;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::*;
use crate::typing::scope::Template;
use crate::typing::store::entries;

/// A template's own declarations come before those of the unit, which may be older.
pub struct Overlay<'o> {
    pub template: &'o Template,
    pub catalog: &'o dyn Catalog,
}

impl Catalog for Overlay<'_> {
    fn entry(&self, symbol: &Symbol) -> Option<Entry> {
        let own = self
            .template
            .declarations
            .iter()
            .filter(|it| matches!(it, Declaration::Types(_) | Declaration::Inductive(_)));
        let found = own.flat_map(entries).find(|(own, _)| own == symbol);
        let function = || {
            let mut own = self.template.declarations.iter().flat_map(Declaration::functions);
            own.find(|function| function.symbol == *symbol).cloned().map(Entry::Function)
        };
        found.map(|(_, entry)| entry).or_else(function).or_else(|| self.catalog.entry(symbol))
    }
}

/// Turns the summary of `definition` into a `modifies` that will survive `substitution`.
pub fn restate(
    definition: &mut Definition,
    substitution: &Substitution,
    catalog: &dyn Catalog,
) -> Result<()> {
    let first = definition.contract.modifies.iter().flatten().next();
    let span = first.map_or(definition.span, |place| place.span);
    let mut clauses =
        Clauses { substitution, catalog, span, modified: Vec::new(), kept: Vec::new() };
    let (writes, mut roots) = (&definition.effects.writes, Vec::new());
    add_new(&mut roots, writes.iter().map(|place| &place.root));
    for root in roots {
        let value = match root {
            Root::Local(local) => Expr::local(local, span),
            Root::Global(symbol) => {
                let global = catalog.function(symbol).ok_or_else(|| clauses.lost())?;
                let ty = global.definition.result.ty.clone();
                Expr::new(ExprKind::Call(symbol.clone(), Vec::new()), ty, span)
            }
        };
        let own = writes.iter().filter(|place| place.root == *root);
        let paths: Vec<&[Symbol]> = own.map(|place| place.path.as_slice()).collect();
        clauses.allow(Part { steps: Vec::new(), value, is_mutable_field: false }, &paths)?;
    }
    definition.contract.modifies = Some(clauses.modified);
    at_every_exit(&mut definition.contract, clauses.kept);
    definition.effects.writes.clear();
    Ok(())
}

/// A field, a model or a component, with the steps that lead to it from the value that holds it.
struct Part {
    steps: Vec<Symbol>,
    value: Expr,
    is_mutable_field: bool,
}

impl Part {
    /// What is left of those of `paths` that go through it.
    fn rest_of<'p>(&self, paths: &[&'p [Symbol]]) -> Vec<&'p [Symbol]> {
        paths.iter().filter_map(|path| path.strip_prefix(self.steps.as_slice())).collect()
    }

    /// Whether it may hold another value afterwards, of which nothing is kept.
    fn is_assigned(&self, paths: &[&[Symbol]]) -> bool {
        self.is_mutable_field && paths.iter().any(|path| path.is_empty())
    }

    /// The `modifies` term for the state inside it, which does not let a field be assigned.
    fn contents(self) -> Expr {
        if !self.is_mutable_field {
            return self.value;
        }
        let name = Local::fresh("contents", self.value.ty.clone());
        Expr::local(&name, self.value.span).after(vec![(name, self.value)])
    }
}

/// The clauses that allow the same writes as a summary.
struct Clauses<'c> {
    substitution: &'c Substitution,
    catalog: &'c dyn Catalog,
    span: Span,
    modified: Vec<Expr>,
    kept: Vec<Expr>,
}

impl Clauses<'_> {
    /// Allows the writes at `paths` below `whole`.
    fn allow(&mut self, whole: Part, paths: &[&[Symbol]]) -> Result<()> {
        let is_replaced = |symbol: &Symbol| self.substitution.types.contains_key(symbol);
        if whole.is_assigned(paths) {
            self.modified.push(whole.value);
        } else if matches!(&whole.value.ty, Type::Named(symbol, _) if is_replaced(symbol)) {
            self.keep_the_rest(&whole.value, paths)?;
            self.modified.push(whole.contents());
        } else if paths.iter().any(|path| path.is_empty()) {
            self.modified.push(whole.contents());
        } else if let Some(parts) = self.parts(&whole.value, paths) {
            for part in parts {
                let rest = part.rest_of(paths);
                if !rest.is_empty() {
                    self.allow(part, &rest)?;
                }
            }
        } else if self.is_variant(&whole.value.ty)
            && !types_inside(&whole.value.ty, self.catalog).iter().any(is_replaced)
        {
            // No clause can name less than the whole of a variant that has several cases.
            self.modified.push(whole.contents());
        } else {
            return Err(self.lost());
        }
        Ok(())
    }

    /// States that the parts of `value` outside `paths` do not change.
    fn keep_the_rest(&mut self, value: &Expr, paths: &[&[Symbol]]) -> Result<()> {
        for part in self.parts(value, paths).ok_or_else(|| self.lost())? {
            let rest = part.rest_of(paths);
            if rest.is_empty() {
                let before =
                    Expr::new(ExprKind::Old(part.value.clone()), part.value.ty.clone(), self.span);
                self.kept.push(part.value.equal(before));
            } else if !part.is_assigned(&rest) {
                self.keep_the_rest(&part.value, &rest)?;
            }
        }
        Ok(())
    }

    /// The parts of `value` that terms can name, unless one of `paths` leads elsewhere.
    fn parts(&self, value: &Expr, paths: &[&[Symbol]]) -> Option<Vec<Part>> {
        let parts = match &value.ty {
            Type::Tuple(types) => self.components(value, None, types),
            Type::Named(symbol, arguments) => {
                let replaced = self.substitution.types.get(symbol).map(|(own, _)| own.clone());
                let declaration = replaced.or_else(|| self.catalog.type_declaration(symbol))?;
                if let TypeBody::Variant(cases) = &declaration.body {
                    let [(constructor, types)] = cases.as_slice() else { return None };
                    let types: Vec<Type> =
                        types.iter().map(|ty| ty.instantiate(arguments)).collect();
                    self.components(value, Some(constructor), &types)
                } else {
                    let part = |field: &Field| {
                        let kind = ExprKind::Field(value.clone(), field.symbol.clone());
                        Part {
                            steps: vec![field.symbol.clone()],
                            value: Expr::new(kind, field.ty.instantiate(arguments), self.span),
                            is_mutable_field: field.mutable,
                        }
                    };
                    declaration.fields().iter().map(part).collect()
                }
            }
            _ => return None,
        };
        let is_known = |path: &&[Symbol]| {
            path.is_empty() || parts.iter().any(|part: &Part| path.starts_with(&part.steps))
        };
        paths.iter().all(is_known).then_some(parts)
    }

    fn components(&self, value: &Expr, constructor: Option<&Symbol>, types: &[Type]) -> Vec<Part> {
        let component = |(index, ty): (usize, &Type)| {
            let name = Local::fresh("component", ty.clone());
            let mut patterns: Vec<Pattern> = types.iter().cloned().map(Pattern::any).collect();
            patterns[index] = Pattern::variable(&name);
            let kind = match constructor {
                Some(constructor) => PatternKind::Construct(constructor.clone(), patterns),
                None => PatternKind::Tuple(patterns),
            };
            let pattern = Pattern::new(kind, value.ty.clone());
            Part {
                steps: constructor.cloned().into_iter().chain([Place::component(index)]).collect(),
                value: Expr::local(&name, self.span).under(pattern, value.clone()),
                is_mutable_field: false,
            }
        };
        types.iter().enumerate().map(component).collect()
    }

    fn is_variant(&self, ty: &Type) -> bool {
        let Type::Named(symbol, _) = ty else { return false };
        let declaration = self.catalog.type_declaration(symbol);
        declaration.is_some_and(|it| matches!(it.body, TypeBody::Variant(_)))
    }

    fn lost(&self) -> Diagnostic {
        let construct = "a write, behind a signature, to a part that no term can name";
        Diagnostic::unsupported(self.span, construct)
    }
}

/// The named types in `ty`, and in their fields, models and constructors.
pub fn types_inside(ty: &Type, catalog: &dyn Catalog) -> Vec<Symbol> {
    let (mut symbols, mut next) = (ty.symbols(), 0);
    while let Some(symbol) = symbols.get(next) {
        next += 1;
        if let Some(declaration) = catalog.type_declaration(symbol) {
            add_new(&mut symbols, declaration.parts().into_iter().flat_map(Type::symbols));
        }
    }
    symbols
}

/// Adds `terms` to what holds when the function returns or raises.
pub fn at_every_exit(contract: &mut Contract, terms: Vec<Expr>) {
    if terms.is_empty() {
        return;
    }
    spell_out_checks(contract);
    contract.raises.iter_mut().for_each(|raises| raises.conditions.extend(terms.iter().cloned()));
    contract.ensures.extend(terms);
}

/// Rewrites `checks` as the `raises` and `ensures` that it stands for.
fn spell_out_checks(contract: &mut Contract) {
    let Some(span) = contract.checks.first().map(|check| check.span) else { return };
    let passed = Expr::conjunction(std::mem::take(&mut contract.checks), span);
    let passed = Expr::new(ExprKind::Old(passed), Type::Bool, span);
    let exception = Symbol::theory("Builtin", "Invalid_argument");
    for raises in &mut contract.raises {
        if raises.exception == exception {
            let listed = Expr::conjunction(std::mem::take(&mut raises.conditions), span);
            raises.conditions = vec![passed.clone().connect(Connective::Implies, listed)];
        } else {
            raises.conditions.push(passed.clone());
        }
    }
    if contract.raises.iter().all(|raises| raises.exception != exception) {
        let payload = Some(Local::fresh("payload", Type::named(&STRING, [])));
        contract.raises.push(Raises {
            exception,
            payload,
            conditions: vec![passed.clone().negated()],
            span,
        });
    }
    contract.ensures.push(passed);
}

/// After the substitution: an implementation with no state has nothing to write.
pub fn drop_immutable(definition: &mut Definition, catalog: &dyn Catalog) {
    let writable = |place: &Expr| match &*place.kind {
        ExprKind::Field(record, field)
            if record
                .ty
                .fields(catalog)
                .iter()
                .any(|(own, _, mutable)| own == field && *mutable) =>
        {
            true
        }
        _ => place.ty.is_mutable(catalog),
    };
    definition.contract.modifies.iter_mut().for_each(|places| places.retain(writable));
}

//! Makes values through the functions of their interface.

use super::generate::{Generator, TRIES};
use super::types::{ground, signature, unifies};
use crate::core::{Home, NamedValue, OPTION, Provenance, Role, Root, Symbol, Type};
use crate::run::{Extraction, Form, Input};
use std::rc::Rc;
use std::sync::Arc;

/// The functions that give or change values of one type.
#[derive(Default)]
pub struct Builders {
    /// They need no such value.
    creators: Vec<Builder>,
    extenders: Vec<Builder>,
    mutators: Vec<Builder>,
}

struct Builder {
    function: Arc<NamedValue>,
    parameters: Vec<Type>,
    result: Type,
    /// How to get the value out of the result.
    extraction: Option<Extraction>,
}

impl Builder {
    /// `function` at the types for which `part` of its type is `wanted`.
    fn new(
        function: &Arc<NamedValue>,
        part: &Type,
        wanted: &Type,
        extraction: Option<Extraction>,
    ) -> Option<Builder> {
        let mut found = Vec::new();
        if !matches!(part, Type::Named(..)) || !unifies(part, wanted, &mut found) {
            return None;
        }
        let instance = |ty: &Type| {
            ground(&ty.map(&mut |part| match part {
                Type::Parameter(index) => {
                    found.iter().find(|it| it.0 == *index).map(|it| it.1.clone())
                }
                _ => None,
            }))
        };
        let (parameters, result) = signature(&function.ty, function.arity);
        let parameters = parameters.iter().map(|(_, ty)| instance(ty)).collect();
        Some(Builder {
            function: function.clone(),
            parameters,
            result: instance(result),
            extraction,
        })
    }

    fn giving(function: &Arc<NamedValue>, wanted: &Type) -> Option<Builder> {
        let result = signature(&function.ty, function.arity).1;
        let parts = match result {
            Type::Named(symbol, content) if *symbol == *OPTION => {
                vec![(&content[0], Some(Extraction::Content))]
            }
            Type::Tuple(pair) if pair.len() == 2 => {
                vec![(&pair[0], Some(Extraction::First)), (&pair[1], Some(Extraction::Second))]
            }
            _ => vec![(result, None)],
        };
        parts.into_iter().find_map(|(part, how)| Builder::new(function, part, wanted, how))
    }

    fn takes(&self, ty: &Type) -> usize {
        self.parameters.iter().filter(|it| it.any(&mut |part| part == ty)).count()
    }
}

/// The unit and the module that declare it.
fn module(symbol: &Symbol) -> (Option<&str>, &str) {
    let unit = if let Home::Section { unit, .. } = &symbol.home { Some(&**unit) } else { None };
    (unit, symbol.path.rsplit_once('.').map_or("", |(module, _)| module))
}

impl Generator<'_> {
    pub(super) fn built(&mut self, ty: &Type, size: usize) -> Option<Input> {
        let builders = self.builders(ty);
        let extends = size > 0 && !builders.extenders.is_empty() && !self.one_in(size + 2);
        let extended = extends.then(|| self.call_one(&builders.extenders, ty, size)).flatten();
        let value = extended.or_else(|| self.call_one(&builders.creators, ty, size))?;
        let mut changed = Input::new(Form::Changed, vec![value], ty);
        for _ in 0..if extends { 0 } else { self.random.usize(..=2 * size) } {
            let Some(mutator) = self.random.choice(&builders.mutators) else { break };
            let arguments = mutator.parameters.iter().map(|parameter| match parameter == ty {
                true => Some(Input::new(Form::Subject, Vec::new(), ty)),
                false => self.value(parameter, size),
            });
            let Some(arguments) = arguments.collect() else { continue };
            let call = Form::Call(mutator.function.clone());
            changed.parts.push(Input::new(call, arguments, &mutator.result));
            if !self.machine.can_build(&changed) {
                changed.parts.pop();
            }
        }
        if changed.parts.len() == 1 { changed.parts.pop() } else { Some(changed) }
    }

    fn call_one(&mut self, builders: &[Builder], ty: &Type, size: usize) -> Option<Input> {
        let mut earlier: Option<Input> = None;
        (0..TRIES).find_map(|_| {
            let builder = self.random.choice(builders)?;
            let share = size.saturating_sub(1) / builder.takes(ty).max(1);
            let mut arguments = Vec::new();
            for parameter in &builder.parameters {
                // What was costly to build serves again if the call is refused.
                arguments.push(match earlier.take_if(|_| parameter == ty) {
                    Some(value) => value,
                    None if parameter.any(&mut |part| part == ty) => {
                        self.value(parameter, share)?
                    }
                    None => self.value(parameter, size)?,
                });
            }
            earlier = arguments.iter().find(|argument| argument.ty == *ty).cloned();
            let call = Input::new(Form::Call(builder.function.clone()), arguments, &builder.result);
            let value = match builder.extraction {
                Some(extraction) => Input::new(Form::Extract(extraction), vec![call], ty),
                None => call,
            };
            self.machine.can_build(&value).then_some(value)
        })
    }

    /// Those of the type's own module, if they can create a value.
    fn builders(&mut self, ty: &Type) -> Rc<Builders> {
        if let Some(known) = self.builders.get(ty) {
            return known.clone();
        }
        let Type::Named(symbol, _) = ty else { return Rc::default() };
        let mut builders = self.find_builders(ty, symbol, true);
        if builders.creators.is_empty() {
            builders = self.find_builders(ty, symbol, false);
        }
        self.builders.entry(ty.clone()).or_insert(Rc::new(builders)).clone()
    }

    fn find_builders(&self, ty: &Type, symbol: &Symbol, is_local: bool) -> Builders {
        let (linker, mut builders) = (self.linker, Builders::default());
        let is_mutable = ty.is_mutable(linker.catalog());
        // Of the library's functions, these make every map or set, and read best.
        let is_map = linker
            .ordered(&linker.resolve(symbol, &Default::default()).symbol)
            .is_none_or(|it| it.is_map);
        let plain: &[&str] = if is_map { &["empty", "add"] } else { &["of_list"] };
        for value in &linker.names.values {
            if (is_local && module(&value.symbol) != module(symbol))
                || !value.ty.any(&mut |it| it.is(symbol))
            {
                continue;
            }
            let target = linker.resolve(&value.symbol, &Default::default()).symbol;
            let Ok(function) = linker.function(&target) else { continue };
            let effects = &function.definition.effects;
            let can_run = match function.provenance {
                Provenance::Library => plain.contains(&target.short_name()),
                _ => function.definition.body.is_some() && function.role != Role::Logic,
            };
            // A proof takes the arguments of a call to share no state with each other or a global.
            let is_shared = (is_mutable && value.arity == 0)
                || effects.result_shares.iter().any(|it| matches!(it.root, Root::Global(_)));
            if !can_run || is_shared {
                continue;
            }
            match Builder::giving(value, ty) {
                Some(builder) if builder.takes(ty) == 0 => builders.creators.push(builder),
                Some(builder) => builders.extenders.push(builder),
                None if effects.writes.is_empty() => {}
                None => {
                    let parameters = signature(&value.ty, value.arity).0.into_iter();
                    let mut all =
                        parameters.filter_map(|(_, it)| Builder::new(value, it, ty, None));
                    builders.mutators.extend(all.next().filter(|it| it.takes(ty) == 1));
                }
            }
        }
        builders
    }
}

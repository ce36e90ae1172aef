//! Global functions that are code, in each role, and what they share with local ones.

use super::context::{Item, Translator, unnamed};
use super::exceptions::Exits;
use super::output::AssumptionKind;
use super::terms::{Use, quantifies_over_products};
use super::variants::Member;

use crate::core::*;
use crate::source::Span;
use crate::source_map::{ProofKind, SiteKind};
use crate::whyml::{self as w, Case as Initial, FunctionKind, FunctionName};
use std::borrow::Cow;

use std::sync::Arc;

/// How a definition is to be written, apart from what it says itself.
pub struct Heading<'a> {
    pub name: FunctionName,
    pub path: &'a str,
    /// What its callers see.
    pub exits: Exits,
    pub body: Option<&'a Code>,
}

impl Translator<'_> {
    pub fn functions(&mut self, recursive: bool, functions: &[Arc<Function>]) {
        let emitted = functions.iter().filter(|function| !is_on_demand(function));
        for component in
            components(emitted.map(|function| &**function), |function| &function.definition)
        {
            let defined: Vec<_> =
                component.iter().copied().filter(|function| body_of(function).is_some()).collect();
            for function in component {
                self.record_assumptions(function);
                if body_of(function).is_none() {
                    self.consistency(function);
                    self.declared_function(function);
                }
            }
            let recursive = recursive
                && defined.iter().any(|function| function.definition.call_order.recursive);
            match defined[..] {
                [] => {}
                [function, ..] if function.role == Role::Logic => {
                    self.logic_functions(&defined, recursive)
                }
                [function]
                    if function.definition.parameters.is_empty()
                        && !is_implementation(function) =>
                {
                    self.global_value(function);
                }
                _ => self.defined_functions(&defined, recursive),
            }
        }
    }

    fn record_assumptions(&mut self, function: &Function) {
        let Definition { contract, span, body, .. } = &function.definition;
        // A logical function that is defined, or of which nothing is said, assumes nothing.
        if function.role != Role::Logic || (body.is_none() && !contract.ensures.is_empty()) {
            self.trust(function.provenance, &function.item, *span);
        }
        let defines_diverging = |part: &Code| {
            matches!(&*part.kind, CodeKind::Functions { functions, .. }
        if functions.iter().any(|(_, local)| local.contract.diverges))
        };
        let diverges =
            contract.diverges || body.iter().any(|body| body.contains(&defines_diverging));
        if diverges && function.provenance != Provenance::Inherited {
            self.assume(AssumptionKind::Diverges, &function.item, *span);
        }
    }

    /// Declares a function of the standard library, if this is one and `span` is its first use.
    pub fn declare_library_function(&mut self, function: &Function, span: Span) {
        if !is_on_demand(function) || self.names.contains_key(&function.symbol) {
            return;
        }
        let name = self.derived_name(&function.symbol.name, Initial::Lower, "library");
        self.names.insert(function.symbol.clone(), name);
        if function.role != Role::Logic {
            self.assume(AssumptionKind::StandardLibrary, &function.symbol.path, span);
        }
        let start = self.assumptions.len();
        self.in_new_declaration(|this| match body_of(function) {
            None => this.declared_function(function),
            Some(_) => this.logic_functions(&[function], function.definition.call_order.recursive),
        });
        self.assumptions[start..].iter_mut().for_each(|assumption| assumption.span = span);
    }

    /// Starts the translation of a global function.
    pub fn enter(&mut self, definition: &Definition) {
        self.item = Item::default();
        self.know_signature(definition);
    }

    pub fn know_signature(&mut self, definition: &Definition) {
        self.know_type_variables(
            definition.parameters.iter().chain([&definition.result]).map(|local| &local.ty),
        );
    }

    pub fn global_heading<'f>(&mut self, function: &'f Function) -> Heading<'f> {
        let name = FunctionName::Global(self.name(&function.symbol, Initial::Lower));
        Heading {
            name,
            path: &function.symbol.path,
            exits: Exits::of_function(function),
            body: body_of(function),
        }
    }

    /// A function that is known by its contract alone.
    fn declared_function(&mut self, function: &Function) {
        if is_implementation(function) {
            return;
        }
        self.enter(&function.definition);
        if function.role == Role::Logic {
            return self.abstract_logic_function(function);
        }
        if function.definition.parameters.is_empty() && function.role != Role::Lemma {
            return self.declared_value(function);
        }
        let heading = self.global_heading(function);
        let mut declared = self.definition(&with_result_for_own_call(function), heading);
        declared.kind = kind_of(function);
        if function.role == Role::Program {
            self.declare_footprint(&mut declared, function);
        }
        self.declare(declared);
    }

    /// A global of which callers know what stays true: nothing that depends on mutable state.
    fn declared_value(&mut self, function: &Function) {
        let Definition { result, contract, .. } = &*with_result_for_own_call(function);
        let name = FunctionName::Global(self.name(&function.symbol, Initial::Lower));
        let mut declared = w::Function::new(name, Vec::new(), self.binder(result));
        if !result.ty.is_mutable(self.catalog) {
            declared.kind = FunctionKind::Pure;
            let mut lasting = super::contracts::conjuncts(&contract.ensures, Use::Assumed);
            lasting.retain(|term| !self.mentions_mutable_global(term));
            declared.contract.ensures =
                lasting.iter().map(|term| self.formula(term, Use::Assumed)).collect();
        }
        self.declare(declared);
    }

    pub fn mentions_mutable_global(&self, term: &Term) -> bool {
        term.contains(&|part| {
            matches!(&*part.kind, TermKind::Call(symbol, arguments) if arguments.is_empty()
                && part.ty.is_mutable(self.catalog)
                && self.program.function(symbol).is_some_and(|global| global.role != Role::Logic))
        })
    }

    /// A value with no parameter. Its initialiser is proved as a function.
    fn global_value(&mut self, function: &Function) {
        if function.role == Role::Lemma {
            return self.defined_functions(&[function], false);
        }
        let mut definition = with_result_for_own_call(function).into_owned();
        self.enter(&definition);
        self.item.machine_integers = self.integers == Integers::Int63;
        // Nothing calls the initialiser, so it has to prove its own preconditions.
        let required = std::mem::take(&mut definition.contract.requires);
        let name = self.derived_name(&function.symbol.name, Initial::Lower, "init");
        let heading = Heading {
            name: FunctionName::Global(name),
            exits: Exits::of(&definition),
            ..self.global_heading(function)
        };
        let mut initialiser = self.definition(&definition, heading);
        let assertions = self.clauses(&required, Use::Both, &SiteKind::Assertion);
        initialiser.body = initialiser.body.map(|body| {
            assertions.into_iter().rfold(body, |body, assertion| assertion.asserted().then(body))
        });
        initialiser.obligation = Some(self.obligation(function, ProofKind::Fact));
        self.declare(initialiser);
        if function.role == Role::Pure
            && !definition.result.ty.is_mutable(self.catalog)
            && let Some(body) = &definition.body
        {
            self.enter(&definition);
            if let Some(value) = self.as_term(body) {
                let value = Term::local(&definition.result, body.span).equal(value);
                definition.contract.ensures.insert(0, value);
            }
        }
        self.declared_value(&Function { definition, ..function.clone() });
    }

    pub fn obligation(&mut self, function: &Function, kind: ProofKind) -> w::Obligation {
        let inherited = function.provenance != Provenance::Proved;
        let bare_iterations = std::mem::take(&mut self.item.bare_iterations);
        w::Obligation {
            bare_iterations,
            state_use: (kind == ProofKind::Function).then(|| self.state_use(function)).flatten(),
            ..w::Obligation::new(&function.item, function.definition.span, kind, inherited)
        }
    }

    fn defined_functions(&mut self, group: &[&Function], recursive: bool) {
        self.define_group(group, recursive, false);
        group.iter().for_each(|function| self.check_overflow_if_it_runs(function));
    }

    /// Proves functions again, under their general names and without bounds.
    pub fn general_versions(&mut self, group: &[&Function], recursive: bool) {
        self.define_group(group, recursive, true);
    }

    fn define_group(&mut self, group: &[&Function], recursive: bool, are_versions: bool) {
        let mut agreement = match group {
            [function] if recursive && !are_versions => self.agreement_with_body(function),
            _ => None,
        };
        self.item = Item::default();
        let is_logical =
            group.iter().any(|function| matches!(function.role, Role::Pure | Role::Lemma));
        let members: Vec<_> = group.iter().map(|function| Member::global(function)).collect();
        let measures = if recursive { self.measures(&members, is_logical) } else { Vec::new() };
        let mut functions = Vec::new();
        for (index, function) in group.iter().enumerate() {
            self.enter(&function.definition);
            self.item.group = group.iter().map(|member| member.symbol.clone()).collect();
            self.item.general = are_versions
                || function.general
                || matches!(function.role, Role::Pure | Role::Lemma);
            self.item.machine_integers = self.integers == Integers::Int63 && !self.item.general;
            self.item.inherited = function.provenance != Provenance::Proved;
            self.item.definitional = function.role == Role::Pure;
            self.item.names_products = body_of(function).is_some_and(quantifies_over_products);
            let mut defined = match &function.role {
                Role::Implements(implementation) => self.implementation(function, implementation),
                _ => {
                    let mut heading = self.global_heading(function);
                    if are_versions {
                        heading.name =
                            FunctionName::Global(self.general_names[&function.symbol].clone());
                    }
                    self.definition(&with_result_for_own_call(function), heading)
                }
            };
            defined.kind = kind_of(function);
            defined.contract.ensures.extend(agreement.take());
            defined.contract.variant = self.variant(measures.get(index));
            if function.boundary && function.role == Role::Program {
                self.check_footprint(&mut defined, &function.definition.effects);
            }
            let is_fact = defined.kind != FunctionKind::Program;
            defined.obligation =
                Some(self.obligation(
                    function,
                    if is_fact { ProofKind::Fact } else { ProofKind::Function },
                ));
            functions.push(defined);
        }
        self.declare(w::Declaration::Functions { recursive, functions });
    }

    pub fn definition(&mut self, definition: &Definition, heading: Heading) -> w::Function {
        let Heading { name, path, exits, body } = heading;
        let aliases = std::mem::take(&mut self.item.aliases);
        let mut function = w::Function::new(
            name,
            self.parameters(&definition.parameters),
            self.binder(&definition.result),
        );
        let usage = if body.is_some() { Use::Both } else { Use::Assumed };
        function.contract = self.contract(definition, path, &exits, usage);
        if let Some(body) = body {
            let (mut code, actual) = self.watching_exits(|this| this.code(body));
            for escaping in actual.raises.iter().filter(|raised| !exits.raises.contains(raised)) {
                function.contract.raises.push(self.forbid(escaping, definition));
            }
            // Why3 wants each listed exception raised, and does not count a recursive call.
            let unused = exits.raises.iter().filter(|allowed| {
                definition.call_order.recursive || !actual.raises.contains(allowed)
            });
            let raises: Vec<_> =
                unused.map(|allowed| self.handler(allowed, None, w::Expr::Bool(true))).collect();
            if !raises.is_empty() || exits.diverges {
                let effects =
                    w::Contract { raises, diverges: exits.diverges, ..Default::default() };
                code = never_run(effects).then(code);
            }
            if self.item.machine_integers {
                for parameter in
                    definition.parameters.iter().rev().filter(|parameter| parameter.ty == Type::Int)
                {
                    let value = self.variable(parameter);
                    code = self.machine_integer(value).dropped_before(code);
                }
            }
            function.body = Some(code);
        }
        self.item.aliases = aliases;
        function
    }
}

/// Dead code with these effects. Why3 refuses a contract that lists an effect which the body lacks.
pub fn never_run(effects: w::Contract) -> w::Expr {
    w::Expr::Bool(false).choose(unknown_code(effects, w::Type::UNIT), w::Expr::UNIT).merged()
}

/// Code of which only the contract is known.
pub fn unknown_code(contract: w::Contract, result: w::Type) -> w::Expr {
    unknown_function(contract, unnamed(result))
}

/// As [`unknown_code`], for a contract that names its result.
pub fn unknown_function(contract: w::Contract, result: w::Binder) -> w::Expr {
    let variable = w::Variable { id: LocalId::fresh(), name: "effects".into() };
    let name = FunctionName::Local(variable.clone());
    let function =
        w::Function { contract, ..w::Function::new(name, vec![unnamed(w::Type::UNIT)], result) };
    w::Expr::Variable(variable).apply(vec![w::Expr::UNIT]).with_function(function)
}

/// The groups of functions that can call each other, callees first.
pub fn components<T: Copy>(
    functions: impl Iterator<Item = T>,
    definition: impl Fn(&T) -> &Definition,
) -> Vec<Vec<T>> {
    let mut functions: Vec<_> = functions.collect();
    functions.sort_by_key(|function| definition(function).call_order.component);
    let together = |left: &T, right: &T| {
        let (left, right) = (definition(left).call_order, definition(right).call_order);
        left.component == right.component && left.recursive && right.recursive
    };
    functions.chunk_by(together).map(<[T]>::to_vec).collect()
}

fn kind_of(function: &Function) -> FunctionKind {
    match function.role {
        // Its postcondition holds only when it returns, so it cannot be a fact.
        _ if Exits::of_function(function) != Exits::default() => FunctionKind::Program,
        Role::Pure => FunctionKind::Pure,
        Role::Lemma => FunctionKind::Lemma,
        _ => FunctionKind::Program,
    }
}

fn is_implementation(function: &Function) -> bool {
    matches!(function.role, Role::Implements(_))
}

/// A symbol that terms can mention has to be the same one in every section, if it can be.
fn is_on_demand(function: &Function) -> bool {
    match function.symbol.home {
        Home::Stdlib => true,
        Home::Section { .. } => {
            function.provenance == Provenance::Library
                && function.role == Role::Program
                && !function.definition.parameters.is_empty()
        }
        Home::Theory(_) | Home::Nowhere => false,
    }
}

/// The body that Why3 is to see.
pub fn body_of(function: &Function) -> Option<&Code> {
    let is_shown = match function.role {
        Role::Logic => true,
        Role::Pure | Role::Lemma => {
            matches!(function.provenance, Provenance::Proved | Provenance::Inherited)
        }
        _ => function.provenance == Provenance::Proved,
    };
    function.definition.body.as_ref().filter(|_| is_shown)
}

/// In WhyML a function is not in the scope of its own contract, which has to say `result`.
pub fn with_result_for_own_call(function: &Function) -> Cow<'_, Definition> {
    fn replace(term: &mut Term, is_own_call: &dyn Fn(&Term) -> bool, result: &Local) {
        if is_own_call(term) {
            *term = Term::local(result, term.span);
        } else {
            term.children_mut(&mut |child| replace(child, is_own_call, result));
        }
    }
    let Definition { parameters, result, contract, .. } = &function.definition;
    let is_own_call = |term: &Term| {
        matches!(&*term.kind, TermKind::Call(symbol, arguments) if *symbol == function.symbol
            && arguments.iter().map(Term::as_local).eq(parameters.iter().map(Some)))
    };
    let mut definition = Cow::Borrowed(&function.definition);
    if contract.ensures.iter().any(|term| term.contains(&is_own_call)) {
        definition
            .to_mut()
            .contract
            .ensures
            .iter_mut()
            .for_each(|term| replace(term, &is_own_call, result));
    }
    definition
}

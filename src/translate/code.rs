//! Code: expressions that run.

use super::context::Translator;
use super::contracts::conjuncts;
use super::exceptions::Exits;

use super::patterns::Mode;
use super::terms::Use;
use crate::source_map::SiteKind;
use crate::tree::*;
use crate::whyml::{self as w, Case as Initial, Operator};

const MOST_SEPARATE_FORKS: usize = 3;

impl Translator<'_> {
    pub fn code(&mut self, code: &Expr) -> w::Expr {
        let span = code.span;
        match &*code.kind {
            ExprKind::Literal(literal @ (Literal::Int(_) | Literal::Bool(_))) => {
                self.literal(literal)
            }
            ExprKind::Literal(_) | ExprKind::Quantifier { .. } | ExprKind::Old(_) => {
                self.revealed(code)
            }
            ExprKind::Local(local) if self.item.places.contains_key(&local.id) => {
                self.revealed(code)
            }
            ExprKind::Local(local) => self.variable(local),
            ExprKind::Call(symbol, arguments) => self.code_call(symbol, arguments, code),
            ExprKind::Primitive(primitive, operands) => self.primitive(*primitive, operands, code),
            ExprKind::Apply(head, arguments) => self.application(head, arguments, code),
            ExprKind::Lambda(..) if self.is_term(code) => self.revealed(code),
            ExprKind::Lambda(parameters, body) => {
                let definitional = std::mem::replace(&mut self.item.definitional, true);
                let lambda = w::Expr::Lambda(self.binders(parameters), Box::new(self.code(body)));
                self.item.definitional = definitional;
                // Passing it on makes it a value, where a `let` would make it a procedure.
                self.library("Builtin", "reveal", vec![lambda])
            }
            ExprKind::Construct(constructor, arguments) => self
                .with_operands(arguments, |this, values| this.construct(constructor, values, code)),
            ExprKind::Tuple(components) => {
                self.with_operands(components, |_, values| w::Expr::Tuple(values))
            }
            ExprKind::Array(elements) => self.with_terms(elements, |this, values| {
                let elements = this.sequence(values, code.ty.element_of(&ARRAY));
                this.library("Array", "literal", vec![elements.pure()])
            }),
            ExprKind::Record(fields) => {
                self.with_operands(fields.iter().map(|(_, value)| value), |this, values| {
                    let has_goal = this.has_invariants(&code.ty);
                    this.record(fields, values, &code.ty)
                        .at(span, if has_goal { SiteKind::TypeInvariant } else { SiteKind::Code })
                })
            }
            ExprKind::Field(record, field) => {
                let value = self.code(record).field(self.name(field, Initial::Lower));
                if self.is_record(&record.ty) {
                    value
                } else {
                    self.library("Builtin", "reveal", vec![value])
                }
            }
            ExprKind::SetField(record, field, value) => {
                self.with_operands([record, value], |this, values| {
                    let [record, value] = exactly(values).map(Box::new);
                    w::Expr::Assign(record, this.name(field, Initial::Lower), value)
                        .at(span, SiteKind::Code)
                })
            }
            ExprKind::Let(bindings, body) => {
                self.with_operands(bindings.iter().map(|(_, value)| value), |this, values| {
                    let bound =
                        bindings.iter().map(|(local, _)| local.clone()).zip(values).collect();
                    this.with_aliases(bindings, |this| this.code(body)).after_all(bound)
                })
            }
            ExprKind::Functions { recursive, functions, body } => {
                self.local_functions(*recursive, functions, body)
            }
            ExprKind::If(condition, yes, no) => {
                self.code(condition).choose(self.code(yes), self.code(no))
            }
            ExprKind::Match(value, cases) => self.matching(value, cases, code, Mode::Code),
            ExprKind::Try { body, cases, handlers } => {
                self.try_with(body, cases.as_deref(), handlers, code)
            }
            ExprKind::Raise(exception, payload) => {
                let payload = payload.as_ref().map(|payload| self.code(payload));
                self.raise(exception, payload).at(span, SiteKind::Code)
            }
            ExprKind::Reraise(local) => self.reraise(local, code),
            ExprKind::LetException(exception, body) => self.local_exception(exception, body),
            ExprKind::Sequence(steps) => self.steps(steps),
            ExprKind::While { condition, invariants, variant, body } => {
                self.item.exits.diverges |= variant.is_empty();
                let head = w::LoopHead::While(self.code(condition));
                let place = super::variants::extent(variant);
                let variant = self.loop_variant(variant);
                self.repetition(head, invariants, variant, Some(condition), body)
                    .at(place.unwrap_or(span), SiteKind::LoopVariant)
            }
            ExprKind::For { index, from, to, downward, invariants, body } => {
                self.with_operands([from, to], |this, bounds| {
                    let [from, to] = exactly(bounds).map(|bound| this.machine_integer(bound));
                    let head =
                        w::LoopHead::For { index: index.into(), from, to, downward: *downward };
                    this.repetition(head, invariants, Vec::new(), None, body)
                        .at(span, SiteKind::Code)
                })
            }
            ExprKind::Assert(condition) => self.assertion(condition, code),
            ExprKind::Unreachable => self.absurd(code, SiteKind::Unreachable),
            ExprKind::Iterate(iteration) => self.iteration(iteration, code),
            ExprKind::Consume { accumulator, index, element } => self
                .with_operands(accumulator.iter().chain(index).chain([element]), |this, values| {
                    this.consume(values, code)
                }),
            ExprKind::Connective(connective, left, right) => {
                connect_code(*connective, self.code(left), self.code(right))
            }
        }
    }

    pub fn revealed(&mut self, term: &Expr) -> w::Expr {
        let term = self.term(term);
        self.reveal(term)
    }

    /// In place of `code`, a point that must not be reached.
    pub fn absurd(&mut self, code: &Expr, kind: SiteKind) -> w::Expr {
        let absurd = w::Expr::Absurd.at(code.span, kind);
        if !self.item.definitional || code.ty.is_unit() {
            return absurd;
        }
        // Why3 reads no definition from code that ends in `absurd`.
        let undefined = self.undefined(&code.ty);
        absurd.then(self.reveal(undefined))
    }

    /// Whether code means the same as a term: it has no effect and gives no goal.
    pub fn is_term(&self, code: &Expr) -> bool {
        let itself = match &*code.kind {
            ExprKind::Quantifier { .. } | ExprKind::Old(_) => return true,
            ExprKind::Call(symbol, _) if symbol.is("Builtin", "reveal") => return true,
            ExprKind::Call(symbol, arguments) => {
                self.catalog.function(symbol).is_none_or(|callee| {
                    let Contract { requires, checks, .. } = &callee.definition.contract;
                    match callee.role {
                        Role::Logic => true,
                        Role::Pure => {
                            requires.is_empty() && checks.is_empty() && !self.item.definitional
                        }
                        _ => arguments.is_empty(),
                    }
                })
            }
            ExprKind::Primitive(primitive, operands) => match primitive {
                Primitive::Add | Primitive::Subtract | Primitive::Multiply | Primitive::Negate => {
                    !self.item.machine_integers
                }
                Primitive::Divide | Primitive::Modulo => {
                    operands.last().is_some_and(is_positive_literal)
                }
                Primitive::PhysicallyEqual => false,
                _ => true,
            },
            ExprKind::Apply(head, _) => head
                .as_local()
                .is_none_or(|local| !self.item.local_functions.contains_key(&local.id)),
            ExprKind::Record(_) => !self.has_invariants(&code.ty),
            ExprKind::Match(_, cases) => are_exhaustive(cases, self.catalog),
            ExprKind::Literal(_)
            | ExprKind::Local(_)
            | ExprKind::Lambda(..)
            | ExprKind::Construct(..)
            | ExprKind::Tuple(_)
            | ExprKind::Field(..)
            | ExprKind::Let(..)
            | ExprKind::If(..)
            | ExprKind::Connective(..) => true,
            _ => false,
        };
        let mut all = itself;
        code.children(&mut |child, _| all = all && self.is_term(child));
        all
    }

    /// Evaluates operands whose order OCaml leaves open, and hands their values to `finish`.
    ///
    /// No operand's goals may rest on another one having returned. So those that may not return
    /// come last, and each of them that follows another is also tried on its own before.
    pub fn with_operands<'e>(
        &mut self,
        operands: impl IntoIterator<Item = &'e Expr>,
        finish: impl FnOnce(&mut Self, Vec<w::Expr>) -> w::Expr,
    ) -> w::Expr {
        let (mut values, mut returning, mut leaving) = (Vec::new(), Vec::new(), Vec::new());
        for (index, operand) in operands.into_iter().enumerate() {
            let (value, exits) = self.watching_exits(|this| this.code(operand));
            let value = self.followed(operand, value);
            if exits != Exits::default() {
                leaving.push((index, operand));
                self.item.exits.add(&exits);
            } else if !matches!(*operand.kind, ExprKind::Local(_) | ExprKind::Literal(_)) {
                returning.push((index, operand));
            }
            values.push(value);
        }
        if leaving.is_empty() || leaving.len() + returning.len() == 1 {
            return finish(self, values);
        }
        // The largest is the one that is not copied.
        leaving.sort_by_cached_key(|(_, operand)| std::cmp::Reverse(size(operand)));
        let trials: Vec<_> = leaving[1..].iter().map(|(index, _)| values[*index].clone()).collect();
        let mut bindings = Vec::new();
        for (index, operand) in returning.into_iter().chain(leaving) {
            let local = Local::fresh("operand", operand.ty.clone());
            let value = std::mem::replace(&mut values[index], self.variable(&local));
            bindings.push((local, value));
        }
        trials.into_iter().fold(finish(self, values).after_all(bindings), |rest, trial| {
            let tried = trial.dropped_before(w::Expr::UNIT);
            w::Expr::Any(w::Type::Bool).choose(tried, w::Expr::UNIT).merged().then(rest)
        })
    }

    /// Evaluates operands, and hands their values to `finish` as terms.
    fn with_terms(
        &mut self,
        operands: &[Expr],
        finish: impl FnOnce(&mut Self, Vec<w::Expr>) -> w::Expr,
    ) -> w::Expr {
        if operands
            .iter()
            .all(|operand| self.is_term(operand) && !self.has_physical_meaning(operand))
        {
            let terms = self.terms(operands);
            return finish(self, terms);
        }
        self.with_operands(operands, |this, values| {
            let mut bindings = Vec::new();
            let name = |(value, operand): (w::Expr, &Expr)| match value {
                w::Expr::Variable(_) | w::Expr::Int(_) => value,
                _ => {
                    let local = Local::fresh("operand", operand.ty.clone());
                    let variable = this.variable(&local);
                    bindings.push((local, value));
                    variable
                }
            };
            let terms = values.into_iter().zip(operands).map(name).collect();
            finish(this, terms).after_all(bindings)
        })
    }

    /// Whether running it teaches more than its term says: that integers are in range.
    fn has_physical_meaning(&self, code: &Expr) -> bool {
        self.item.machine_integers && matches!(*code.kind, ExprKind::Primitive(..))
    }

    fn code_call(&mut self, symbol: &Symbol, arguments: &[Expr], whole: &Expr) -> w::Expr {
        if symbol.is("Builtin", "reveal") {
            return self.revealed(whole);
        }
        let callee = self.catalog.function(symbol);
        let Some(callee) = callee.filter(|callee| callee.role != Role::Logic) else {
            return self.with_terms(arguments, |this, terms| {
                let term = this.call(symbol, terms, whole);
                let value = this.reveal(term);
                this.logical_result(value, symbol, whole)
            });
        };
        self.with_operands(arguments, |this, mut values| {
            this.check_arguments_of_fact(&callee, arguments, &mut values);
            this.item.exits.add(&Exits::of_function(&callee));
            let call = this
                .call(symbol, values, whole)
                .at(whole.span, SiteKind::Call(symbol.path.clone()));
            if callee.role == Role::Lemma {
                this.library("Builtin", "reveal", vec![call])
            } else {
                call
            }
        })
    }

    fn application(&mut self, head: &Expr, arguments: &[Expr], whole: &Expr) -> w::Expr {
        self.with_operands([head].into_iter().chain(arguments), |this, mut values| {
            let call = values.remove(0).apply(values);
            let Some(local) = head.as_local() else { return call };
            let Some(exits) = this.item.local_functions.get(&local.id) else { return call };
            this.item.exits.add(exits);
            call.at(whole.span, SiteKind::Call(local.name.to_string()))
        })
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[Expr], whole: &Expr) -> w::Expr {
        use Primitive::*;
        let ty = operands.first().map_or(&Type::Int, |operand| &operand.ty);
        let is_immediate = matches!(ty, Type::Int | Type::Bool) || ty.is(&CHAR);
        let checked = match primitive {
            Divide | Modulo if operands.last().is_some_and(is_positive_literal) => None,
            Divide if self.item.machine_integers => Some(("Int63", "divide", SiteKind::Division)),
            Divide => Some(("Arith", "divide", SiteKind::Division)),
            Modulo => Some(("Arith", "modulo", SiteKind::Division)),
            Add if self.item.machine_integers => Some(("Int63", "add", SiteKind::Overflow)),
            Subtract if self.item.machine_integers => {
                Some(("Int63", "subtract", SiteKind::Overflow))
            }
            Multiply if self.item.machine_integers => {
                Some(("Int63", "multiply", SiteKind::Overflow))
            }
            Negate if self.item.machine_integers => Some(("Int63", "negate", SiteKind::Overflow)),
            PhysicallyEqual if !is_immediate => Some(("Builtin", "same", SiteKind::Code)),
            _ => None,
        };
        // Code that took both as one type would make them one region, so it compares snapshots.
        if matches!(primitive, Equal | PhysicallyEqual) && ty.is_mutable(self.catalog) {
            return self.with_terms(operands, |this, terms| {
                let [left, right] = exactly(terms);
                let equal = this.equal_values(left, right, ty, Use::Both);
                let equal = this.reveal(equal);
                if primitive == Equal {
                    equal
                } else {
                    w::Expr::Any(w::Type::Bool).infix(Operator::AndThen, equal)
                }
            });
        }
        if let Some((theory, name, kind)) = checked {
            return self.with_operands(operands, |this, values| {
                this.library(theory, name, values).at(whole.span, kind)
            });
        }
        match primitive {
            Not | Add | Subtract | Multiply | Negate => self
                .with_operands(operands, |this, values| this.operation(primitive, values, whole)),
            Equal | PhysicallyEqual | Less | LessOrEqual | Greater | GreaterOrEqual
                if *ty == Type::Int =>
            {
                self.with_operands(operands, |this, values| {
                    let [left, right] = exactly(values).map(|value| this.machine_integer(value));
                    match primitive {
                        Equal | PhysicallyEqual => left.equals(right),
                        _ => this.operation(primitive, vec![left, right], whole),
                    }
                })
            }
            Equal | PhysicallyEqual if !ty.is(&ARRAY) && !ty.is(&STRING) => self
                .with_operands(operands, |this, values| this.library("Builtin", "equal", values)),
            _ => self.with_terms(operands, |this, terms| {
                let term = if primitive == Equal {
                    let [left, right] = exactly(terms);
                    this.equal_values(left, right, ty, Use::Both)
                } else {
                    this.operation(primitive, terms, whole)
                };
                this.reveal(term)
            }),
        }
    }

    fn steps(&mut self, steps: &[Expr]) -> w::Expr {
        let Some((last, others)) = steps.split_last() else { return w::Expr::UNIT };
        let translate = |step| {
            let code = self.statement(step);
            self.followed(step, code)
        };
        let mut sequence: Vec<_> = others.iter().map(translate).collect();
        sequence.push(self.code(last));
        w::Expr::Sequence(sequence)
    }

    /// `translated` is `code`, which other code follows. Why3 proves what follows once for each
    /// branch: that makes easy goals, but too many of them after a few branchings.
    fn followed(&mut self, code: &Expr, translated: w::Expr) -> w::Expr {
        if !forks(code) || self.is_term(code) {
            return translated;
        }
        self.item.forks += 1;
        if self.item.forks > MOST_SEPARATE_FORKS { translated.merged() } else { translated }
    }

    /// Code whose value is dropped.
    pub fn statement(&mut self, code: &Expr) -> w::Expr {
        let value = self.code(code);
        if code.ty.is_unit() { value } else { value.dropped_before(w::Expr::UNIT) }
    }

    fn repetition(
        &mut self,
        head: w::LoopHead,
        invariants: &[Expr],
        variant: Vec<w::Expr>,
        condition: Option<&Expr>,
        body: &Expr,
    ) -> w::Expr {
        let written = self.clauses(invariants, Use::Both, &SiteKind::LoopInvariant);
        let mut invariants =
            self.kept_invariants(&condition.into_iter().chain([body]).collect::<Vec<_>>());
        invariants.extend(written);
        let body = self.statement(body).at(body.span, SiteKind::Code);
        w::Expr::Loop(Box::new(w::Loop { head, invariants, variant, body }))
    }

    fn assertion(&mut self, condition: &Expr, whole: &Expr) -> w::Expr {
        if self.is_term(condition) {
            let parts = conjuncts(std::slice::from_ref(condition), Use::Both);
            let assert =
                |part: &Expr| self.term(part).at(part.span, SiteKind::Assertion).asserted();
            return w::Expr::Sequence(parts.iter().map(assert).collect())
                .at(whole.span, SiteKind::Assertion);
        }
        let holds = Local::fresh("holds", Type::Bool);
        let assertion = self.variable(&holds).asserted().at(condition.span, SiteKind::Assertion);
        assertion.after(&holds, self.code(condition))
    }
}

pub fn connect_code(connective: Connective, left: w::Expr, right: w::Expr) -> w::Expr {
    match connective {
        Connective::And => left.infix(Operator::AndThen, right),
        Connective::Or => left.infix(Operator::OrElse, right),
        Connective::Implies => left.negated().infix(Operator::OrElse, right),
        Connective::Iff => {
            let local = Local::fresh("right", Type::Bool);
            let variable = || w::Expr::Variable((&local).into());
            left.choose(variable(), variable().negated()).after(&local, right)
        }
    }
}

/// The operands of an operation whose arity typing has checked.
fn exactly<const ARITY: usize>(values: Vec<w::Expr>) -> [w::Expr; ARITY] {
    let mut values = values.into_iter();
    std::array::from_fn(|_| values.next().unwrap_or(w::Expr::Absurd))
}

/// Whether it can return from more than one place.
fn forks(code: &Expr) -> bool {
    match &*code.kind {
        ExprKind::If(..) | ExprKind::Try { .. } | ExprKind::Connective(..) => true,
        ExprKind::Match(_, cases) => cases.len() > 1 || cases.iter().any(|case| forks(&case.body)),
        ExprKind::Let(_, body)
        | ExprKind::LetException(_, body)
        | ExprKind::Functions { body, .. } => forks(body),
        ExprKind::Sequence(steps) => steps.last().is_some_and(forks),
        ExprKind::Iterate(_) => code.ty == Type::Bool,
        _ => false,
    }
}

fn is_positive_literal(code: &Expr) -> bool {
    matches!(*code.kind, ExprKind::Literal(Literal::Int(1..)))
}

fn size(code: &Expr) -> usize {
    let mut nodes = 0;
    code.walk(&mut |_| nodes += 1);
    nodes
}

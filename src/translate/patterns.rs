//! Pattern matching. What WhyML's patterns cannot say is first tested and then bound, which keeps
//! the text linear in the number of cases.

use super::context::Translator;
use super::logic::Recursion;
use super::terms::Use;
use crate::source_map::SiteKind;
use crate::tree::*;
use crate::whyml::{self as w, Case as Initial, Operator};

/// What the parts of a match are.
#[derive(Clone, Copy)]
pub enum Mode<'r> {
    Term(Use),
    Code,
    /// A term whose recursive calls are written as code.
    Recursive(&'r Recursion<'r>),
}

/// A native pattern, and a value that is known to match it.
type Extraction = (Pattern, Expr);

impl Translator<'_> {
    fn in_mode(&mut self, expr: &Expr, mode: Mode) -> w::Expr {
        match mode {
            Mode::Term(usage) => self.formula(expr, usage),
            Mode::Code => self.code(expr),
            Mode::Recursive(recursion) => self.recursive_term(expr, recursion),
        }
    }

    /// A value that is inspected, not returned.
    fn inspected(&mut self, expr: &Expr, mode: Mode) -> w::Expr {
        match mode {
            Mode::Term(_) => self.term(expr),
            _ => self.in_mode(expr, mode),
        }
    }

    fn unmatched(&mut self, whole: &Expr, mode: Mode) -> w::Expr {
        match mode {
            Mode::Term(_) => self.undefined(&whole.ty),
            Mode::Code => self.absurd(whole, SiteKind::PartialMatch),
            Mode::Recursive(_) => self.undefined(&whole.ty).pure(),
        }
    }

    pub fn matching(&mut self, value: &Expr, cases: &[Case], whole: &Expr, mode: Mode) -> w::Expr {
        if let (Mode::Term(_), [case], Some(_)) = (mode, cases, value.as_local())
            && whole.ty == Type::Bool
            && !self.item.structural
            && case.guard.is_none()
            && is_tuple_of_variables(&case.pattern)
        {
            return self.projections(value, case, mode);
        }
        let cases: Vec<_> = cases.iter().collect();
        self.cases(value, &cases, whole, mode, &|this| this.unmatched(whole, mode))
    }

    /// A formula about the components of a tuple, each of them a term. Around the formula, a match
    /// would reach the provers as a quantifier that they instantiate only for a literal tuple.
    fn projections(&mut self, tuple: &Expr, case: &Case, mode: Mode) -> w::Expr {
        let PatternKind::Tuple(parts) = &*case.pattern.kind else {
            return self.case_body(case, tuple, mode);
        };
        let mut bindings = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            if let Some(local) = part.as_variable().filter(|local| case.body.mentions(local)) {
                let mut selector = vec![w::Pattern::Any; parts.len()];
                selector[index] = w::Pattern::variable(local);
                let selected = vec![(w::Pattern::Tuple(selector), self.variable(local))];
                bindings.push((local.clone(), self.term(tuple).matched(selected)));
            }
        }
        self.case_body(case, tuple, mode).after_all(bindings)
    }

    /// The first case that matches, or else `otherwise`.
    pub fn cases(
        &mut self,
        value: &Expr,
        cases: &[&Case],
        whole: &Expr,
        mode: Mode,
        otherwise: &dyn Fn(&mut Self) -> w::Expr,
    ) -> w::Expr {
        let total = cases.iter().position(|case| are_exhaustive([*case], self.catalog));
        let cases = &cases[..total.map_or(cases.len(), |index| index + 1)];
        let first_native =
            cases.iter().rposition(|case| !self.is_native_case(case)).map_or(0, |last| last + 1);
        let (tested, native) = cases.split_at(first_native);
        if tested.is_empty() {
            return self.native_cases(value, value, native, mode, otherwise);
        }
        let local = Local::fresh("matched", value.ty.clone());
        let is_variable = value.as_local().is_some() || *value.kind == ExprKind::Tuple(Vec::new());
        let (subject, bindings) = match is_variable {
            true => (value.clone(), Vec::new()),
            false => (Expr::local(&local, value.span), vec![(local, self.inspected(value, mode))]),
        };
        let mut branches = Vec::new();
        for case in tested {
            let extractions = self.extractions(&case.pattern, &subject);
            let test = self.test(&case.pattern, &subject).map(|test| self.inspected(&test, mode));
            let guard = case.guard.as_ref().map(|guard| {
                let translated = self.inspected(guard, mode);
                self.extract(&extractions, translated, guard, mode)
            });
            let and = if matches!(mode, Mode::Term(_)) { Operator::And } else { Operator::AndThen };
            let condition =
                test.into_iter().chain(guard).reduce(|test, guard| test.infix(and, guard));
            let body = self.case_body(case, value, mode);
            branches.push((condition, self.extract(&extractions, body, whole, mode)));
        }
        let last = match branches.pop_if(|(condition, _)| condition.is_none()) {
            Some((_, body)) => body,
            None => self.native_cases(&subject, value, native, mode, otherwise),
        };
        let chain = branches.into_iter().rfold(last, |rest, (condition, body)| {
            condition.unwrap_or(w::Expr::Bool(true)).choose(body, rest)
        });
        chain.after_all(bindings)
    }

    /// `subject` is `source`, or a variable that holds it.
    fn native_cases(
        &mut self,
        subject: &Expr,
        source: &Expr,
        cases: &[&Case],
        mode: Mode,
        otherwise: &dyn Fn(&mut Self) -> w::Expr,
    ) -> w::Expr {
        let value = self.inspected(subject, mode);
        let translate = |case: &&Case| {
            let body = self.case_body(case, source, mode);
            self.arm(&case.pattern, body)
        };
        let mut arms: Vec<_> = cases.iter().map(translate).collect();
        if !are_exhaustive(cases.iter().copied(), self.catalog) {
            arms.push((w::Pattern::Any, otherwise(self)));
        }
        simplest_match(value, arms)
    }

    fn case_body(&mut self, case: &Case, source: &Expr, mode: Mode) -> w::Expr {
        let depth = self.item.aliases.len();
        if self.is_alias(source) && !self.reads_mutable_field(&case.pattern) {
            self.item.aliases.push((case.pattern.clone(), source.clone()));
        }
        let body = self.in_mode(&case.body, mode);
        self.item.aliases.truncate(depth);
        body
    }

    fn reads_mutable_field(&self, pattern: &Pattern) -> bool {
        any_part(pattern, &|part| {
            let PatternKind::Record(named) = &*part.kind else { return false };
            let fields = part.ty.fields(self.catalog);
            fields
                .iter()
                .any(|(field, _, mutable)| *mutable && named.iter().any(|(name, _)| name == field))
        })
    }

    /// `body`, which is the translation of `whole`, in the scope of what the extractions bind.
    fn extract(
        &mut self,
        extractions: &[Extraction],
        body: w::Expr,
        whole: &Expr,
        mode: Mode,
    ) -> w::Expr {
        extractions.iter().rfold(body, |body, (pattern, value)| {
            let mut arms = vec![self.arm(pattern, body)];
            if !covers([pattern], self.catalog) {
                arms.push((w::Pattern::Any, self.unmatched(whole, mode)));
            }
            simplest_match(self.inspected(value, mode), arms)
        })
    }

    pub fn is_native_case(&self, case: &Case) -> bool {
        case.guard.is_none() && self.is_native(&case.pattern)
    }

    fn is_native(&self, pattern: &Pattern) -> bool {
        !any_part(pattern, &|part| self.is_foreign(part))
    }

    /// Whether WhyML has no pattern like the top of this one.
    fn is_foreign(&self, pattern: &Pattern) -> bool {
        match &*pattern.kind {
            PatternKind::Literal(literal) => !matches!(literal, Literal::Bool(_)),
            PatternKind::CharRange(..) => true,
            PatternKind::Record(_) => {
                !self.is_record(&pattern.ty)
                    || self.has_invariants(&pattern.ty)
                    || (self.is_projected(pattern) && !covers([pattern], self.catalog))
            }
            PatternKind::Or(..) => any_part(pattern, &|part| self.is_projected(part)),
            _ => false,
        }
    }

    /// Whether it is a record that is bound whole, and then read field by field.
    fn is_projected(&self, pattern: &Pattern) -> bool {
        matches!(*pattern.kind, PatternKind::Record(_)) && !self.is_recursive_record(&pattern.ty)
    }

    /// A native pattern, and `body` in the scope of all its variables.
    fn arm(&mut self, pattern: &Pattern, body: w::Expr) -> (w::Pattern, w::Expr) {
        let mut fields = Vec::new();
        let top = self.pattern(pattern, &mut fields);
        let body = fields
            .into_iter()
            .rfold(body, |body, (value, part)| simplest_match(value, vec![self.arm(part, body)]));
        (top, body)
    }

    /// Adds to `projected` the fields that are still to be matched.
    fn pattern<'p>(
        &mut self,
        pattern: &'p Pattern,
        projected: &mut Vec<(w::Expr, &'p Pattern)>,
    ) -> w::Pattern {
        match &*pattern.kind {
            PatternKind::Bind(local, inner) => {
                w::Pattern::Bind(local.into(), Box::new(self.pattern(inner, projected)))
            }
            PatternKind::Literal(Literal::Bool(value)) => w::Pattern::Bool(*value),
            PatternKind::Tuple(parts) => {
                w::Pattern::Tuple(parts.iter().map(|part| self.pattern(part, projected)).collect())
            }
            PatternKind::Construct(constructor, parts) => {
                let parts = parts.iter().map(|part| self.pattern(part, projected)).collect();
                w::Pattern::Construct(self.name(constructor, Initial::Upper), parts)
            }
            PatternKind::Record(named) => {
                if let Some(constructor) = self.record_constructor(&pattern.ty) {
                    let fields = pattern.ty.fields(self.catalog);
                    let part = |(field, ..): (Symbol, Type, bool)| {
                        let found = named.iter().find(|(name, _)| *name == field);
                        found.map_or(w::Pattern::Any, |(_, part)| self.pattern(part, projected))
                    };
                    return w::Pattern::Construct(
                        constructor,
                        fields.into_iter().map(part).collect(),
                    );
                }
                let whole = Local::fresh("record", pattern.ty.clone());
                for (field, part) in named.iter().filter(|(_, part)| !part.locals().is_empty()) {
                    projected.push((
                        self.variable(&whole).field(self.name(field, Initial::Lower)),
                        part,
                    ));
                }
                w::Pattern::variable(&whole)
            }
            PatternKind::Or(left, right) => w::Pattern::Or(
                Box::new(self.pattern(left, projected)),
                Box::new(self.pattern(right, projected)),
            ),
            // Foreign patterns are cut off before they get here.
            _ => w::Pattern::Any,
        }
    }

    /// The native top of a pattern, with a variable for each part that is cut off, and those parts.
    fn cut<'p>(&self, pattern: &'p Pattern, parts: &mut Vec<(Local, &'p Pattern)>) -> Pattern {
        let mut cut = |part| self.cut(part, parts);
        let kind = match &*pattern.kind {
            _ if self.is_native(pattern) => return pattern.clone(),
            PatternKind::Bind(local, inner) => PatternKind::Bind(local.clone(), cut(inner)),
            PatternKind::Tuple(components) => {
                PatternKind::Tuple(components.iter().map(cut).collect())
            }
            PatternKind::Construct(constructor, arguments) => {
                PatternKind::Construct(constructor.clone(), arguments.iter().map(cut).collect())
            }
            PatternKind::Record(fields) if !self.is_foreign(pattern) => PatternKind::Record(
                fields.iter().map(|(field, part)| (field.clone(), cut(part))).collect(),
            ),
            _ => {
                let local = Local::fresh("part", pattern.ty.clone());
                let variable = Pattern::variable(&local);
                parts.push((local, pattern));
                return variable;
            }
        };
        Pattern::new(kind, pattern.ty.clone())
    }

    /// Whether `value`, which has no effect, matches. `None` if it always does.
    fn test(&self, pattern: &Pattern, value: &Expr) -> Option<Expr> {
        let span = value.span;
        let literal = |literal| Expr::new(ExprKind::Literal(literal), pattern.ty.clone(), span);
        let and = |left: Expr, right| left.connect(Connective::And, right);
        let code = || Expr::theory("Char", "code", vec![value.clone()], Type::Int, span);
        match &*pattern.kind {
            _ if covers([pattern], self.catalog) => None,
            PatternKind::Bind(_, inner) => self.test(inner, value),
            PatternKind::Literal(Literal::Char(wanted)) => {
                Some(code().equal(Expr::int((*wanted).into(), span)))
            }
            PatternKind::Literal(wanted) => Some(value.clone().equal(literal(wanted.clone()))),
            PatternKind::CharRange(from, to) => {
                let [low, high] =
                    [from.min(to), from.max(to)].map(|bound| Expr::int((*bound).into(), span));
                let ordered =
                    |pair: [Expr; 2]| Expr::primitive(Primitive::LessOrEqual, pair.into(), span);
                Some(and(ordered([low, code()]), ordered([code(), high])))
            }
            PatternKind::Or(left, right) if !self.is_native(pattern) => {
                Some(self.test(left, value)?.connect(Connective::Or, self.test(right, value)?))
            }
            PatternKind::Record(fields) if self.is_foreign(pattern) => fields
                .iter()
                .filter_map(|(field, part)| self.test(part, &project(value, field, part)))
                .reduce(and),
            _ => {
                let mut parts = Vec::new();
                let top = self.cut(pattern, &mut parts);
                let tests = parts
                    .iter()
                    .filter_map(|(local, part)| self.test(part, &Expr::local(local, span)));
                let matches = Case::plain(top, Expr::conjunction(tests, span));
                let differs =
                    Case::plain(Pattern::any(pattern.ty.clone()), Expr::bool(false, span));
                Some(Expr::new(
                    ExprKind::Match(value.clone(), vec![matches, differs]),
                    Type::Bool,
                    span,
                ))
            }
        }
    }

    /// The steps that bind the variables of a pattern that `value` is known to match.
    fn extractions(&self, pattern: &Pattern, value: &Expr) -> Vec<Extraction> {
        let (locals, span) = (pattern.locals(), value.span);
        match &*pattern.kind {
            _ if locals.is_empty() => Vec::new(),
            PatternKind::Or(left, right) if !self.is_native(pattern) => {
                let bound = Expr::product(
                    locals.iter().map(|local| Expr::local(local, span)).collect(),
                    span,
                );
                let side = |side| {
                    let steps = self.extractions(side, value).into_iter();
                    steps.rfold(bound.clone(), |body, (pattern, value)| body.under(pattern, value))
                };
                let is_left = self.test(left, value).unwrap_or_else(|| Expr::bool(true, span));
                let chosen = Expr::new(
                    ExprKind::If(is_left, side(left), side(right)),
                    bound.ty.clone(),
                    span,
                );
                let receiver = match &locals[..] {
                    [local] => Pattern::variable(local),
                    _ => {
                        let variables =
                            locals.iter().map(|local| Pattern::variable(local)).collect();
                        Pattern::new(PatternKind::Tuple(variables), bound.ty)
                    }
                };
                vec![(receiver, chosen)]
            }
            PatternKind::Record(fields) if self.is_foreign(pattern) => fields
                .iter()
                .flat_map(|(field, part)| self.extractions(part, &project(value, field, part)))
                .collect(),
            _ => {
                let mut parts = Vec::new();
                let top = (self.cut(pattern, &mut parts), value.clone());
                let below = parts
                    .iter()
                    .flat_map(|(local, part)| self.extractions(part, &Expr::local(local, span)));
                [top].into_iter().chain(below).collect()
            }
        }
    }
}

fn is_tuple_of_variables(pattern: &Pattern) -> bool {
    let is_plain = |part: &Pattern| *part.kind == PatternKind::Any || part.as_variable().is_some();
    matches!(&*pattern.kind, PatternKind::Tuple(parts) if parts.iter().all(is_plain))
}

fn project(record: &Expr, field: &Symbol, part: &Pattern) -> Expr {
    Expr::new(ExprKind::Field(record.clone(), field.clone()), part.ty.clone(), record.span)
}

fn any_part(pattern: &Pattern, test: &dyn Fn(&Pattern) -> bool) -> bool {
    test(pattern)
        || match &*pattern.kind {
            PatternKind::Any | PatternKind::Literal(_) | PatternKind::CharRange(..) => false,
            PatternKind::Bind(_, inner) => any_part(inner, test),
            PatternKind::Tuple(parts) | PatternKind::Construct(_, parts) => {
                parts.iter().any(|part| any_part(part, test))
            }
            PatternKind::Record(fields) => fields.iter().any(|(_, part)| any_part(part, test)),
            PatternKind::Or(left, right) => any_part(left, test) || any_part(right, test),
        }
}

/// A `let` or less where a match has a single case that takes nothing apart.
fn simplest_match(value: w::Expr, mut arms: Vec<(w::Pattern, w::Expr)>) -> w::Expr {
    let is_trivial = match &value {
        w::Expr::Tuple(components) => components.is_empty(),
        other => matches!(other, w::Expr::Variable(_)),
    };
    let is_single = arms.len() == 1;
    match arms.pop() {
        Some((w::Pattern::Any, body)) if is_single && is_trivial => body,
        Some((w::Pattern::Tuple(parts), body)) if is_single && is_trivial && parts.is_empty() => {
            body
        }
        Some((w::Pattern::Bind(variable, inner), body))
            if is_single && matches!(*inner, w::Pattern::Any) =>
        {
            w::Expr::Let(Some(variable), Box::new(value), Box::new(body))
        }
        last => value.matched(arms.into_iter().chain(last).collect()),
    }
}

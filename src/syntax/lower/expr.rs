//! Expressions.

use super::{Lowered, Lowerer, Parts, UNKNOWN_FORM, describe};
use crate::syntax::ast::*;
use crate::syntax::concrete::Node;
use crate::syntax::gospel::Parser;
use crate::syntax::spec::LoopSpec;
use crate::syntax::{construct, literal};

const ATTRIBUTE_IN_CHAIN: &str = "an attribute between an operand and its operator";

impl Lowerer<'_> {
    pub(super) fn expr(&mut self, node: Node) -> Expr {
        let span = self.span(node);
        // Asking before the operands do gives the clause to the outermost call that ends here.
        let clause = self.is_call(node).then(|| self.annotations.call_clause(node.end)).flatten();
        let expr = self
            .attempt(node, |this| match node.kind {
                "parenthesized_expression" => this.parenthesised(node),
                _ => Ok(Expr::new(this.expr_kind(node)?, span)),
            })
            .unwrap_or_else(|construct| Expr::new(ExprKind::Unsupported(construct.into()), span));
        match clause {
            Some(clause) => Expr::new(ExprKind::Iteration(expr, Box::new(clause)), span),
            None => expr,
        }
    }

    fn is_call(&self, node: Node) -> bool {
        match (node.kind, self.tree.children(node)) {
            ("application_expression", [head, ..]) => {
                !matches!(head.kind, "constructor_path" | "tag")
            }
            ("infix_expression", [left, operator, right]) => match self.code_of(*operator) {
                "|>" => true,
                // In `ignore @@ List.map f l`, the call that iterates is on the right.
                "@@" => left.kind != "value_path" || right.kind != "application_expression",
                _ => false,
            },
            _ => false,
        }
    }

    fn exprs(&mut self, nodes: Vec<Node>) -> Vec<Expr> {
        nodes.into_iter().map(|node| self.expr(node)).collect()
    }

    fn parenthesised(&mut self, node: Node) -> Lowered<Expr> {
        let mut parts = self.parts(node);
        let (opening, closing) = if parts.at("(") { ("(", ")") } else { ("begin", "end") };
        parts.keyword(opening)?;
        let inside = parts.next()?;
        parts.close(closing)?;
        let mut expr = self.expr(inside);
        if inside.kind == "fun_expression"
            && let ExprKind::Fun { contract: contract @ None, .. } = &mut *expr.kind
        {
            *contract = self.contract_after(inside);
        }
        Ok(expr)
    }

    fn expr_kind(&mut self, node: Node) -> Lowered<ExprKind> {
        let mut parts = self.parts(node);
        let span = self.span(node);
        Ok(match node.kind {
            "value_path" => ExprKind::Variable(self.path(node)?),
            "constructor_path" | "empty_list" => ExprKind::Construct(self.path(node)?, Vec::new()),
            "number" if is_plain_float(self.code_of(node)) => {
                ExprKind::Float(self.code_of(node).into())
            }
            "number" | "boolean" | "character" | "string" => ExprKind::Literal(self.literal(node)?),
            "unit" => {
                parts.keyword(if parts.at("(") { "(" } else { "begin" })?;
                ExprKind::Tuple(Vec::new())
            }
            "application_expression" => self.application(parts)?,
            "infix_expression" | "hash_expression" | "cons_expression" => self.infix(parts)?,
            "prefix_expression" => {
                let operator = self.operator(parts.next()?);
                construct::apply(operator, [self.expr(parts.last()?)])
            }
            "sign_expression" => self.signed(parts)?,
            "typed_expression" => {
                parts.expect("(")?;
                let inside = parts.next()?;
                let ty = self.annotation(&mut parts)?;
                parts.close(")")?;
                *construct::typed(self.expr(inside), ty).kind
            }
            "tuple_expression" => {
                if parts.at("#(") {
                    return Err(UNKNOWN_FORM);
                }
                ExprKind::Tuple(self.exprs(parts.separated(",", "")?))
            }
            "sequence_expression" => {
                if parts.0.iter().any(|part| part.kind == "%") {
                    return Err(describe("%"));
                }
                match <[_; 1]>::try_from(self.exprs(parts.separated(";", "")?)) {
                    Ok([only]) => *only.kind,
                    Err(steps) => ExprKind::Sequence(steps),
                }
            }
            "list_expression" => {
                parts.expect("[")?;
                let elements = parts.separated(";", "]")?;
                let elements = self.deeper(elements.len(), |this| Ok(this.exprs(elements)))?;
                *construct::list(elements, span).kind
            }
            "array_expression" => {
                parts.expect("[|")?;
                ExprKind::Array(self.exprs(parts.separated(";", "|]")?))
            }
            "record_expression" => self.record(parts)?,
            "field_get_expression" | "array_get_expression" | "string_get_expression" => {
                self.access(node, None)?
            }
            "set_expression" => {
                let target = parts.next()?;
                parts.expect("<-")?;
                self.access(target, Some(parts.last()?))?
            }
            "let_expression" => self.let_expression(parts)?,
            "fun_expression" => self.lambda(parts)?,
            "local_open_expression" => {
                let module = self.path(parts.next()?)?;
                parts.expect(".")?;
                ExprKind::Open(module, self.expr(parts.last()?))
            }
            _ => self.control(node, parts)?,
        })
    }

    fn control(&mut self, node: Node, mut parts: Parts) -> Lowered<ExprKind> {
        Ok(match node.kind {
            "if_expression" => {
                parts.keyword("if")?;
                let condition = self.expr(parts.next()?);
                let yes = self.clause_body(parts.expect("then_clause")?)?;
                let no = parts.take("else_clause").map(|no| self.clause_body(no)).transpose()?;
                parts.finish()?;
                ExprKind::If(condition, yes, no)
            }
            "function_expression" => {
                parts.keyword("function")?;
                ExprKind::Function(self.cases(parts)?)
            }
            "match_expression" | "try_expression" => {
                let is_match = node.kind == "match_expression";
                parts.keyword(if is_match { "match" } else { "try" })?;
                let subject = self.expr(parts.next()?);
                parts.expect("with")?;
                let build = if is_match { ExprKind::Match } else { ExprKind::Try };
                build(subject, self.cases(parts)?)
            }
            "while_expression" => {
                parts.keyword("while")?;
                let condition = self.expr(parts.next()?);
                let (spec, body) = self.loop_body(parts.last()?)?;
                ExprKind::While { condition, spec, body }
            }
            "for_expression" => {
                parts.keyword("for")?;
                let index = self.pattern(parts.next()?);
                parts.expect("=")?;
                let from = self.expr(parts.next()?);
                let downward = parts.next()?.kind == "downto";
                let to = self.expr(parts.next()?);
                let (spec, body) = self.loop_body(parts.last()?)?;
                ExprKind::For { index, from, to, downward, spec, body }
            }
            "assert_expression" => {
                parts.keyword("assert")?;
                ExprKind::Assert(self.expr(parts.last()?))
            }
            "refutation_case" => {
                let never = ExprKind::Literal(Literal::Bool(false));
                ExprKind::Assert(Expr::new(never, self.span(node)))
            }
            other => return Err(describe(other)),
        })
    }

    /// The expression after `then`, `else` or `when`.
    fn clause_body(&mut self, clause: Node) -> Lowered<Expr> {
        let mut parts = self.parts(clause);
        parts.next()?;
        Ok(self.expr(parts.last()?))
    }

    fn cases(&mut self, mut parts: Parts) -> Lowered<Vec<Case>> {
        parts.eat("|");
        let case = |node| {
            let mut parts = self.parts(node);
            let pattern = self.pattern(parts.next()?);
            let guard = parts.take("guard").map(|guard| self.clause_body(guard)).transpose()?;
            parts.expect("->")?;
            Ok(Case { pattern, guard, body: self.expr(parts.last()?) })
        };
        parts.separated("|", "")?.into_iter().map(case).collect()
    }

    fn loop_body(&mut self, clause: Node) -> Lowered<(LoopSpec, Expr)> {
        let mut parts = self.parts(clause);
        let keyword = parts.expect("do")?;
        let spec = self.annotations.read(keyword.end, Parser::loop_spec).unwrap_or_default();
        let body = match parts.at("done") {
            true => Expr::new(ExprKind::Tuple(Vec::new()), self.span(clause)),
            false => self.expr(parts.next()?),
        };
        parts.close("done")?;
        Ok((spec, body))
    }

    fn operator(&self, node: Node) -> Path {
        construct::path(self.code_of(node), self.span(node))
    }

    fn infix(&mut self, mut parts: Parts) -> Lowered<ExprKind> {
        let (left, operator, right) = (parts.next()?, parts.next()?, parts.last()?);
        let is_tight =
            matches!(operator.kind, "::" | "add_operator" | "mult_operator" | "pow_operator");
        if is_tight && self.has_attribute_after(left) {
            return Err(ATTRIBUTE_IN_CHAIN);
        }
        let operands = [self.expr(left), self.expr(right)];
        Ok(match operator.kind {
            "::" => ExprKind::Construct(self.operator(operator), operands.into()),
            _ => construct::apply(self.operator(operator), operands),
        })
    }

    /// OCaml makes a sign part of the literal that follows, whatever `~-` is bound to.
    fn signed(&mut self, mut parts: Parts) -> Lowered<ExprKind> {
        let sign = parts.next()?;
        let operand = self.expr(parts.last()?);
        Ok(match (self.code_of(sign), &*operand.kind) {
            ("-", ExprKind::Literal(Literal::Int(value))) => {
                ExprKind::Literal(Literal::Int(literal::wrap(-value)))
            }
            ("-" | "-.", ExprKind::Float(digits)) => ExprKind::Float(
                digits.strip_prefix('-').map_or_else(|| format!("-{digits}"), str::to_owned),
            ),
            ("+", ExprKind::Literal(Literal::Int(_))) | (_, ExprKind::Float(_)) => *operand.kind,
            (text, _) => {
                construct::apply(construct::path(&format!("~{text}"), self.span(sign)), [operand])
            }
        })
    }

    fn application(&mut self, mut parts: Parts) -> Lowered<ExprKind> {
        let head = parts.next()?;
        if head.kind == "constructor_path" {
            let argument = parts.last().map_err(|_| "a constructor with curried arguments")?;
            return Ok(ExprKind::Construct(self.path(head)?, vec![self.expr(argument)]));
        }
        let function = self.expr(head);
        let arguments = parts.0.iter().map(|argument| self.argument(*argument));
        Ok(ExprKind::Apply(function, arguments.collect::<Lowered<_>>()?))
    }

    fn argument(&mut self, node: Node) -> Lowered<(Label, Expr)> {
        if node.kind != "labeled_argument" {
            return Ok((Label::None, self.expr(node)));
        }
        let mut parts = self.parts(node);
        let label = if parts.next()?.kind == "?" { Label::Optional } else { Label::Named };
        let parenthesised = parts.eat("(");
        let name = self.name(parts.expect("label_name")?);
        let mut value = construct::variable(&name.text, name.span);
        if parenthesised {
            value = construct::typed(value, self.annotation(&mut parts)?);
            parts.expect(")")?;
        } else if parts.eat(":") {
            value = self.expr(parts.next()?);
        }
        parts.finish()?;
        Ok((label(name.text), value))
    }

    fn record(&mut self, mut parts: Parts) -> Lowered<ExprKind> {
        parts.expect("{")?;
        let mut base = None;
        if !parts.at("field_expression") {
            base = Some(self.expr(parts.next()?));
            parts.expect("with")?;
        }
        let field = |node| {
            let mut parts = self.parts(node);
            let path = self.path(parts.expect("field_path")?)?;
            let ty = self.annotation(&mut parts)?;
            let value = match parts.eat("=") {
                true => self.expr(parts.next()?),
                false => construct::variable(&path.name, path.span),
            };
            parts.finish()?;
            Ok((path, construct::typed(value, ty)))
        };
        let fields = parts.separated(";", "}")?.into_iter().map(field).collect::<Lowered<_>>()?;
        Ok(ExprKind::Record { base, fields })
    }

    /// Reads `r.f`, `a.(i)` or `s.[i]`, or writes `value` there.
    fn access(&mut self, place: Node, value: Option<Node>) -> Lowered<ExprKind> {
        let module = match place.kind {
            "field_get_expression" => None,
            "array_get_expression" => Some("Array"),
            "string_get_expression" => Some("String"),
            other => return Err(describe(other)),
        };
        let mut parts = self.parts(place);
        let container = self.expr(parts.next()?);
        let dot = parts.expect(".")?;
        let Some(module) = module else {
            let field = self.path(parts.last()?)?;
            return Ok(match value {
                Some(value) => ExprKind::SetField(container, field, self.expr(value)),
                None => ExprKind::Field(container, field),
            });
        };
        let (_, index, _) = (parts.next()?, parts.next()?, parts.last()?);
        let function = Path {
            modules: vec![module.to_owned()],
            name: if value.is_some() { "set" } else { "get" }.to_owned(),
            span: self.span(dot).to(self.span(place)),
        };
        let operands =
            [Some(container), Some(self.expr(index)), value.map(|value| self.expr(value))];
        Ok(construct::apply(function, operands.into_iter().flatten()))
    }

    fn let_expression(&mut self, mut parts: Parts) -> Lowered<ExprKind> {
        if !parts.at("value_definition") {
            parts.keyword("let")?;
        }
        let definition = parts.next()?;
        parts.expect("in")?;
        let body = parts.last()?;
        Ok(match self.item_kind(definition)? {
            ItemKind::Let { recursive, bindings } => {
                ExprKind::Let { recursive, bindings, body: self.expr(body) }
            }
            ItemKind::Exception(exception) => ExprKind::LetException(exception, self.expr(body)),
            ItemKind::Module { name, body: module } => {
                ExprKind::LetModule(name, module, self.expr(body))
            }
            ItemKind::Open(module) => match *module.kind {
                ModuleKind::Path(path) => ExprKind::Open(path, self.expr(body)),
                _ => return Err("a local `open` of a module that has no name"),
            },
            _ => return Err("this kind of local definition"),
        })
    }
}

fn is_plain_float(number: &str) -> bool {
    literal::is_float(number)
        && !number.starts_with('#')
        && !number.ends_with(|last| matches!(last, 'g'..='z' | 'G'..='Z'))
}

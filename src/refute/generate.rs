//! Makes random inputs of a type, out of what the user could write.

use super::builders::Builders;
use super::literals::Literals;
use super::types::{ground, signature};
use crate::core::{
    ARRAY, CHAR, Home, Integers, LIST, Literal, NamedValue, Root, SEQ, SET, STRING, Symbol, Type,
    TypeBody, Visible,
};
use crate::run::{Collection, Form, Input, Linker, Machine};
use fastrand::Rng;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

pub const MAX_INT: i64 = (1 << 62) - 1;

/// How many values one input may try to make, and how deep they may be.
const FUEL: usize = 2_000;
const MAX_DEPTH: usize = 24;

/// How often a value is made again because it breaks a contract.
pub const TRIES: usize = 8;

/// Of the integers of one input.
#[derive(Clone, Copy, Default, PartialEq)]
enum Range {
    #[default]
    Any,
    Natural,
    /// So few that many are equal, as in a dense graph.
    Narrow,
}

pub struct Generator<'l> {
    pub linker: &'l Linker<'l>,
    pub machine: Machine<'l>,
    pub random: Rng,
    pub literals: Literals,
    /// The first type for which no value could be made.
    pub lacking: Option<Type>,
    /// How many values it has made.
    pub work: usize,
    pub(super) builders: FxHashMap<Type, Rc<Builders>>,
    integers: Integers,
    /// The integers and lengths of this input, since preconditions tend to relate them.
    recent: Vec<i64>,
    range: Range,
    fuel: usize,
    depth: usize,
}

/// The path of a constructor, an exception or a field, if it has one here.
pub fn member_path<'n>(names: &'n Visible, member: &'n Symbol) -> Option<&'n str> {
    match &member.home {
        Home::Section { unit, .. } => {
            // OCaml finds a shadowed constructor or field by the type that it expects.
            let is_at_top = names.unit.as_ref() == Some(unit) && !member.path.contains('.');
            let listed = names.members.iter().find(|(_, symbol)| symbol == member);
            listed.map(|(path, _)| &**path).or(is_at_top.then_some(&member.path))
        }
        Home::Nowhere => None,
        _ => Some(&member.path),
    }
}

fn collection_of(symbol: &Symbol) -> Option<Collection> {
    let all = [
        (*symbol == *LIST, Collection::List),
        (*symbol == *ARRAY, Collection::Array),
        (symbol.is("Queue", "t"), Collection::Queue),
        (symbol.is("Stack", "t"), Collection::Stack),
        (symbol.is("Hashtbl", "t"), Collection::Table),
        (*symbol == *SEQ, Collection::Sequence),
        (*symbol == *SET, Collection::Set),
        (symbol.is("Bag", "bag"), Collection::Bag),
    ];
    all.into_iter().find(|(is_it, _)| *is_it).map(|(_, collection)| collection)
}

impl<'l> Generator<'l> {
    pub fn new(linker: &'l Linker<'l>, machine: Machine<'l>, integers: Integers) -> Generator<'l> {
        let (literals, lacking, work, builders, recent, range, fuel, depth) = Default::default();
        let random = Rng::with_seed(0);
        Generator {
            linker,
            machine,
            random,
            literals,
            lacking,
            work,
            builders,
            integers,
            recent,
            range,
            fuel,
            depth,
        }
    }

    /// Begins a new input.
    pub fn start(&mut self) {
        self.recent.clear();
        self.fuel = FUEL;
        self.range =
            [Range::Any, Range::Any, Range::Natural, Range::Narrow][self.random.usize(..4)];
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.random.usize(..count) == 0
    }

    /// A call of `callee`, after assignments to some of the globals in `reads`.
    pub fn run(&mut self, callee: &Arc<NamedValue>, reads: &[Root], size: usize) -> Option<Input> {
        let (parameters, result) = signature(&callee.ty, callee.arity);
        let types: Vec<_> = parameters.iter().map(|(_, ty)| (*ty).clone()).collect();
        let (arguments, result) = match self.linker.iterator(&callee.symbol) {
            Ok(iterator) => self.iterator_arguments(&iterator, &types, result, size)?,
            Err(_) => {
                (self.values(&types.iter().map(ground).collect::<Vec<_>>(), size)?, ground(result))
            }
        };
        let mut steps: Vec<_> = reads.iter().filter_map(|it| self.assignment(it, size)).collect();
        steps.push(Input::new(Form::Call(callee.clone()), arguments, &result));
        Some(Input::new(Form::Sequence, steps, &result))
    }

    fn assignment(&mut self, read: &Root, size: usize) -> Option<Input> {
        let (Root::Global(read), linker) = (read, self.linker) else { return None };
        let target = |symbol| linker.resolve(symbol, &Default::default()).symbol;
        let global = linker.names.values.iter().find(|it| target(&it.symbol) == target(read))?;
        let is_settled =
            |(_, ty, mutable): &(_, Type, bool)| *mutable || !ty.is_mutable(linker.catalog());
        if self.one_in(4) || global.ty != ground(&global.ty) {
            return None;
        }
        let mut contents = self.value(&global.ty, size)?;
        match contents.form {
            Form::Collection(Collection::Queue | Collection::Stack) => {}
            Form::Collection(Collection::Table) => {
                let Type::Named(_, pair) = &global.ty else { return None };
                contents.form = Form::Collection(Collection::List);
                contents.ty = Type::named(&LIST, [Type::Tuple(pair.clone())]);
            }
            Form::Record if global.ty.fields(linker.catalog()).iter().all(is_settled) => {}
            _ => return None,
        }
        Some(Input::new(Form::Assign(global.clone()), vec![contents], &Type::unit()))
    }

    /// The integers come last, so that they can be near the lengths of the others.
    pub fn values(&mut self, types: &[Type], size: usize) -> Option<Vec<Input>> {
        let mut values = vec![None; types.len()];
        for is_integer in [false, true] {
            for (position, ty) in types.iter().enumerate() {
                if (*ty == Type::Int) == is_integer {
                    values[position] = Some(self.value(ty, size)?);
                }
            }
        }
        values.into_iter().collect()
    }

    pub fn value(&mut self, ty: &Type, size: usize) -> Option<Input> {
        self.fuel = self.fuel.checked_sub(1).filter(|_| self.depth < MAX_DEPTH)?;
        self.work += 1;
        self.depth += 1;
        let value = self.of_type(ty, size);
        self.depth -= 1;
        if value.is_none() {
            self.lacking.get_or_insert_with(|| ty.clone());
        }
        value
    }

    fn of_type(&mut self, ty: &Type, size: usize) -> Option<Input> {
        let literal = match ty {
            Type::Int | Type::Parameter(_) | Type::Unknown(_) => {
                Literal::Int(self.integer(size).into())
            }
            Type::Bool => Literal::Bool(self.random.bool()),
            Type::Tuple(parts) => {
                return Some(Input::new(Form::Tuple, self.values(parts, size)?, ty));
            }
            Type::Arrow(..) => return self.function(ty, usize::MAX, size),
            _ if ty.is(&CHAR) => Literal::Char(self.character()),
            _ if ty.is(&STRING) => Literal::String(self.string(size)),
            Type::Named(symbol, arguments) => {
                let mut value = match collection_of(symbol) {
                    Some(collection) => self.collection(collection, ty, arguments, size),
                    None => self.declared(ty, symbol, arguments, size)?,
                };
                if self.depth == 1 && self.one_in(3) {
                    sort_integers(&mut value, self.random.bool());
                }
                return Some(value);
            }
        };
        Some(Input::literal(literal, ty))
    }

    pub fn integer(&mut self, size: usize) -> i64 {
        let (random, bound) = (&mut self.random, size as i64 + 1);
        let offset = [0, 0, 0, 1, -1][random.usize(..5)];
        let chosen = match random.u8(..20) {
            _ if self.range == Range::Narrow => Some(random.i64(0..=bound.min(2))),
            0..=2 => random.choice(&self.recent).map(|it| it.saturating_add(offset)),
            3..=5 => random.choice(&self.literals.integers).map(|it| it.saturating_add(offset)),
            6..=8 => Some(-random.i64(1..=bound)),
            9 if size > 3 => Some(random.i64(-bound.pow(2)..=bound.pow(3))),
            10 | 11 if self.integers == Integers::Int63 => {
                random.choice([MAX_INT, MAX_INT - 1, -MAX_INT - 1, MAX_INT / 2 + 1, 1 << 31])
            }
            _ => None,
        };
        let chosen = chosen.filter(|it| self.range == Range::Any || *it >= 0);
        let chosen = chosen.unwrap_or_else(|| random.i64(0..=bound)).clamp(-MAX_INT - 1, MAX_INT);
        self.recent.push(chosen);
        chosen
    }

    fn length(&mut self, size: usize) -> usize {
        let earlier = self.random.choice(&self.recent).and_then(|it| usize::try_from(*it).ok());
        let length = match earlier.filter(|earlier| *earlier <= size && self.one_in(4)) {
            Some(earlier) => earlier,
            None if self.random.bool() => size,
            None => self.random.usize(..=size),
        };
        self.recent.extend([length as i64; 3]);
        length
    }

    fn character(&mut self) -> u8 {
        let random = &mut self.random;
        let chosen = match random.u8(..10) {
            0..=2 => random.choice(&self.literals.characters).copied(),
            3 => random
                .choice(&self.literals.characters)
                .map(|it| it.wrapping_add(random.u8(..3)).wrapping_sub(1)),
            4 | 5 => random.choice(*b"AZz09 _\n"),
            6 => Some(random.u8(..)),
            _ => None,
        };
        chosen.unwrap_or_else(|| random.u8(b'a'..=b'c'))
    }

    fn string(&mut self, size: usize) -> Vec<u8> {
        match self.random.choice(&self.literals.strings).cloned().filter(|_| self.one_in(3)) {
            Some(known) => known,
            None => (0..self.length(size)).map(|_| self.character()).collect(),
        }
    }

    /// It is cut short where no element can be made.
    fn collection(
        &mut self,
        kind: Collection,
        ty: &Type,
        arguments: &[Type],
        size: usize,
    ) -> Input {
        let element = Type::product(arguments.to_vec());
        let inner = if element == Type::Int { size } else { size.min(2 + size / 3) };
        let elements = (0..self.length(size)).map_while(|_| self.value(&element, inner));
        Input::new(Form::Collection(kind), elements.collect(), ty)
    }

    fn declared(
        &mut self,
        ty: &Type,
        symbol: &Symbol,
        given: &[Type],
        size: usize,
    ) -> Option<Input> {
        let (names, declaration) = (&self.linker.names, self.linker.type_declaration(symbol).ok()?);
        // The record of a constructor is named after it, and its fields need no path.
        let is_inline = symbol.short_name().starts_with(char::is_uppercase);
        let is_named = |member| is_inline || member_path(names, member).is_some();
        let is_own = matches!(symbol.home, Home::Section { .. });
        // Functions keep the invariants that random constructors seldom meet.
        let prefers_calls = is_own && size > 2 && self.one_in(6);
        if let Some(built) = prefers_calls.then(|| self.built(ty, size)).flatten() {
            return Some(built);
        }
        let written = match &declaration.body {
            _ if names.private_types.contains(&declaration.span) => None,
            TypeBody::Record(fields) if fields.iter().all(|it| is_named(&it.symbol)) => {
                let types: Vec<_> = fields.iter().map(|it| it.ty.instantiate(given)).collect();
                let size = size - usize::from(size > 0 && self.depth > 2);
                (0..if declaration.invariants.is_empty() { 1 } else { TRIES }).find_map(|_| {
                    let record = Input::new(Form::Record, self.values(&types, size)?, ty);
                    (declaration.invariants.is_empty() || self.machine.can_build(&record))
                        .then_some(record)
                })
            }
            TypeBody::Variant(all) => {
                self.variant(ty, all.iter().filter(|it| is_named(&it.0)).collect(), given, size)
            }
            _ => None,
        };
        written.or_else(|| is_own.then(|| self.built(ty, size))?)
    }

    /// The parts that may be recursive share the size.
    fn variant(
        &mut self,
        ty: &Type,
        mut constructors: Vec<&(Symbol, Vec<Type>)>,
        given: &[Type],
        size: usize,
    ) -> Option<Input> {
        let is_own = |symbol: &Symbol| matches!(symbol.home, Home::Section { .. });
        let may_recur = |part: &Type| part.symbols().iter().any(is_own);
        self.random.shuffle(&mut constructors);
        if size == 0 || self.random.usize(..=size) > 0 {
            constructors.sort_by_key(|(_, parts)| parts.iter().any(may_recur) == (size == 0));
        }
        constructors.into_iter().find_map(|(constructor, parts)| {
            let shares = parts.iter().filter(|part| may_recur(part)).count().max(1);
            let values = parts.iter().map(|part| {
                let share = (size + self.random.usize(..shares)).saturating_sub(1) / shares;
                self.value(&part.instantiate(given), if may_recur(part) { share } else { size })
            });
            Some(Input::new(
                Form::Construct(constructor.clone()),
                values.collect::<Option<_>>()?,
                ty,
            ))
        })
    }
}

/// Puts them in the order of the text, which makes sorted lists and search trees.
fn sort_integers(input: &mut Input, is_strict: bool) {
    let mut integers: Vec<i64> = input.nodes().iter().filter_map(|it| it.as_int()).collect();
    integers.sort_unstable();
    let (mut sorted, mut last) = (integers.into_iter(), i64::MIN);
    input.each_mut(&mut |node| {
        if let Some(next) = node.as_int().and_then(|_| sorted.next()) {
            last = next.max(last + i64::from(is_strict)).min(MAX_INT);
            *node = Input::int(last);
        }
    });
}

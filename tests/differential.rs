//! Seeded random programs are run by the real OCaml, and iterproof must agree with what they return.
//!
//! `ITERPROOF_SEED` chooses other programs.

mod support;

use fastrand::Rng;
use std::fmt::Write;
use std::process::Command;
use support::{Project, Run};

const PROGRAMS: usize = 12;

#[test]
fn contracts_agree_with_ocaml() {
    let seed = std::env::var("ITERPROOF_SEED").map_or(7, |seed| seed.parse().unwrap());
    let mut rng = Rng::with_seed(seed);
    let bodies: Vec<String> = (0..PROGRAMS).map(|_| Program::random(rng.fork())).collect();
    let script: String = bodies
        .iter()
        .map(|body| format!("let () = Printf.printf \"%d\\n\" (\n{body})\n"))
        .collect();
    let oracle = Project::new(&[("run.ml", &script)]);
    let observed =
        Run::of(Command::new("ocaml").args(["-w", "-a", "run.ml"]).current_dir(oracle.root()))
            .exits(0);

    // `result <> n` refutes the observed result, and follows from any contract that states another.
    let project = Project::new(&[]);
    for (index, (body, value)) in bodies.iter().zip(observed.stdout.lines()).enumerate() {
        let claim = |name: &str, relation: &str| {
            format!("let {name}{index} () =\n{body}\n(*@ ensures result {relation} {value} *)\n")
        };
        project.write(format!("program{index}.ml"), claim("right", "=") + &claim("wrong", "<>"));
    }
    let unproved = project.prove(&["--timeout", "0.5"]).exits(1).unproved();
    for (index, body) in bodies.iter().enumerate() {
        assert!(
            unproved.contains(&format!("wrong{index}")),
            "a false result is proved of:\n{body}"
        );
    }
    // Agreement would mean little if nothing were proved at all.
    let missed = unproved.iter().filter(|item| item.starts_with("right")).count();
    assert!(missed <= PROGRAMS / 4, "{unproved:?}");
}

/// A body being written, with the variables that it has so far.
struct Program {
    rng: Rng,
    text: String,
    /// Expressions that read the same in code and in terms: `x1`, `!r2`.
    integers: Vec<String>,
    references: Vec<String>,
    /// With their lengths.
    lists: Vec<(String, usize)>,
}

impl Program {
    fn random(rng: Rng) -> String {
        let mut program = Program {
            rng,
            text: String::new(),
            integers: Vec::new(),
            references: Vec::new(),
            lists: Vec::new(),
        };
        for (index, kind) in [0, 1, 2].into_iter().enumerate() {
            program.statement(index, kind);
        }
        for index in 3..7 {
            let kind = program.rng.usize(0..11);
            program.statement(index, kind);
        }
        let weighted =
            program.integers.iter().zip(1..).map(|(value, weight)| format!("({weight} * {value})"));
        format!("{}  {}", program.text, weighted.collect::<Vec<_>>().join(" + "))
    }

    fn statement(&mut self, index: usize, kind: usize) {
        let (x, r, l) = (format!("x{index}"), format!("r{index}"), format!("l{index}"));
        let known = self.integers.clone();
        // What a consumer captures must not change while it runs.
        let constants = known.iter().filter(|name| !name.starts_with('!')).cloned();
        let in_step: Vec<String> =
            constants.chain(["acc", "acc", "e", "e"].map(String::from)).collect();
        let (value, step) = (self.integer(&known, 2), self.integer(&in_step, 2));
        let (list, length) = self.rng.choice(&self.lists).cloned().unwrap_or_default();
        let reference = self.rng.choice(&self.references).cloned().unwrap_or_default();
        let (line, defines) = match kind {
            0 => (format!("let {x} = {value} in"), Some(x)),
            1 => {
                self.references.push(r.clone());
                (format!("let {r} = ref {value} in"), Some(format!("!{r}")))
            }
            2 => {
                let elements: Vec<String> =
                    (0..self.rng.usize(1..4)).map(|_| self.integer(&known, 1)).collect();
                self.lists.push((l.clone(), elements.len()));
                (format!("let {l} = [ {} ] in", elements.join("; ")), None)
            }
            3 => (
                format!(
                    "if {} then {reference} := {value} else decr {reference};",
                    self.condition(&known)
                ),
                None,
            ),
            4 => {
                self.lists.push((l.clone(), length));
                (format!("let {l} = List.map (fun e -> let acc = 1 in {step}) {list} in"), None)
            }
            5 | 6 => {
                let invariant =
                    exact(&step, &format!("start{index}"), length, |i| format!("{list}[{i}]"));
                let call = format!("List.fold_left (fun acc e -> {step}) start{index} {list}");
                (
                    format!(
                        "let start{index} = {value} in\n  let {x} = {call} (*@ folds ~inv:(fun a v -> a = {invariant}) *) in"
                    ),
                    Some(x),
                )
            }
            7 => {
                let invariant =
                    exact(&step, "2", length, |i| format!("{list}[{}]", length - 1 - i));
                (
                    format!(
                        "let {x} = List.fold_right (fun e acc -> {step}) {list} 2 (*@ folds ~inv:(fun a v -> a = {invariant}) *) in"
                    ),
                    Some(x),
                )
            }
            8 => {
                let invariant =
                    exact(&step, &format!("start{index}"), length, |i| format!("{list}[{i}]"));
                let call = format!(
                    "List.iter (fun e -> let acc = !{reference} in {reference} := {step}) {list}"
                );
                (
                    format!(
                        "let start{index} = !{reference} in\n  {call} (*@ iters ~inv:(fun v -> !{reference} = {invariant}) *);"
                    ),
                    None,
                )
            }
            9 => (
                format!(
                    "let {x} = match List.rev {list} with [] | [ 0 ] -> 5 | acc :: e :: _ when acc > e -> {step} | e :: _ -> e in"
                ),
                Some(x),
            ),
            _ => {
                let condition = self.condition(&known);
                (
                    format!(
                        "let {x} = try incr {reference}; if {condition} then raise Exit; {value} with Exit -> !{reference} in"
                    ),
                    Some(x),
                )
            }
        };
        writeln!(self.text, "  {line}").unwrap();
        self.integers.extend(defines);
    }

    fn integer(&mut self, variables: &[String], depth: usize) -> String {
        if depth == 0 {
            let literal = format!("({})", self.rng.i32(-9..10));
            return self
                .rng
                .choice(variables)
                .filter(|_| self.rng.u8(0..4) > 0)
                .cloned()
                .unwrap_or(literal);
        }
        let (left, right) =
            (self.integer(variables, depth - 1), self.integer(variables, depth - 1));
        let constant = self.rng.choice([-4, -3, -2, 2, 3, 5]).unwrap();
        match self.rng.usize(0..9) {
            0 | 1 => format!("({left} + {right})"),
            2 => format!("({left} - {right})"),
            3 => format!("({left} * ({constant}))"),
            4 => format!("({left} / ({constant}))"),
            5 => format!("({left} mod ({constant}))"),
            6 => format!("(max {left} (- {right}))"),
            7 => format!("(abs {left})"),
            _ => format!("(if {} then {left} else {right})", self.condition(variables)),
        }
    }

    fn condition(&mut self, variables: &[String]) -> String {
        let relation = self.rng.choice(["<", "<=", "=", "<>", ">="]).unwrap();
        format!("{} {relation} {}", self.integer(variables, 0), self.integer(variables, 0))
    }
}

/// The accumulator after `length v` steps, as a term.
fn exact(step: &str, start: &str, length: usize, element: impl Fn(usize) -> String) -> String {
    let unrolled = (0..length).rfold("acc".to_owned(), |rest, i| {
        format!(
            "if length v = {i} then acc else let e = {} in let acc = {step} in {rest}",
            element(i)
        )
    });
    format!("(let acc = {start} in {unrolled})")
}

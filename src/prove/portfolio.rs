//! The ways to call each prover, and how to read what it answers.

use super::cache::Key;
use super::process::{self, Ending, Finished, Limits, Timing};
use super::tools::{Family, Prover};
use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

/// The chosen provers, each with the options that are worth trying.
pub struct Portfolio<'a> {
    /// In the order in which they are tried.
    pub solvers: Vec<Solver<'a>>,
    /// The Why3 drivers that print tasks for them. The first solver reads the first.
    pub drivers: Vec<&'a str>,
}

/// A prover with one set of options.
pub struct Solver<'a> {
    pub prover: &'a Prover,
    /// Names the options in the cache.
    pub name: &'static str,
    /// An index into `Portfolio::drivers`.
    pub driver: usize,
    pub role: Role,
    options: &'static [&'static str],
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Valid,
    /// It stopped by itself, so more time would not help.
    GaveUp,
    OutOfTime(Timing),
    Hung,
    /// It crashed or printed nonsense. The text completes "Z3 …".
    Broke(String),
    Stopped,
}

impl Answer {
    pub fn is_out_of_time(&self) -> bool {
        matches!(self, Answer::OutOfTime(_))
    }

    /// How the prover misbehaved, if it did. The text completes "Z3 …".
    pub fn fault(&self) -> Option<String> {
        match self {
            Answer::Broke(reason) => Some(reason.clone()),
            Answer::Hung => Some("hung and had to be stopped".to_string()),
            _ => None,
        }
    }
}

/// When a solver is worth its time.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// Its prover's likeliest options, which get every attempt.
    First,
    /// Another way of searching. It takes over the whole timeout once the first has given up.
    Second,
    /// Carries on where the first gives up. It succeeds soon or never.
    Fallback,
    /// Only for tasks with hints.
    Hinted,
}

/// A lemma that has a weight fires only on terms within three instances of the goal.
const NEAR_THE_GOAL: &str =
    "smt.qi.cost=(ite (and (> weight 1) (> generation 3)) 1000 (+ 1 generation))";

const SOLVERS: [(Family, &str, Role, &[&str]); 8] = [
    // Instantiating by triggers alone is quick to succeed and quick to give up.
    (Family::Z3, "z3-triggers", Role::First, &["auto_config=false", "smt.mbqi=false"]),
    (Family::Cvc4, "cvc4", Role::First, &[]),
    (Family::Cvc5, "cvc5", Role::First, &[]),
    (Family::AltErgo, "alt-ergo", Role::First, &[]),
    (Family::Cvc4, "cvc4-saturate", Role::Fallback, &["--full-saturate-quant"]),
    (Family::Cvc5, "cvc5-saturate", Role::Fallback, &["--full-saturate-quant"]),
    (Family::Z3, "z3", Role::Second, &[]),
    // Hints bring many instances, so it splits only the cases that the goal leads to.
    (
        Family::Z3,
        "z3-relevant",
        Role::Hinted,
        &["auto_config=false", "smt.mbqi=false", "smt.case_split=3", NEAR_THE_GOAL],
    ),
];

impl<'a> Portfolio<'a> {
    pub fn new(provers: &[&'a Prover]) -> Portfolio<'a> {
        let find = |family| provers.iter().copied().find(|prover| prover.family == family);
        let mut portfolio = Portfolio { solvers: Vec::new(), drivers: Vec::new() };
        for (family, name, role, options) in SOLVERS {
            let Some(prover) = find(family) else { continue };
            // Printing a task costs as much as proving it, and Z3 and CVC5 read CVC4's SMT-LIB.
            let shared = find(Family::Cvc4).or(find(Family::Cvc5));
            let wanted = driver_for(shared.filter(|_| family != Family::AltErgo).unwrap_or(prover));
            let driver = portfolio.drivers.iter().position(|known| *known == wanted);
            let driver = driver.unwrap_or_else(|| {
                portfolio.drivers.push(wanted);
                portfolio.drivers.len() - 1
            });
            portfolio.solvers.push(Solver { prover, name, driver, role, options });
        }
        portfolio
    }

    /// Whether the first solver reads SMT-LIB, and so whole goals are printed in it.
    pub fn opens_with_smt(&self) -> bool {
        self.solvers.first().is_some_and(|solver| solver.prover.family != Family::AltErgo)
    }
}

/// From 1.6 on, Why3's drivers for Z3 and CVC5 keep datatypes native in a polymorphic task. That
/// fails on some tasks in 1.6.0, and hides the constructors that candidates are spelt with. Every
/// version also has the drivers that encode them.
fn driver_for(prover: &Prover) -> &str {
    match prover.driver.as_str() {
        "z3_487" => "z3_471",
        "cvc5" => "cvc4_17",
        driver => driver,
    }
}

/// A task in a prover's language.
pub struct Task {
    pub printed: String,
    /// What the prover reads. It has none of Why3's comments, and so no position.
    pub text: String,
}

impl Task {
    pub fn new(printed: String) -> Task {
        let is_noise = |line: &str| {
            line.is_empty()
                || line.starts_with(';')
                // After `unsat` this is an error, and errors void an answer.
                || line == "(get-info :reason-unknown)"
                || line == "(assert true)"
        };
        let lines = printed.lines().filter(|line| !is_noise(line));
        Task { text: lines.flat_map(|line| [line, "\n"]).collect(), printed }
    }

    /// Ignores layout, which shifts with the length of names.
    pub fn key(&self, why3_version: &str) -> Key {
        let words: Vec<&str> = self.text.split_ascii_whitespace().collect();
        Key::of("task", [why3_version, &words.join(" ")])
    }
}

impl Solver<'_> {
    /// The answer, and the processor time that it took.
    pub fn attempt(
        &self,
        task: &Task,
        folder: &Path,
        limits: Limits,
        stop: &dyn Fn() -> bool,
    ) -> (Answer, f64) {
        match self.run(&task.text, folder, limits, stop) {
            Ok(run) => (read_answer(self.prover.family, &run), run.seconds),
            Err(error) => (Answer::Broke(format!("could not be started: {error}")), 0.0),
        }
    }

    pub fn run(
        &self,
        text: &str,
        folder: &Path,
        limits: Limits,
        stop: &dyn Fn() -> bool,
    ) -> std::io::Result<Finished> {
        let family = self.prover.family;
        let suffix = match family {
            Family::AltErgo if text.starts_with("(set-") => ".psmt2",
            Family::AltErgo => ".ae",
            _ => ".smt2",
        };
        let mut file =
            tempfile::Builder::new().prefix("task").suffix(suffix).tempfile_in(folder)?;
        // Only CVC4 knows its own name for the logic, and Z3 chooses better by itself.
        let logic = match family {
            Family::Z3 => Some(""),
            Family::Cvc5 => Some("(set-logic ALL)"),
            Family::Cvc4 | Family::AltErgo => None,
        };
        match text.lines().find(|line| line.starts_with("(set-logic")).zip(logic) {
            Some((line, logic)) => file.write_all(text.replacen(line, logic, 1).as_bytes())?,
            None => file.write_all(text.as_bytes())?,
        }
        let mut command = Command::new(&self.prover.path);
        command.args(self.arguments(limits.time)).args(self.options).arg(file.path());
        process::run(&mut command, limits, stop)
    }

    /// The provers' own limits count wall time, so only Alt-Ergo, which counts as we do, gets one.
    fn arguments(&self, time: Duration) -> Vec<String> {
        let fixed: &[&str] = match self.prover.family {
            Family::Z3 => &["-smt2", "-nw", "nlsat.randomize=false", "smt.random_seed=42"],
            Family::Cvc4 | Family::Cvc5 => &["--lang=smt2", "--quiet"],
            Family::AltErgo => {
                let seconds = time.as_secs().saturating_add(1).to_string();
                let arguments = self.prover.arguments.iter().filter(|argument| *argument != "%f");
                return arguments
                    .map(|argument| argument.replace("%.t", &seconds).replace("%t", &seconds))
                    .collect();
            }
        };
        fixed.iter().map(|argument| argument.to_string()).collect()
    }
}

/// Only a clean exit with nothing but the verdict is a proof.
pub fn read_answer(family: Family, run: &Finished) -> Answer {
    let lines = run.stdout.lines().chain(run.stderr.lines()).map(str::trim);
    let lines: Vec<&str> = lines.filter(|line| !is_chatter(family, line)).collect();
    let verdicts: Vec<_> = lines.iter().map(|line| read_verdict(family, line)).collect();
    let all = |answer: Answer| {
        !verdicts.is_empty() && verdicts.iter().all(|verdict| verdict.as_ref() == Some(&answer))
    };
    // Alt-Ergo 2.5 and later say it twice, once as a comment.
    let is_single = verdicts.len() == 1 || family == Family::AltErgo;
    let on_stdout = run.stdout.lines().any(|line| read_verdict(family, line.trim()).is_some());
    let odd = lines.iter().find(|line| read_verdict(family, line).is_none()).or(lines.last());
    let quote = odd.map(|line| {
        let shown = line.chars().filter(|character| !character.is_control()).take(100);
        format!("`{}`", shown.collect::<String>())
    });
    let detail = quote.as_ref().map(|quote| format!(" after printing {quote}")).unwrap_or_default();
    match run.ending {
        Ending::Stopped => Answer::Stopped,
        Ending::OutOfTime(timing) => Answer::OutOfTime(timing),
        Ending::Hung => Answer::Hung,
        Ending::Flooded => Answer::Broke("printed without end".into()),
        _ if verdicts.iter().flatten().any(Answer::is_out_of_time) => {
            Answer::OutOfTime(Timing::Wall)
        }
        Ending::Signalled(signal) => Answer::Broke(format!("crashed with signal {signal}{detail}")),
        Ending::Exited(0) if all(Answer::Valid) && is_single && on_stdout => Answer::Valid,
        Ending::Exited(0) if all(Answer::GaveUp) => Answer::GaveUp,
        Ending::Exited(0) => Answer::Broke(match quote {
            Some(quote) => format!("gave an answer that makes no sense: {quote}"),
            None => "gave no answer".into(),
        }),
        Ending::Exited(code) => Answer::Broke(format!("failed with exit code {code}{detail}")),
    }
}

fn is_chatter(family: Family, line: &str) -> bool {
    let remark = line.trim_start_matches([';', ' ']);
    line.is_empty() || (family == Family::AltErgo && remark.starts_with("[Warning]"))
}

fn read_verdict(family: Family, line: &str) -> Option<Answer> {
    let word = match line.trim_start_matches([';', ' ']).strip_prefix("File \"") {
        Some(rest) if family == Family::AltErgo => {
            let (_, verdict) = rest.rsplit_once(", characters ")?.1.split_once(':')?;
            verdict.split('(').next()?.trim()
        }
        _ if line == "Valid" => return None,
        _ => line,
    };
    match word {
        "unsat" | "Valid" => Some(Answer::Valid),
        "sat" | "unknown" | "I don't know" | "Invalid" => Some(Answer::GaveUp),
        // A prover does not say which time it counted.
        "timeout" | "Timeout" => Some(Answer::OutOfTime(Timing::Wall)),
        _ => None,
    }
}

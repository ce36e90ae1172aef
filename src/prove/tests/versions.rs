//! What each version of Why3 and of the provers prints, in short samples.

use crate::prove::detection::{configured, is_before, read_version};
use crate::prove::labels::{self, Location};
use crate::prove::plan::Declared;
use crate::prove::portfolio::{Answer, Portfolio, read_answer};
use crate::prove::process::{Ending, Finished, Timing};
use crate::prove::tools::{Family, Prover};
use crate::prove::why3::{Error, read_rejection};
use std::path::Path;

const SHOWN_BY_1_5: &str = r#"
[prover]
alternative = "counterexamples"
command = "/tools/z3 -smt2 -t:%t000 -st %f"
driver = "z3_471_counterexample"
name = "Z3"
version = "4.8.12"

[prover]
command = "/tools/z3 -smt2 -T:%t -st %f"
driver = "z3_471"
name = "Z3"
version = "4.8.12"

[prover]
command = "/tools/alt-ergo --timelimit %t %f"
driver = "alt_ergo"
name = "Alt-Ergo"
version = ""
"#;

const SHOWN_BY_1_8: &str = r#"
[prover]
command = "'/tools/z3-4.8.6' -smt2 -T:%t -st %f"
driver = "z3_471"
name = "Z3"
version = "4.8.6"

[prover]
command = "'/my tools/z3' -smt2 -T:%t -st %f"
driver = "z3_487"
name = "Z3"
version = "5.5.0"

[prover]
command = "'/tools/cvc5' --stats-internal --tlimit=%T %f"
driver = "cvc5"
name = "CVC5"
version = "1.0.3"

[prover]
command = "'/tools/cvc4' --stats --tlimit=%T --lang=smt2 %f"
driver = "cvc4_17"
name = "CVC4"
version = "1.8"

[prover]
command = "'/tools/alt-ergo' --timelimit %.t %f"
driver = "alt_ergo_26"
name = "Alt-Ergo"
version = "2.6.0"
"#;

fn prover(shown: &str, family: Family) -> Prover {
    configured(shown, family, Path::new(family.command())).unwrap()
}

fn ends(location: Option<Location>) -> [u32; 4] {
    let Location { start, end, .. } = location.unwrap();
    [start.line, start.column, end.line, end.column]
}

#[test]
fn provers_are_read_with_and_without_quotes() {
    for (shown, family, expected) in [
        (SHOWN_BY_1_5, Family::Z3, "4.8.12 | z3_471 | -smt2 -T:%t -st %f"),
        (SHOWN_BY_1_5, Family::AltErgo, " | alt_ergo | --timelimit %t %f"),
        (SHOWN_BY_1_8, Family::Z3, "5.5.0 | z3_487 | -smt2 -T:%t -st %f"),
        (SHOWN_BY_1_8, Family::AltErgo, "2.6.0 | alt_ergo_26 | --timelimit %.t %f"),
    ] {
        let Prover { version, driver, arguments, .. } = prover(shown, family);
        assert_eq!(format!("{version} | {driver} | {}", arguments.join(" ")), expected);
    }
    assert_eq!(configured(SHOWN_BY_1_5, Family::Cvc5, Path::new("cvc5")), None);
}

#[test]
fn versions_are_read_from_banners_and_compared_by_number() {
    for (banner, version) in [
        ("Why3 platform, version 1.5.1\n", Some("1.5.1")),
        ("Why3 platform, version 1.8.2+git\n", Some("1.8.2+git")),
        ("Z3 version 5.5.0 - 64 bit\n", Some("5.5.0")),
        ("This is cvc5 version 1.0.3\ncompiled with GCC version 12.2.0\n", Some("1.0.3")),
        ("v2.6.0\n", Some("2.6.0")),
        ("dev\n", None),
    ] {
        assert_eq!(read_version(banner), version);
    }
    let versions = ["1.5.1", "1.5+git", "1.6", "1.6.0", "1.10.0", "2.0~beta"];
    assert_eq!(versions.map(|v| is_before(v, [1, 6])), [true, true, false, false, false, false]);
}

#[test]
fn smt_provers_share_one_driver_that_encodes_datatypes() {
    use Family::{AltErgo, Cvc4, Cvc5, Z3};
    let drivers = |families: &[Family]| {
        let provers: Vec<_> = families.iter().map(|it| prover(SHOWN_BY_1_8, *it)).collect();
        Portfolio::new(&provers.iter().collect::<Vec<_>>()).drivers.join(" ")
    };
    assert_eq!(drivers(&[Z3]), "z3_471");
    assert_eq!(drivers(&[Cvc5]), "cvc4_17");
    assert_eq!(drivers(&[Cvc5, Z3]), "cvc4_17");
    assert_eq!(drivers(&[AltErgo, Cvc4, Cvc5, Z3]), "cvc4_17 alt_ergo_26");
}

#[test]
fn positions_have_an_end_line_from_1_6_on() {
    for (declaration, clause, expected) in
        [("3 4 5", "4 12 27", [4, 12, 4, 27]), ("3 4 3 5", "4 12 5 6", [4, 12, 5, 6])]
    {
        let task = format!(
            "theory Task\ngoal fqtvc [@expl:VC for f] #\"./a.mlw\" {declaration}# :\n  \
             #\"./a.mlw\" {clause}#\n  [@vc:annotation] [@expl:postcondition] result > 1\n\nend\n"
        );
        let label = labels::read(&task).unwrap();
        assert_eq!(ends(label.declaration), [3, 4, 3, 5]);
        assert_eq!(ends(label.location), expected);
        assert_eq!(label.explanation.as_deref(), Some("postcondition"));
    }
    assert_eq!(labels::read("theory Task\nend\n"), None);
}

#[test]
fn a_task_names_its_goal_with_and_without_quotes() {
    for name in ["f'vc", "\"f'vc\""] {
        let task = format!("\n;; Goal {name}\n;; File \"./a.mlw\", line 3, characters 4-5\n");
        let goal = Declared::of_task(&task).unwrap();
        assert_eq!((goal.name.as_str(), goal.line), ("f'vc", 3));
    }
}

#[test]
fn an_error_is_told_from_the_warnings_before_it() {
    let by_1_5 = "File \"./a.mlw\", line 3, characters 7-8:\nwarning: unused variable u\n\
                  File \"./a.mlw\", line 4, characters 26-42:";
    let by_1_8 = "Warning, file \"./a.mlw\", line 3, characters 7-8: unused variable u\n\
                  File \"./a.mlw\", line 4, character 26 to line 5, character 7:";
    let message = "This expression has type bool, but is expected to have type int";
    for (opening, expected) in [(by_1_5, [4, 26, 4, 42]), (by_1_8, [4, 26, 5, 7])] {
        let error = read_rejection(&format!("{opening}\n{message}\n"));
        let Error::Rejected { location, detail } = error else { panic!("{error:?}") };
        assert_eq!((ends(location), detail.as_str()), (expected, message));
    }
}

#[test]
fn alt_ergo_answers_in_its_own_words_or_in_smt_lib() {
    let place = "File \"task.ae\", line 9, characters 12-30:";
    for (stdout, stderr, expected) in [
        (format!("{place}Valid (0.01) (2 steps)"), String::new(), Answer::Valid),
        (format!("{place}I don't know (0.01) (2 steps)"), String::new(), Answer::GaveUp),
        ("unsat".into(), format!("; {place} Valid (0.01) (2 steps) (goal g_1)"), Answer::Valid),
        ("unknown".into(), format!("; {place} I don't know (0.01) (2 steps)"), Answer::GaveUp),
        (format!("{place}Timeout"), String::new(), Answer::OutOfTime(Timing::Wall)),
    ] {
        let run = Finished { ending: Ending::Exited(0), stdout, stderr, seconds: 0.0 };
        assert_eq!(read_answer(Family::AltErgo, &run), expected, "{}", run.stdout);
    }
}

//! The category of each item, and what it is said to rest on.

use crate::support::Project;
use crate::{TRUE, page};

/// Without tags, and with single spaces.
fn words(html: &str) -> String {
    let pieces = html.split('<').map(|piece| piece.split_once('>').map_or(piece, |it| it.1));
    Vec::from_iter(pieces.collect::<String>().split_whitespace()).join(" ")
}

/// The name, the category and the words of each item on a page.
fn cards(page: &str) -> Vec<(String, String, String)> {
    let card = |html: &str| {
        let html = html.split("<div class=\"line\"").next().unwrap();
        let name = html.split_once("<b class=\"name\">").unwrap().1.split('<').next().unwrap();
        (name.into(), html.split('"').next().unwrap().into(), words(html))
    };
    page.split("class=\"item ").skip(1).map(card).collect()
}

fn categories(project: &Project, start: &str) -> String {
    let cards = cards(&page(project, start));
    Vec::from_iter(cards.iter().map(|(name, category, _)| format!("{name} {category}"))).join(", ")
}

#[track_caller]
fn card_says(project: &Project, start: &str, item: &str, text: &str) {
    let card = cards(&page(project, start)).into_iter().find(|card| card.0 == item).unwrap().2;
    assert!(card.contains(text), "`{text}` is not in: {card}");
}

#[track_caller]
fn index_says(project: &Project, text: &str) {
    let index = words(page(project, "index").split_once("<main>").unwrap().1);
    assert!(index.contains(text), "`{text}` is not in: {index}");
}

const CALLER: &str =
    "let twice x = Base.next (Base.next x)\n(*@ r = twice x\n    ensures r > x *)\n";

#[test]
fn a_proof_is_conditional_until_all_that_it_rests_on_is_proved() {
    let top = "let help x = Middle.twice x\nlet top x = help x\n(*@ r = top x ensures r > x *)\n";
    let project = Project::new(&[
        ("base.mli", "val next : int -> int\n(*@ r = next x\n    ensures r > x *)\n"),
        ("base.ml", "let next x = x\n"),
        ("middle.ml", CALLER),
        ("top.ml", top),
    ]);
    project.run(&["report"]).exits(1).says("Wrote _why/_report/index.html");
    assert_eq!(categories(&project, "base-ml-"), "next refuted");
    assert_eq!(categories(&project, "base-mli-"), "next refuted");
    assert_eq!(categories(&project, "top"), "help bare, top conditional");
    card_says(
        &project,
        "base-ml-",
        "next",
        "base.mli:3 The postcondition is false. next 0 returns 0",
    );
    card_says(&project, "top", "top", "Contracts that it uses ◐ Conditional Middle.twice");
    card_says(&project, "top", "top", "in scope ✗ Refuted Base.next");
    index_says(&project, "0 of 4 items proved");

    project.write("base.ml", "let next x = x + 1\n");
    let run = project.run(&["report", "--json"]).exits(0);
    assert_eq!(run.items(|goal| goal["status"] == "proved"), ["next", "top", "twice"]);
    assert_eq!(categories(&project, "top"), "help bare, top proved");
    index_says(&project, "3 of 4 items proved");
}

#[test]
fn an_instance_rests_on_its_functor_and_on_its_argument() {
    let functor = "module Make (X : sig\n\
          val step : int -> int (*@ r = step x ensures r > x *)\n\
        end) = struct\n\
          let good x = X.step x (*@ r = good x ensures r > x *)\n\
          let bad (x : int) = x (*@ r = bad x ensures r > x *)\n\
        end\n";
    let user = "module Right = Lib.Make (struct let step x = x + 1 end)\n\
        module Wrong = Lib.Make (struct let step (x : int) = x end)\n\
        let a x = Right.good x (*@ r = a x ensures r > x *)\n\
        let b x = Right.bad x (*@ r = b x ensures r > x *)\n\
        let c x = Wrong.good x (*@ r = c x ensures r > x *)\n";
    let project = Project::new(&[("lib.ml", functor), ("user.ml", user)]);
    project.run(&["report", "--timeout", "2"]).exits(1);
    assert_eq!(categories(&project, "lib"), "Make.good proved, Make.bad refuted");
    assert!(categories(&project, "user").ends_with("a proved, b conditional, c conditional"));
    card_says(&project, "lib", "Make.good", "Proved by each application Make.X.step");
    card_says(&project, "user", "b", "Refuted Lib.Make.bad");
    card_says(&project, "user", "c", "Unproved Wrong.X.step");
}

#[test]
fn a_proof_rests_on_the_goals_behind_a_signatures_logic() {
    let source = "module A = struct (*@ function size (n : int) : integer = n *) end\n\
        module M : sig (*@ function size (n : int) : integer = abs n *) end = A\n\
        let c (n : int) = n (*@ ensures M.size n >= 0 *)\n";
    let project = Project::new(&[("a.ml", source)]);
    project.run(&["report", "--runs", "0", "--prover", "z3", "--timeout", "0.3"]).exits(1);
    card_says(&project, "a-ml", "c", "Conditional c");
}

#[test]
fn an_instance_rests_on_each_argument_of_a_curried_functor() {
    let source = "module F (X : sig val next : int -> int (*@ r = next n ensures r > n *) end)\n\
          (Y : sig end) = struct let next n = X.next n (*@ ensures result > n *) end\n\
        module M = F (struct let next (n : int) = n end) (struct end)\n\
        let c n = M.next n (*@ ensures result > n *)\n";
    let project = Project::new(&[("a.ml", source)]);
    project.run(&["report", "--timeout", "1"]).exits(1);
    card_says(&project, "a-ml", "c", "Conditional c");
}

#[test]
fn a_verdict_is_not_shown_at_a_function_that_is_shadowed() {
    let source = "module Good = struct let next n = n + 1 end\n\
        include struct module M = struct let next n = n - 1 end end\n\
        module M = Good\n";
    let interface = "module M : sig val next : int -> int (*@ r = next n ensures r > n *) end\n";
    let project = Project::new(&[("a.ml", source), ("a.mli", interface)]);
    project.run(&["report"]).exits(0);
    assert_eq!(categories(&project, "a-ml-"), "Good.next bare, M.next bare");
    assert_eq!(categories(&project, "a-mli-"), "M.next proved");
}

#[test]
fn an_assumption_about_an_item_does_not_stand_in_for_its_proof() {
    let source = "let larger a b = if a < b then b else a (*@ ensures result = max a b *)\n\
        let either a b = larger a b (*@ ensures result = a \\/ result = b *)\n\
        let one () = either 1 1 (*@ ensures result = 1 *)\n";
    let project = Project::new(&[("a.ml", source)]);
    project.run(&["report", "--only", "one", "--only", "larger"]).exits(0);
    assert_eq!(categories(&project, "a-ml"), "larger proved, either unchecked, one conditional");
    project.run(&["report"]).exits(0);
    card_says(&project, "a-ml", "either", "Assumed either proved only on integers");
}

#[test]
fn assumptions_and_facts_in_scope_are_shown_and_never_count_as_proved() {
    let source = "external up : int -> int = \"up\" (*@ r = up x ensures r > x *)\n\
        let first l = up (List.hd l) (*@ r = first l requires l <> [] *)\n\
        let rec spin (x : int) : int = spin x (*@ r = spin x diverges *)\n\
        (*@ function f (x : integer) : integer *)\n\
        (*@ axiom positive : forall x. f x > 0 *)\n\
        (*@ lemma wrong : forall x : integer. x > 0 *)\n\
        let last x = spin x (*@ r = last x diverges ensures r > 0 *)\n\
        let last x = x\n";
    let project = Project::new(&[("a.ml", source)]);
    project.run(&["report"]).exits(1);
    assert_eq!(
        categories(&project, "a-ml"),
        "up assumed, first proved, spin proved, positive assumed, wrong refuted, \
         last conditional, last bare"
    );
    card_says(&project, "a-ml", "first", "rests on ≈ assumptions");
    card_says(&project, "a-ml", "first", "Standard library, assumed List.hd");
    card_says(&project, "a-ml", "last", "Proved spin may not terminate");
    card_says(&project, "a-ml", "last", "Refuted wrong ≈ Assumed positive an axiom");
    index_says(&project, "Axioms (1) positive a.ml:5");
}

#[test]
fn what_a_partial_run_leaves_out_is_not_checked() {
    let lemma = "(*@ lemma same : forall x : integer. x = x *)\n";
    let project = Project::new(&[("base.ml", TRUE), ("user.ml", CALLER), ("facts.ml", lemma)]);
    project.run(&["report"]).exits(0);
    index_says(&project, "3 of 3 items proved");
    for arguments in [&["report", "user.ml"][..], &["report", "--only", "twice"]] {
        project.run(arguments).exits(0);
        assert_eq!(categories(&project, "base"), "next unchecked");
        assert_eq!(categories(&project, "user"), "twice conditional");
        index_says(&project, "0 of 3 items proved");
        index_says(&project, "Partial run");
    }
    for shard in ["1/2", "2/2"] {
        let tried = project.run(&["report", "--json", "--shard", shard]).exits(0).items(|_| true);
        let all = ["base", "user", "facts"].into_iter().flat_map(|it| cards(&page(&project, it)));
        for (name, category, _) in all {
            assert_eq!(category != "unchecked", tried.contains(&name), "{name} in {shard}");
        }
        index_says(&project, "every shard must pass");
    }
}

#[test]
fn errors_are_shown_and_stop_only_what_depends_on_them() {
    let broken = TRUE.replace("r > x", "r > y");
    let project = Project::new(&[("base.ml", &broken), ("user.ml", CALLER), ("other.ml", TRUE)]);
    project.run(&["report"]).exits(2);
    assert_eq!(categories(&project, "base"), "next unchecked");
    assert_eq!(categories(&project, "other"), "next proved");
    card_says(&project, "user", "twice", "it depends on a file with errors");
    assert!(page(&project, "base").contains("<mark class=\"g\">y</mark>"));
    index_says(&project, "1 error. No verdict for 1 module with errors");
}

#[test]
fn missing_tools_leave_no_verdict_of_an_earlier_run() {
    let project = Project::new(&[("a.ml", TRUE)]);
    project.run(&["report"]).exits(0);
    crate::support::Run::of(project.command(&["report"]).env("PATH", "")).exits(2);
    assert_eq!(categories(&project, "a-ml"), "next unchecked");
    index_says(&project, "Why3 was not found");
    index_says(&project, "Unconfirmed names in 1 file");
}

//! Compares our reading of one sample with what two versions of the compiler have said of it.

use super::compare::Comparison;
use super::facts::Facts;
use super::program::{File, Program, Unit};
use crate::compile::{self, Interface, ProjectModule, UnitSource, World};
use crate::source::SourceId;
use crate::syntax::{self, FileKind};
use std::sync::Arc;

const SAMPLE: &str = include_str!("../../tests/compiler/sample.ml");
const ANSWERS: [&str; 2] = [
    include_str!("../../tests/compiler/sample-4.13.txt"),
    include_str!("../../tests/compiler/sample-5.4.txt"),
];

struct Alone;

impl World for Alone {
    fn resolve(&self, _: &[String]) -> Option<ProjectModule> {
        None
    }
    fn interface(&self, _: &str) -> Option<Arc<Interface>> {
        None
    }
}

/// The errors when we read `text` where the compiler read the sample.
fn disagreements(text: &str, answer: &str) -> Vec<String> {
    let file = syntax::parse(SourceId::of("sample.ml"), &text.into(), FileKind::Implementation);
    let source = UnitSource {
        name: "sample".into(),
        implementation: Some(&file),
        interface: None,
        opens: &[],
        belief: Default::default(),
    };
    let checked = compile::check(&source, &Alone);
    assert_eq!(checked.errors, []);
    let units = [Unit {
        module: "Sample".into(),
        files: [Some(File::new("sample.ml".into(), text.as_bytes())), None],
        resolutions: checked.resolutions,
        dependencies: Vec::new(),
    }];
    let (standard, facts) = (compile::standard_definitions(), Facts::parse(answer).unwrap());
    let program = Program::new(&units, &standard);
    let comparison = Comparison::new(&program, 0, &facts);
    let errors = units[0].resolutions.items.iter().flat_map(|item| comparison.item(item));
    errors.map(|error| error.message).collect()
}

#[test]
fn both_versions_confirm_the_sample() {
    for answer in ANSWERS {
        assert_eq!(disagreements(SAMPLE, answer), Vec::<String>::new());
    }
}

#[test]
fn both_versions_show_another_meaning_or_type() {
    let changes = [
        ("open B\nopen A", "open A\nopen B", "takes `next` for `B.next`"),
        ("| Stop n ->", "| Halt n ->", "finds no such name here"),
        ("; y ] with", "; x ] with", "takes `x` for `x`"),
        ("(a : 'one)", "(a :  int)", "the more general"),
        ("(_ : 'two)", "(_ : 'one)", "the more general"),
    ];
    for (old, new, message) in changes {
        for answer in ANSWERS {
            let errors = disagreements(&SAMPLE.replace(old, new), answer);
            assert!(errors.iter().any(|error| error.contains(message)), "{new}: {errors:?}");
        }
    }
}

#[test]
fn a_type_must_be_an_instance_of_the_compilers() {
    for answer in ANSWERS {
        let errors = disagreements(SAMPLE, &answer.replace("declared\tarray\t", "declared\tref\t"));
        assert!(errors.iter().any(|it| it.contains("at the type `int array")), "{errors:?}");
    }
}

#[test]
fn an_answer_that_is_damaged_is_refused() {
    for line in ["value\t1\t2\t0\t_", "declared\tx", "novel", "import\tA"] {
        assert_eq!(Facts::parse(line).err(), Some(line));
    }
}

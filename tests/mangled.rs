//! Seeded damage to real sources: `build` never crashes, and Why3 reads whatever it accepts.
//!
//! `ITERPROOF_SEED` chooses other damage.

mod support;

use fastrand::Rng;
use std::path::Path;
use support::Project;

const COPIES: usize = 12;

#[test]
fn damaged_sources_are_refused_or_well_typed() {
    let mut rng =
        Rng::with_seed(std::env::var("ITERPROOF_SEED").map_or(11, |seed| seed.parse().unwrap()));
    let repository = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["examples", "tests/cases"]
        .map(|folder| walkdir::WalkDir::new(repository.join(folder)).sort_by_file_name());
    let paths = folders.into_iter().flatten().map(|entry| entry.unwrap().into_path());
    let sources = paths
        .filter(|path| path.extension().is_some_and(|ending| ending == "ml" || ending == "mli"));
    let project = Project::new(&[]);
    let mut written = 0;
    for path in sources.filter(|path| !path.components().any(|part| part.as_os_str() == "_build")) {
        let text = std::fs::read_to_string(&path).unwrap();
        for _ in 0..COPIES {
            written += 1;
            project.write(
                format!("case{written}.{}", path.extension().unwrap().display()),
                damaged(&text, &mut rng),
            );
        }
    }
    let run = project
        .run(&["build", "--message-format", "ocaml"])
        .exits(2)
        .never_says("panic")
        .never_says("a bug in iterproof");
    let errors = run
        .stderr
        .lines()
        .zip(run.stderr.lines().skip(1))
        .filter(|(_, line)| line.starts_with("Error"));
    errors.for_each(|(place, error)| {
        assert!(place.starts_with("File \"case"), "this has no place: {error}")
    });
    let accepted = project.whyml().keys().filter(|name| name.starts_with("case")).count();
    assert!(accepted > written / 20, "only {accepted} of {written} were accepted");
    project.why3_type_checks();
}

/// Most edits swap words for others of the file, which often leaves a program that still types.
fn damaged(text: &str, rng: &mut Rng) -> String {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let mut pieces: Vec<String> = Vec::new();
    for character in text.chars() {
        match pieces.last_mut() {
            Some(last) if is_word(character) && last.starts_with(is_word) => last.push(character),
            _ => pieces.push(character.into()),
        }
    }
    let words: Vec<usize> =
        (0..pieces.len()).filter(|index| pieces[*index].starts_with(is_word)).collect();
    let position = rng.usize(0..words.len());
    let nearby = words[rng.usize(position.saturating_sub(15)..words.len().min(position + 15))];
    match rng.usize(0..10) {
        0..5 => pieces[words[position]] = pieces[nearby].clone(),
        5 => pieces.swap(words[position], nearby),
        6 => pieces[words[position]].clear(),
        7 => pieces[nearby].push_str(
            rng.choice(["(", "*)", "(*@", "\"", "'", "\u{e9}", " _", " ()", ", 0", "\0"]).unwrap(),
        ),
        8 => pieces.truncate(nearby),
        _ => {
            let mut lines: Vec<&str> = text.lines().collect();
            lines.remove(rng.usize(0..lines.len()));
            return lines.join("\n");
        }
    }
    pieces.concat()
}

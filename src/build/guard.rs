//! Turns a panic in the pure pipeline into an error about one file.

use crate::project::{Problem, SourceFile};
use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    /// `Some` inside [`guarded`], where it receives the panic's message.
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

pub fn guarded<T>(file: &SourceFile, work: impl FnOnce() -> T) -> Result<T, Problem> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            let caught = CAUGHT.with_borrow_mut(|caught| {
                caught.as_mut().map(|message| *message = panic.to_string().replace('\n', " "))
            });
            if caught.is_none() || std::env::var_os("RUST_BACKTRACE").is_some() {
                usual(panic);
            }
        }));
    });
    let outer = CAUGHT.replace(Some(String::new()));
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    let details = CAUGHT.replace(outer).unwrap_or_default();
    outcome.map_err(|_| {
        Problem::at(file, 0..0, format!("iterproof has a bug that {} brings out.", file.name))
            .help(format!("Please report it with that file and these details: it {details}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::path::Path;

    #[test]
    fn a_panic_becomes_an_error_that_names_the_file() {
        let file = SourceFile::new(Path::new("/project"), Path::new("lib/a.ml"));
        let problem = guarded::<()>(&file, || {
            guarded(&file, || ()).unwrap();
            panic!("no such type")
        });
        let problem = problem.unwrap_err();
        assert!(problem.message.contains("lib/a.ml"));
        assert!(problem.help.unwrap().contains("no such type"));
        assert_eq!(guarded(&file, || 3).unwrap(), 3);
    }
}

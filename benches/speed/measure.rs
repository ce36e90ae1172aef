//! Wall time and peak memory of a process, and the table of results.

use std::io::{Read, Seek};
use std::process::Command;
use std::time::Instant;

#[derive(Clone, Copy, Debug)]
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

/// Runs a command, which must end with one of `codes`.
#[expect(clippy::zombie_processes, reason = "`wait4` reaps it, and tells its peak memory")]
pub fn cost(command: &mut Command, codes: &[i32]) -> Cost {
    let mut log = tempfile::tempfile().unwrap();
    command.stdout(log.try_clone().unwrap()).stderr(log.try_clone().unwrap());
    let began = Instant::now();
    let child = command.spawn().expect("the program must be installed");
    let mut status = 0;
    // SAFETY: all zeroes is a valid `rusage`, and both pointers are valid for the call.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        assert!(libc::wait4(child.id() as i32, &mut status, 0, &mut usage) > 0);
        usage
    };
    let seconds = began.elapsed().as_secs_f64();
    if !libc::WIFEXITED(status) || !codes.contains(&libc::WEXITSTATUS(status)) {
        let mut said = String::new();
        log.rewind().and_then(|()| log.take(4000).read_to_string(&mut said)).unwrap();
        panic!("{:?} failed:\n{said}", command.get_program());
    }
    let unit = if cfg!(target_os = "macos") { 1e6 } else { 1e6 / 1024.0 };
    Cost { seconds, megabytes: usage.ru_maxrss as f64 / unit }
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median cost of each side. The sides take turns, so a slow moment of the machine hits all.
pub fn side_by_side<const SIDES: usize>(
    runs: usize,
    mut round: impl FnMut() -> [Cost; SIDES],
) -> [Cost; SIDES] {
    let rounds: Vec<_> = (0..runs).map(|_| round()).collect();
    std::array::from_fn(|side| Cost {
        seconds: median(rounds.iter().map(|round| round[side].seconds)),
        megabytes: median(rounds.iter().map(|round| round[side].megabytes)),
    })
}

/// A Markdown table, printed row by row.
pub struct Table {
    pub misses: usize,
}

impl Table {
    pub fn start() -> Table {
        println!("| Work | Measured | Compared with | Result | Target | Met |");
        println!("| --- | --- | --- | --- | --- | --- |");
        Table { misses: 0 }
    }

    /// `ours` may be at most `limit` times `theirs`.
    pub fn ratio(&mut self, work: &str, unit: &str, ours: f64, theirs: f64, limit: f64) {
        let ratio = |value: f64| match limit < 1.0 {
            true => format!("1/{:.1}", 1.0 / value),
            false => format!("{value:.1} times"),
        };
        let cells = [amount(ours, unit), amount(theirs, unit), ratio(ours / theirs), ratio(limit)];
        self.row(work, cells, ours <= theirs * limit);
    }

    pub fn bound(&mut self, work: &str, unit: &str, value: f64, limit: f64) {
        let cells = [amount(value, unit), String::new(), String::new(), amount(limit, unit)];
        self.row(work, cells, value <= limit);
    }

    fn row(&mut self, work: &str, cells: [String; 4], is_met: bool) {
        self.misses += usize::from(!is_met);
        println!("| {work} | {} | {} |", cells.join(" | "), if is_met { "yes" } else { "NO" });
    }
}

fn amount(value: f64, unit: &str) -> String {
    let decimals = if unit == "s" { 3 } else { 0 };
    format!("{value:.decimals$} {unit}")
}

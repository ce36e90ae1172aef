//! Ctrl-C and its kin end the process at once, unless provers must be stopped first.

use crate::project::Problem;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::{flag, low_level};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

pub struct Signals {
    /// Set by a signal, and by `watch` when an edit outdates the proofs under way.
    pub cancel: Arc<AtomicBool>,
    /// A build may be killed at any moment, so only proving has to be waited for.
    ends_at_once: Arc<AtomicBool>,
    received: Arc<AtomicUsize>,
}

impl Signals {
    pub fn install() -> Result<Signals, Problem> {
        let (cancel, received) = Default::default();
        let signals = Signals { cancel, ends_at_once: Arc::new(true.into()), received };
        let register = |signal: i32| {
            flag::register_usize(signal, signals.received.clone(), signal as usize)?;
            flag::register(signal, signals.cancel.clone())?;
            flag::register_conditional_default(signal, signals.ends_at_once.clone()).map(drop)
        };
        caught().try_for_each(register).map_err(uncaught)?;
        Ok(signals)
    }

    /// Runs `work`, which watches `cancel`. A signal ends the process only when it has returned.
    pub fn deferred<T>(&self, work: impl FnOnce() -> T) -> T {
        self.ends_at_once.store(false, Ordering::SeqCst);
        let outcome = work();
        self.ends_at_once.store(true, Ordering::SeqCst);
        match self.received.load(Ordering::SeqCst) as i32 {
            0 => outcome,
            signal => end_by(signal),
        }
    }
}

/// In the place of [`Signals`], gives each signal to `receive`, which must end the process.
pub fn forward(receive: impl Fn(i32) + Send + 'static) -> Result<(), Problem> {
    let mut signals = signal_hook::iterator::Signals::new(caught()).map_err(uncaught)?;
    let thread = std::thread::Builder::new().spawn(move || signals.forever().for_each(receive));
    thread.map(drop).map_err(uncaught)
}

pub fn end_by(signal: i32) -> ! {
    let _ = low_level::emulate_default_handler(signal);
    std::process::exit(128 + signal)
}

fn caught() -> impl Iterator<Item = i32> {
    [SIGINT, SIGTERM].into_iter().chain(Some(SIGHUP).filter(|&signal| !is_ignored(signal)))
}

fn uncaught(error: std::io::Error) -> Problem {
    Problem::new(format!("iterproof cannot catch signals: {error}."))
}

/// Whether whoever started us, such as `nohup`, asked that `signal` do nothing.
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeroes is a valid `sigaction`, and with no new action the call only reads.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

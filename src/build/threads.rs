//! Threads whose stacks are large enough for every pass, and locks that outlive their panics.

use crate::project::Problem;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The pure pipeline recurses over trees whose depth `syntax` limits. Unused stack costs nothing.
pub const STACK_BYTES: usize = 256 << 20;

pub fn thread_pool(threads: usize) -> Result<ThreadPool, Problem> {
    let pool = ThreadPoolBuilder::new().num_threads(threads.max(1)).stack_size(STACK_BYTES).build();
    pool.map_err(|error| Problem::new(format!("iterproof cannot start threads: {error}.")))
}

/// Waits for `work` on a fresh stack. `None` if its thread cannot start, or panics.
pub fn on_own_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    std::thread::scope(|scope| thread.spawn_scoped(scope, work).ok()?.join().ok())
}

/// Locks `mutex`, even if a thread has panicked while holding it.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

//! The `iterproof` command.

// Building spends a quarter of its time in the system's allocator, the parser's C code included.
// On Linux, linking mimalloc replaces `malloc`, which is quicker than its call for aligned blocks.
use mimalloc as _;

#[cfg(not(target_os = "linux"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    iterproof::run()
}

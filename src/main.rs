//! The `iterproof` command.

// Building spends a quarter of its time in the system's allocator, the parser's C code included.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    iterproof::run()
}

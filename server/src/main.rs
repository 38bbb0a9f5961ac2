use std::process::ExitCode;

/// Rendering a page makes many small allocations, which took a fifth of its time with glibc's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    promptshelf::cli::run()
}

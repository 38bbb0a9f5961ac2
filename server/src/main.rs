use std::process::ExitCode;

/// Rendering a page makes many small allocations, which took a fifth of its time with glibc's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    match promptshelf::cli::run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            format!("error: {error:#}").lines().for_each(|line| eprintln!("{}", promptshelf::cli::printable(line)));
            ExitCode::FAILURE
        }
    }
}

use std::process::ExitCode;

fn main() -> ExitCode {
    match promptshelf::cli::run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

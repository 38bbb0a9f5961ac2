//! All that a command prints. Names come from files, folders and servers, and none may steer the terminal.

use std::{
    io::{self, Write},
    process::ExitCode,
};

use domain::hidden;

/// Prints one line of a result.
#[macro_export]
macro_rules! output {
    ($($text:tt)*) => {
        $crate::terminal::print_as_it_is(&$crate::terminal::printable(&format!($($text)*)))
    };
}

/// Prints one line of progress or advice. Unlike `eprintln!`, it does not panic when the reader has gone.
#[macro_export]
macro_rules! tell {
    ($($text:tt)*) => {
        $crate::terminal::tell_line(&format!($($text)*))
    };
}

/// A reader that has gone, as `head` does, must not stop the work half done.
pub fn print_as_it_is(text: &str) -> io::Result<()> {
    writeln!(io::stdout(), "{text}")
        .or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

pub fn tell_line(text: &str) {
    let _ = writeln!(io::stderr(), "{}", printable(text));
}

/// With a space for each control character, and a mark for those that are hidden.
pub fn printable(line: &str) -> String {
    hidden::revealed(line).replace(char::is_control, " ")
}

/// Prints a command's error, if it had one.
pub fn exit_code(outcome: anyhow::Result<()>) -> ExitCode {
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    format!("error: {error:#}").lines().for_each(tell_line);
    ExitCode::FAILURE
}

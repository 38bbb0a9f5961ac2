//! All that a command prints. Names come from files, folders and servers, and none may steer the terminal.

use std::io::{self, Write};

use domain::hidden;

/// Prints one line of a result.
macro_rules! output {
    ($($text:tt)*) => {
        $crate::cli::terminal::print_as_it_is(&$crate::cli::terminal::printable(&format!($($text)*)))
    };
}
pub(super) use output;

/// Prints one line of progress or advice. Unlike `eprintln!`, it does not panic when the reader has gone.
macro_rules! tell {
    ($($text:tt)*) => {
        $crate::cli::terminal::tell_line(&format!($($text)*))
    };
}
pub(super) use tell;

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

//! All that a command prints. Names come from files, folders and servers, and none may steer the terminal.

use std::{
    io::{self, Write},
    time::Duration,
};

use console::Color;
use domain::hidden;
use indicatif::ProgressBar;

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

/// With a space for each control character but the tab, and a mark for those that are hidden.
pub fn printable(line: &str) -> String {
    hidden::revealed(line).replace(|c: char| c.is_control() && c != '\t', " ")
}

/// It is coloured only on a terminal, and not with `NO_COLOR`.
pub fn print_coloured(start: &str, colour: Color, rest: &str) -> io::Result<()> {
    print_as_it_is(&format!("{}{}", console::style(printable(start)).fg(colour), printable(rest)))
}

/// JSON by itself escapes only the first 32 control characters, and none of those that turn text round.
pub fn print_json(value: &serde_json::Value) -> io::Result<()> {
    let escaped = |c: char| {
        if (c.is_control() && c != '\n') || hidden::is_direction_control(c) {
            format!("\\u{:04x}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    print_as_it_is(&format!("{value:#}").chars().map(escaped).collect::<String>())
}

pub fn tell_error(error: &anyhow::Error) {
    format!("error: {error:#}").lines().for_each(tell_line);
}

pub fn print_completions(shell: clap_complete::Shell, mut command: clap::Command) -> anyhow::Result<()> {
    let (name, mut script) = (command.get_name().to_owned(), Vec::<u8>::new());
    clap_complete::generate(shell, &mut command, name, &mut script);
    Ok(print_as_it_is(String::from_utf8(script)?.trim_end())?)
}

/// Shows on a terminal that work is going on, until it is dropped.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(what: &str) -> Self {
        let progress = Self(ProgressBar::new_spinner());
        progress.now(what);
        if !progress.0.is_hidden() {
            progress.0.enable_steady_tick(Duration::from_millis(100));
        }
        progress
    }

    pub fn now(&self, what: &str) {
        self.0.set_message(printable(what));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

/// Such as `1 file` and `2 files`.
pub fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

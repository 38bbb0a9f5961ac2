//! What needs no server. The rest is tested from `server/tests`, with the binary that these tests make cargo build.

use std::process::{Command, Output};

fn shelf(arguments: &[&str]) -> std::io::Result<Output> {
    Command::new(env!("CARGO_BIN_EXE_shelf")).args(arguments).output()
}

#[test]
fn each_shell_gets_completions_for_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = String::from_utf8(shelf(&["completions", shell]).unwrap().stdout).unwrap();
        assert!(["shelf", "login", "push", "dry-run"].iter().all(|word| script.contains(word)), "{shell}");
    }
}

#[test]
fn a_wrong_command_line_exits_with_2_and_says_what_is_right() {
    for (arguments, advice) in [
        (&["login", "prompts.example.com"][..], "https://"),
        (&["login", "https://ala:secret@prompts.example.com"], "Leave the name and the password out"),
        (&["init", "--editor", "emacs"], "cursor"),
        (&["pull", "--collection", "a"], "--format"),
        (&["stats"], "status"),
    ] {
        let output = shelf(arguments).unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains(advice), "{arguments:?}");
    }
}

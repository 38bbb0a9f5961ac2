use domain::phrase;

use crate::{Dependencies, Dependency, Fault};

const DIRECTIVES: [&str; 10] =
    ["module", "go", "toolchain", "godebug", "require", "tool", "exclude", "replace", "retract", "ignore"];

/// An indirect requirement is some dependency's, and says nothing of this project's code.
pub fn read(text: &str) -> Dependencies {
    let mut found: Vec<Dependency> = Vec::new();
    let mut block = None::<(&str, usize)>;
    for (line, number) in text.lines().zip(1..) {
        let (code, comment) = line.split_once("//").unwrap_or((line, ""));
        let mut words = code.split([' ', '\t', '(']).filter(|word| !word.is_empty()).peekable();
        let directive = match (block, words.peek().copied()) {
            (_, None) => continue,
            (Some(_), Some(")")) => {
                block = None;
                continue;
            }
            (Some((directive, _)), _) => directive,
            (None, Some(first)) if DIRECTIVES.contains(&first) => {
                words.next();
                block = code.trim_end().ends_with('(').then_some((first, number));
                first
            }
            _ => return Err(Fault::Syntax { line: number, reason: phrase!(manifests.not_valid, syntax = "go.mod") }),
        };
        if directive == "require" && !comment.trim_start().starts_with("indirect") {
            found.extend(
                words.next().map(|path| Dependency::new(path.trim_matches('"'), words.next().unwrap_or_default())),
            );
        } else if directive == "go" {
            found.extend(words.next().map(|version| Dependency::new("go", version)));
        }
    }
    block.map_or(Ok(found), |(_, line)| {
        Err(Fault::Syntax { line, reason: phrase!(manifests.never_closed, opening = "(") })
    })
}

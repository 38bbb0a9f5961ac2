use domain::phrase;

use crate::{Dependencies, Dependency, Fault};

/// It is Ruby, of which only calls of `gem` and `ruby` with plain texts matter.
pub fn read(text: &str) -> Dependencies {
    let mut found: Vec<Dependency> = Vec::new();
    let mut is_comment = false;
    for (line, number) in text.lines().zip(1..).take_while(|(line, _)| *line != "__END__") {
        is_comment = line.starts_with("=begin") || (is_comment && !line.starts_with("=end"));
        let code = line.match_indices('#').find(|(place, _)| !line[place + 1..].starts_with('{'));
        let code = code.map_or(line, |(place, _)| &line[..place]);
        for statement in code.split([';', '{']).filter(|_| !is_comment) {
            found
                .extend(statement.trim().strip_prefix("ruby ").map(|rest| Dependency::new("ruby", &requirement(rest))));
            let Some(arguments) = statement.trim_start().strip_prefix("gem") else { continue };
            let mut arguments = arguments.trim_start_matches([' ', '\t', '(']).chars();
            let Some(quote @ ('"' | '\'')) = arguments.next() else { continue };
            match arguments.as_str().split_once(quote) {
                Some((name, rest)) => found.push(Dependency::new(name, &requirement(rest))),
                // A name that Ruby computes.
                None if arguments.as_str().ends_with('#') => {}
                None => {
                    return Err(Fault::Syntax {
                        line: number,
                        reason: phrase!(manifests.never_closed, opening = quote),
                    });
                }
            }
        }
    }
    Ok(found)
}

/// The quoted arguments that come before any option.
fn requirement(arguments: &str) -> String {
    let arguments = arguments.split(',').map(str::trim).filter(|argument| !argument.is_empty());
    arguments
        .map_while(|argument| argument.strip_prefix(['"', '\''])?.split(['"', '\'']).next())
        .collect::<Vec<&str>>()
        .join(",")
}

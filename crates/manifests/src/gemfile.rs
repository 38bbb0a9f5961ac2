use domain::phrase;

use crate::{Fault, Names};

/// It is Ruby, of which only calls of `gem` with a plain name matter.
pub fn read(text: &str) -> Names {
    let mut names: Vec<String> = Vec::new();
    let mut is_comment = false;
    for (line, number) in text.lines().zip(1..).take_while(|(line, _)| *line != "__END__") {
        is_comment = line.starts_with("=begin") || (is_comment && !line.starts_with("=end"));
        let code = line.match_indices('#').find(|(place, _)| !line[place + 1..].starts_with('{'));
        let code = code.map_or(line, |(place, _)| &line[..place]);
        for statement in code.split([';', '{']).filter(|_| !is_comment) {
            let Some(arguments) = statement.trim_start().strip_prefix("gem") else { continue };
            let mut arguments = arguments.trim_start_matches([' ', '\t', '(']).chars();
            let Some(quote @ ('"' | '\'')) = arguments.next() else { continue };
            match arguments.as_str().split_once(quote) {
                Some((name, _)) => names.push(name.to_owned()),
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
    Ok(names)
}

//! A Gradle build, in Groovy or Kotlin. It is a program, so this looks for the usual ways to name a dependency in it.

use domain::phrase;

use crate::{Dependencies, Dependency, Fault};

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Word(&'a str),
    Text(&'a str),
    Number(&'a str),
}

pub fn read(text: &str) -> Dependencies {
    let tokens = tokens(text)?;
    Ok((1..=tokens.len()).filter_map(|end| ending(&tokens[..end])).collect())
}

/// What the last of `tokens` completes.
fn ending(tokens: &[Token<'_>]) -> Option<Dependency> {
    use Token::{Number, Text, Word};
    let name = match *tokens {
        [.., Word("exclude"), Word("group"), Text(_), Word(_), Text(_)] | [.., Word("exclude" | "force"), Text(_)] => {
            return None;
        }
        [ref before @ .., Text(_), Word("version"), Text(version)] if !matches!(before, [.., Word("version")]) => {
            return Some(Dependency::new(ending(&tokens[..=before.len()])?.name, version));
        }
        [.., Word("JavaLanguageVersion"), Word("of"), Number(version)]
        | [.., Word("jvmToolchain" | "sourceCompatibility"), Number(version) | Text(version)]
        | [.., Word("sourceCompatibility"), Word("JavaVersion"), Word("VERSION"), Number(version)] => {
            return Some(Dependency::java(&version.replace('_', ".")));
        }
        [.., Word("group"), Text(group), Word("name"), Text(name)] => format!("{group}:{name}"),
        [.., Word("name"), Text(name), Word("group"), Text(group)]
        | [.., Word("implementation" | "api" | "runtimeOnly" | "testImplementation"), Text(group), Text(name)] => {
            format!("{group}:{name}")
        }
        // A catalog's plugin, whose alias is all that a build shows of it.
        [.., Word("plugins"), Word("kotlin")] => "kotlin".to_owned(),
        [.., Word("id" | "plugin"), Text(plugin)] => plugin.to_owned(),
        [.., Word("kotlin"), Text(plugin)] => format!("org.jetbrains.kotlin.{plugin}"),
        [.., Text(text)] => return coordinates(text),
        _ => return None,
    };
    Some(Dependency::new(name, ""))
}

/// `group:artifact`, with or without `:version`.
fn coordinates(text: &str) -> Option<Dependency> {
    let is_name =
        |part: &&str| !part.is_empty() && part.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
    let mut parts = text.split([':', '@']);
    let name = format!("{}:{}", parts.next().filter(is_name)?, parts.next().filter(is_name)?);
    Some(Dependency::new(name, parts.next().unwrap_or_default()))
}

/// Its words, numbers and quoted texts, without comments and punctuation.
fn tokens(text: &str) -> Result<Vec<Token<'_>>, Fault> {
    let never_closed = |place: usize, opening: &str| Fault::at(text, place, phrase!(manifests.never_closed, opening));
    let mut tokens: Vec<Token<'_>> = Vec::new();
    let mut open_braces: Vec<usize> = Vec::new();
    let mut place = 0;
    while let Some(c) = text[place..].chars().next() {
        let rest = &text[place..];
        let long = [("/*", "*/"), ("\"\"\"", "\"\"\""), ("\'\'\'", "\'\'\'")]
            .into_iter()
            .find(|(start, _)| rest.starts_with(start));
        place += match (c, long) {
            (_, Some((start, end))) => {
                start.len() + rest[start.len()..].find(end).ok_or_else(|| never_closed(place, start))? + end.len()
            }
            ('/', _) if rest.starts_with("//") => rest.find('\n').unwrap_or(rest.len()),
            // Groovy's pattern between slashes, which may hold any bracket.
            ('/', _) if text[..place].trim_end().ends_with(['(', '~']) => {
                (quoted_length(&rest[1..], c) + 2).min(rest.len())
            }
            ('"' | '\'', _) => {
                let length = quoted_length(&rest[1..], c);
                tokens.push(Token::Text(&rest[1..1 + length]));
                (length + 2).min(rest.len())
            }
            ('\\', _) => 1 + rest[1..].chars().next().map_or(0, char::len_utf8),
            ('{', _) => {
                open_braces.push(place);
                1
            }
            ('}', _) => {
                open_braces.pop();
                1
            }
            _ if c.is_alphabetic() => {
                let length = rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len());
                tokens.push(Token::Word(&rest[..length]));
                length
            }
            // The project's own version, which would pass for that of a plugin before it.
            ('=', _)
                if tokens.last() == Some(&Token::Word("version"))
                    && !text[..place].trim_end().trim_end_matches("version").trim_end().ends_with(',') =>
            {
                tokens.pop();
                1
            }
            _ if c.is_ascii_digit() => {
                let length = rest.find(|c: char| !c.is_ascii_digit() && !"._".contains(c)).unwrap_or(rest.len());
                tokens.push(Token::Number(&rest[..length]));
                length
            }
            _ => c.len_utf8(),
        };
    }
    open_braces.pop().map_or(Ok(tokens), |place| Err(never_closed(place, "{")))
}

/// Up to the closing quote, or else the line's end. Quotes inside `${…}` do not count.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut previous = ' ';
    let mut is_in_code = false;
    let ends = |c: char| {
        is_in_code = (is_in_code && c != '}') || (previous == '$' && c == '{' && quote == '"');
        let is_end = c == '\n' || (c == quote && previous != '\\' && !is_in_code);
        previous = if previous == '\\' { ' ' } else { c };
        is_end
    };
    text.find(ends).unwrap_or(text.len())
}

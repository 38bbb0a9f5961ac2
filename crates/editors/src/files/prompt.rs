//! A prompt as a command that an editor offers after a slash.

use domain::editors::PromptStyle;

use super::{Entry, front::Front, toml_text};
use crate::front_matter::{self, yaml};

/// Beside a skill, it keeps Codex from calling that skill by itself.
pub const CODEX_POLICY: (&str, &str) = ("agents/openai.yaml", "policy:\n  allow_implicit_invocation: false\n");
pub const ONLY_FOR_PEOPLE: &str = "disable-model-invocation";
const ARGUMENTS: &str = "$ARGUMENTS";
const GEMINI_ARGUMENTS: &str = "{{args}}";
const JUNIE_ARGUMENTS: &str = "$prompt";
const JUNIE_KEY: &str = "allowPromptArgument";

/// What the editor cannot do of it is added to `lost`.
pub fn text(entry: &Entry, style: PromptStyle, lost: &mut Vec<String>) -> String {
    let front = Front::of(entry);
    let body = with_shell_commands(entry, &with_arguments(entry, style, lost), style, lost);
    name_foreign_forms(entry, style, lost);
    let described = |front: Front| front.with_description(&entry.description).without(JUNIE_KEY);
    match style {
        PromptStyle::Plain => body,
        PromptStyle::Copilot => {
            let line = format!("description: {}\n", yaml::quoted(&front.uncut(entry.summary())));
            front.with_lines("description", &line).above(&body)
        }
        PromptStyle::Claude if front.kept(ONLY_FOR_PEOPLE).is_none() => {
            described(front).with(ONLY_FOR_PEOPLE, true).above(&body)
        }
        PromptStyle::Junie if body.contains(JUNIE_ARGUMENTS) => described(front).with(JUNIE_KEY, true).above(&body),
        PromptStyle::Command | PromptStyle::Claude | PromptStyle::OpenCode | PromptStyle::Junie => {
            described(front).above(&body)
        }
        PromptStyle::Gemini => {
            let fields = front_matter::to_object(&described(front).without("prompt").into_lines());
            toml_text::of(fields.into_iter().chain([("prompt".to_owned(), body.into())]))
        }
        PromptStyle::Skill => Front::of_skill(entry).with(ONLY_FOR_PEOPLE, true).above(&body),
        // The Agent Skills specification allows none of a command's keys.
        PromptStyle::CodexSkill => {
            let description = front.uncut(entry.summary());
            Front::keeping("").with("name", entry.plain_name()).with("description", description).above(&body)
        }
    }
}

/// What one editor fills in or runs, and another would show as text, or the other way round.
fn name_foreign_forms(entry: &Entry, style: PromptStyle, lost: &mut Vec<String>) {
    let Some(written_for) = entry.written_for() else { return };
    let has = |signs: &[&str]| signs.iter().any(|sign| entry.body.contains(sign));
    let runs_backticks = matches!(style, PromptStyle::Claude | PromptStyle::OpenCode);
    let is_geminis = style == PromptStyle::Gemini;
    let forms = [
        (
            written_for == "copilot"
                && style != PromptStyle::Copilot
                && has(&["${input:", "${selection", "${file", "${workspace"]),
            "Copilot's variables, which stay text",
        ),
        (written_for == "gemini" && !is_geminis && has(&["@{"]), "the files of @{…}, which are only mentioned"),
        (
            written_for != "gemini" && is_geminis && has(&["!{", "@{"]),
            "that !{…} or @{…} is only text, since Gemini acts on it",
        ),
        (
            !["claude", "opencode"].contains(&written_for) && runs_backticks && has(&["!`"]),
            "that !`…` is only text, since it is run there",
        ),
    ];
    lost.extend(forms.iter().filter(|(is_there, _)| *is_there).map(|(_, what)| (*what).to_owned()));
}

fn with_arguments(entry: &Entry, style: PromptStyle, lost: &mut Vec<String>) -> String {
    let own = match style {
        PromptStyle::Command | PromptStyle::Claude | PromptStyle::OpenCode => Some(ARGUMENTS),
        PromptStyle::Gemini => Some(GEMINI_ARGUMENTS),
        PromptStyle::Junie => Some(JUNIE_ARGUMENTS),
        PromptStyle::Plain | PromptStyle::Copilot | PromptStyle::Skill | PromptStyle::CodexSkill => None,
    };
    let written_for = entry.details.origin.editor.as_str();
    let mut body = entry.body.clone();
    // A text with no editor of its own is left alone if it has this editor's form already.
    if let Some(own) = own.filter(|own| !body.contains(own) || entry.written_for().is_some()) {
        let foreign =
            [ARGUMENTS, GEMINI_ARGUMENTS].into_iter().chain((written_for == "junie").then_some(JUNIE_ARGUMENTS));
        body = foreign.fold(body, |body, foreign| body.replace(foreign, own));
    }

    let is_numbered = |dollar: &usize| {
        entry.body[dollar + 1..].starts_with(|c: char| c.is_ascii_digit()) && !entry.body[..*dollar].ends_with('\\')
    };
    if !entry.body.match_indices('$').any(|(dollar, _)| is_numbered(&dollar)) {
        return body;
    }
    let are_arguments =
        ["claude", "opencode"].contains(&written_for) || Front::of(entry).kept("argument-hint").is_some();
    match (style, are_arguments) {
        (PromptStyle::Claude, false) => return with_dollars_escaped(&body),
        (PromptStyle::Claude, true) if written_for != "opencode" => {}
        (PromptStyle::OpenCode, true) if written_for != "claude" => {}
        (PromptStyle::Claude | PromptStyle::OpenCode, true) => {
            lost.push("its numbered arguments, which start at $0 in Claude Code and at $1 in OpenCode".to_owned())
        }
        (PromptStyle::OpenCode, false) => lost.push("a $ before a digit, which is taken for an argument".to_owned()),
        (_, true) => lost.push("its numbered arguments, such as $1".to_owned()),
        (_, false) => {}
    }
    body
}

/// Claude Code would put an argument in place of the `$1` in `WHERE id = $1`.
fn with_dollars_escaped(body: &str) -> String {
    let mut pieces = body.split('$');
    let mut escaped = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let needs_escape = piece.starts_with(|c: char| c.is_ascii_digit()) && !escaped.ends_with('\\');
        escaped.extend([if needs_escape { "\\$" } else { "$" }, piece]);
    }
    escaped
}

/// An editor runs these, and puts in what they print. Only one that an editor would have run is made runnable.
fn with_shell_commands(entry: &Entry, body: &str, style: PromptStyle, lost: &mut Vec<String>) -> String {
    const BACKTICKS: [&str; 2] = ["!`", "`"];
    const BRACES: [&str; 2] = ["!{", "}"];
    let written_for = entry.details.origin.editor.as_str();
    let [open, close] = if written_for == "gemini" { BRACES } else { BACKTICKS };
    let own = match style {
        PromptStyle::Claude | PromptStyle::OpenCode => Some(BACKTICKS),
        PromptStyle::Gemini if ["claude", "opencode", "gemini"].contains(&written_for) => Some(BRACES),
        _ => None,
    };
    if own == Some([open, close]) {
        return body.to_owned();
    }
    let (mut respelled, mut rest) = (String::new(), body);
    while let Some((before, after)) = rest.split_once(open) {
        respelled.push_str(before);
        let starts_word = open == BRACES[0] || respelled.chars().next_back().is_none_or(char::is_whitespace);
        let found = after.split_once(close).filter(|_| starts_word);
        let is_simple = |command: &str| !command.contains(['`', '{', '}', '\n']);
        match (found, own) {
            (Some((command, after)), Some([open, close])) if is_simple(command) => {
                respelled.extend([open, command, close]);
                rest = after;
            }
            _ => {
                lost.extend(found.map(|_| "a shell command, which stays text".to_owned()));
                respelled.push_str(open);
                rest = after;
            }
        }
    }
    respelled + rest
}

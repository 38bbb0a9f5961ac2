//! Looks through texts for hidden characters and secrets.

use domain::{Language, Phrase, clutter, field_label, hidden, phrase, weigh_fields};
use serde::{Deserialize, Serialize};

use super::{
    Warning, WarningCode,
    secrets::{self, Secret},
};
use crate::library::model::content::Content;

pub const MOST_WARNINGS: usize = 20;
/// An import puts it into the front matter of what another tool kept private, where it lasts through every export.
pub const PRIVATE_KEY: &str = "private_in";
const SHOWN_CHARS: usize = 80;

/// The first of each kind in one text, with its line.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Findings {
    /// With the mark that stands in for them.
    hidden: Option<(usize, String)>,
    /// With a token's issuer and prefix, or nothing for a private key.
    secret: Option<(usize, Option<(String, String)>)>,
}

weigh_fields!(Findings { hidden, secret });

impl Findings {
    pub(super) fn in_text(text: &str) -> Self {
        let line = |place: usize| text[..place].matches('\n').count() + 1;
        let mark = |run: &str| hidden::mark(run.char_indices().nth(SHOWN_CHARS).map_or(run, |(end, _)| &run[..end]));
        let token = |secret: Secret| match secret {
            Secret::PrivateKey => None,
            Secret::Token { issuer, prefix } => Some((issuer.to_owned(), prefix.to_owned())),
        };
        Self {
            hidden: hidden::runs(text).next().map(|run| (line(run.start), mark(&text[run]))),
            secret: secrets::find(text).map(|(start, secret)| (line(start), token(secret))),
        }
    }

    /// A picture or an archive holds any bytes by chance, so only text is looked at.
    pub fn in_file(content: &[u8]) -> Self {
        if content.contains(&0) { Self::default() } else { Self::in_text(&String::from_utf8_lossy(content)) }
    }

    /// `place` names the field or the file. No message repeats a secret.
    pub fn warnings(&self, place: &Phrase) -> impl Iterator<Item = Warning> + use<> {
        let hidden = self.hidden.as_ref().map(|(line, mark)| Warning {
            code: WarningCode::HiddenCharacters,
            message: phrase!(warnings.hidden, place, line, mark),
        });
        let secret = self.secret.as_ref().map(|(line, token)| Warning {
            code: WarningCode::Secret,
            message: match token {
                Some((issuer, prefix)) => phrase!(warnings.token, place, line, issuer, prefix),
                None => phrase!(warnings.private_key, place, line),
            },
        });
        hidden.into_iter().chain(secret)
    }
}

pub(super) fn body_name(language: Language) -> Phrase {
    field_label(&format!("markdown_body_{language}"))
}

/// In all of a version but the content of a skill's files.
pub fn in_text_fields(content: &Content) -> Vec<Warning> {
    let Content { texts, variables, details, config } = content;
    let mut warnings: Vec<Warning> = Vec::new();
    let mut scan = |place: Phrase, text: &str| warnings.extend(Findings::in_text(text).warnings(&place));
    for (language, text) in texts.iter() {
        scan(field_label(&format!("title_{language}")), &text.title);
        scan(field_label(&format!("description_{language}")), &text.description);
        scan(body_name(language), &text.body);
    }
    scan(phrase!(editor.front_matter), &details.front_matter);
    scan(phrase!(rule.globs), &details.globs.join(" "));
    scan(phrase!(editor.name), &details.name);
    scan(phrase!(subagent.tools), &details.tools.join(" "));
    scan(phrase!(subagent.model), &details.model);
    scan(phrase!(chat.config), &config.readable());
    let settings = variables.iter().flat_map(|setting| {
        [&setting.description, &setting.default].into_iter().chain(&setting.choices).map(String::as_str)
    });
    scan(phrase!(editor.variables), &settings.collect::<Vec<&str>>().join(" "));
    scan(phrase!(skill.files), &details.files.iter().map(|file| file.path.as_str()).collect::<Vec<&str>>().join(" "));
    // It repeats the fields, so only where they have nothing can it tell of more, such as a comment.
    if warnings.is_empty()
        && details.origin.is_known()
        && let Some(origin) = content.entry().current_origin()
    {
        let pointers = origin.pointers.iter().map(|(_, text)| text.trim_start_matches('\u{feff}'));
        let text: Vec<&str> = [origin.front.as_str()].into_iter().chain(pointers).collect();
        warnings.extend(Findings::in_text(&text.join("\n")).warnings(&origin.path.as_str().into()));
    }
    let private = details.files.iter().filter(|file| file.path.split('/').any(clutter::is_private));
    warnings.extend(
        private.take(MOST_WARNINGS).map(|file| Warning {
            code: WarningCode::Secret,
            message: phrase!(warnings.private_file, path = file.path),
        }),
    );
    if details.front_matter.lines().any(|line| line.split_once(':').is_some_and(|(key, _)| key == PRIVATE_KEY)) {
        warnings.push(Warning { code: WarningCode::Secret, message: phrase!(warnings.was_private, key = PRIVATE_KEY) });
    }
    warnings
}

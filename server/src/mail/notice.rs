//! The mails about suggestions. They are plain text, and no user's text is in a header.

use std::collections::BTreeMap;

use anyhow::Result;
use app::paths;
use domain::{Locale, SuggestionStatus, phrase};
use lettre::{
    Message,
    message::{Mailbox, SinglePart},
};
use service::suggestions::{News, Notice, Suggestion, Waiting};

use super::message::addressed;

pub fn message(from: &Mailbox, notice: &Notice, origin: &str) -> Result<Message> {
    let language = notice.language;
    let (subject, text) = match &notice.news {
        News::Digest(waiting) => (phrase!(mail.digest_subject).get(language), digest(waiting, language, origin)),
        News::Decision { organization_slug, suggestion } => {
            let (subject, lead) = decision(suggestion, language);
            (subject, format!("{lead}\n\n{origin}{}", paths::in_org(paths::SUGGESTIONS, organization_slug)))
        }
    };
    let footer = phrase!(mail.turn_off, link = format!("{origin}{}", paths::SETTINGS)).get(language);
    Ok(addressed(from, &notice.email, subject)?.singlepart(SinglePart::plain(format!("{text}\n\n{footer}\n")))?)
}

fn digest(waiting: &[Waiting], language: Locale, origin: &str) -> String {
    let mut titles: BTreeMap<(&str, &str), String> = BTreeMap::new();
    for one in waiting {
        *titles.entry((&one.organization_name, &one.organization_slug)).or_default() += &format!("- {}\n", one.title);
    }
    let section = |((organization, slug), list): ((&str, &str), String)| {
        let lead = phrase!(mail.digest_lead, organization).get(language);
        format!("{lead}\n{origin}{}\n\n{}", paths::in_org(paths::REVIEW, slug), list.trim_end())
    };
    titles.into_iter().map(section).collect::<Vec<String>>().join("\n\n")
}

fn decision(suggestion: &Suggestion, language: Locale) -> (String, String) {
    let Suggestion { title, reason, .. } = suggestion;
    let (subject, lead) = match suggestion.status {
        SuggestionStatus::Accepted => (phrase!(mail.accepted_subject), phrase!(mail.accepted_lead, title)),
        _ => (phrase!(mail.declined_subject), phrase!(mail.declined_lead, title, reason)),
    };
    (subject.get(language), lead.get(language))
}

//! A program fetches a prompt, changes a field and sends it all back. What it got in place of the stored text, resolved
//! or as messages beside a body, must not replace that text.

use std::collections::BTreeSet;

use domain::{
    Error, Language, PromptKind, PromptText, Result,
    chat::{self, Message},
    phrase, text,
};

use super::{
    Audience, PromptInput,
    content::Content,
    includes::{self, Resolver},
    receipt::{self, hash},
    record::PromptRecord,
    versions,
};
use crate::db::Conn;

/// A body that the program may have got, and the stored one that it stands for.
struct Known {
    language: Language,
    hash: String,
    stored: String,
}

/// The same input with each body as it is to be stored, and no messages.
pub(super) async fn as_stored(
    tx: &mut Conn,
    input: &PromptInput,
    before: Option<(&PromptRecord, &Content)>,
) -> Result<PromptInput> {
    let mut input = input.clone();
    let messages = std::mem::take(&mut input.messages);
    if messages.iter().flatten().any(|list| !list.is_empty())
        && *input.details.kind.get_or_insert(PromptKind::Chat) != PromptKind::Chat
    {
        return Err(Error::invalid("messages_en", phrase!(errors.only_for_kind, kind = PromptKind::Chat)));
    }
    let is_chat = input.details.kind.or(before.map(|(_, latest)| latest.details.kind)) == Some(PromptKind::Chat);
    let known = match before.filter(|_| !input.is_as_stored) {
        Some((record, _)) => known_bodies(tx, record, input.resolved_from.as_deref()).await?,
        None => Vec::new(),
    };
    let texts = [(Language::En, &mut input.en), (Language::Pl, &mut input.pl)];
    for ((language, text), messages) in texts.into_iter().zip(messages) {
        let stored_for = |body: &String| {
            let hash = hash(body);
            known
                .iter()
                .find(|known| known.language == language && known.hash == hash)
                .map(|known| known.stored.clone())
        };
        // No Polish messages beside a Polish body is how a translation is added to what was fetched.
        let says_nothing = |list: &Vec<Message>| {
            list.is_empty() && text.body.as_ref().is_some_and(|body| !body.is_empty() && stored_for(body).is_none())
        };
        let messages = messages.filter(|list| is_chat && !says_nothing(list));
        let given: Vec<String> =
            messages.map(|list| written(language, list)).transpose()?.into_iter().chain(text.body.take()).collect();
        let changed = given.iter().find(|body| stored_for(body).is_none()).cloned();
        text.body = changed.or_else(|| given.first().and_then(stored_for));
    }
    Ok(input)
}

pub(crate) fn written(language: Language, mut messages: Vec<Message>) -> Result<String> {
    let field = format!("messages_{language}");
    chat::check(&field, &messages)?;
    for message in &mut messages {
        if let Message::Said { content, .. } = message {
            *content = text::body(&field, content)?;
        }
    }
    let body = text::body(&field, &chat::write(&messages))?;
    if language == Language::En { text::required(&field, body) } else { Ok(body) }
}

async fn known_bodies(tx: &mut Conn, record: &PromptRecord, given: Option<&str>) -> Result<Vec<Known>> {
    let (fetched, fetched_hashes) = receipt::read(given.unwrap_or_default());
    let served = [Some(record.latest_version), record.live_version, record.trial_version, fetched];
    let mut known: Vec<Known> = Vec::new();
    for version in served.into_iter().flatten().collect::<BTreeSet<i64>>().into_iter().rev() {
        let stored = match versions::content(tx, record.id, version).await {
            Err(Error::NotFound(_)) => continue,
            stored => stored?,
        };
        let mut forms = vec![stored.texts.clone()];
        if stored.details.kind == PromptKind::Chat {
            forms.push(
                stored.texts.clone().map(|text| PromptText { body: chat::write(&chat::read(&text.body)), ..text }),
            );
        }
        for audience in
            [Audience::Members, Audience::Admins].into_iter().filter(|_| includes::are_mentioned(&stored.texts))
        {
            forms.push(Resolver::new(tx, audience).stored((record.id, version), stored.clone()).await?.texts);
        }
        for (place, (language, text)) in stored.texts.iter().enumerate() {
            let as_fetched =
                fetched_hashes.get(place).filter(|_| fetched == Some(version)).map(|hash| (*hash).to_owned());
            let hashes = forms.iter().map(|form| hash(&form.get(language).body)).chain(as_fetched);
            known.extend(hashes.map(|hash| Known { language, hash, stored: text.body.clone() }));
        }
    }
    Ok(known)
}

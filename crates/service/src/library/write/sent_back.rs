//! A program fetches a prompt, changes a field and sends it all back. What it got in place of the stored text, resolved
//! or as messages beside a body, must not replace that text.

use std::collections::BTreeSet;

use domain::{
    Error, Language, PromptKind, Result,
    chat::{self, Message},
    phrase, text,
};
use store::Conn;

use crate::library::{
    Audience, PromptInput,
    includes::fetched::Fetched,
    model::{content::Content, row::PromptRow, versions},
};

/// Gives `input` with each body as it is to be stored, and no messages.
pub(super) async fn as_stored(
    tx: &mut Conn,
    input: &PromptInput,
    before: Option<(&PromptRow, &Content)>,
) -> Result<PromptInput> {
    let mut input = input.clone();
    let messages = std::mem::take(&mut input.messages);
    if messages.iter().flatten().any(|list| !list.is_empty())
        && !input.details.kind.get_or_insert(PromptKind::Chat).has_messages()
    {
        return Err(Error::invalid("messages_en", phrase!(errors.only_for_kind, kind = PromptKind::Chat)));
    }
    let is_chat =
        input.details.kind.or(before.map(|(_, latest)| latest.details.kind)).is_some_and(PromptKind::has_messages);
    let fetched = match before.filter(|_| !input.is_as_stored) {
        Some((row, _)) => fetched_bodies(tx, row, input.resolved_from.as_deref()).await?,
        None => Fetched::default(),
    };
    let texts = [(Language::En, &mut input.en), (Language::Pl, &mut input.pl)];
    for ((language, text), messages) in texts.into_iter().zip(messages) {
        let stored_for = |body: &String| fetched.stored_body(language, body).map(str::to_owned);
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

async fn fetched_bodies(tx: &mut Conn, row: &PromptRow, receipt: Option<&str>) -> Result<Fetched> {
    let mut fetched = Fetched::new(receipt);
    let served = [Some(row.latest_version), row.live_version, row.trial_version, fetched.version];
    for version in served.into_iter().flatten().collect::<BTreeSet<i64>>().into_iter().rev() {
        match versions::content(tx, row.id, version).await {
            Err(Error::NotFound(_)) => {}
            stored => fetched.add(tx, (row.id, version), &stored?, &[Audience::Members, Audience::Admins]).await?,
        }
    }
    Ok(fetched)
}

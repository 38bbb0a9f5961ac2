//! Tells whether a body that a program sends back was edited, or is only what it fetched.
//!
//! A fetch gives a body with its includes resolved, and a chat also as messages. Saving that would replace the stored
//! text. So a resolved prompt comes with a receipt, `resolved_from`: its version, and the hash of each body. By that it is
//! known even after one of its parts has changed.

use domain::{
    Language, PromptText, Result, Translated, chat,
    include::{self, Mention},
    limits,
};
use store::Conn;

use super::{Resolver, VersionId, are_mentioned, binding};
use crate::{
    base::secret,
    library::{Audience, model::content::Content},
};

const HASH_CHARS: usize = 16;

pub fn receipt(version: i64, resolved: &Translated<PromptText>) -> String {
    resolved.iter().fold(version.to_string(), |receipt, (_, text)| format!("{receipt}.{}", hash(&text.body)))
}

pub fn hash(body: &str) -> String {
    secret::hash(body).chars().take(HASH_CHARS).collect()
}

/// The bodies that a caller may have fetched.
#[derive(Default)]
pub struct Fetched {
    /// The version that their receipt names.
    pub version: Option<i64>,
    /// The hashes in their receipt, English first.
    receipt: Vec<String>,
    known: Vec<Known>,
}

/// The hashes of every form in which one stored body is served.
struct Known {
    language: Language,
    hashes: Vec<String>,
    stored: String,
}

impl Fetched {
    pub fn new(receipt: Option<&str>) -> Self {
        let mut parts = receipt.unwrap_or_default().split('.');
        let version = parts.next().and_then(|version| version.parse().ok());
        Self { version, receipt: parts.map(str::to_owned).collect(), known: Vec::new() }
    }

    /// Adds a version that the caller can read, as each of `audiences` gets it. Of two that match, the first counts.
    pub async fn add(
        &mut self,
        conn: &mut Conn,
        id: VersionId,
        stored: &Content,
        audiences: &[Audience],
    ) -> Result<()> {
        let mut forms = vec![stored.texts.clone()];
        if stored.details.kind.has_messages() {
            forms.push(
                stored.texts.clone().map(|text| PromptText { body: chat::write(&chat::read(&text.body)), ..text }),
            );
        }
        for audience in audiences.iter().filter(|_| are_mentioned(&stored.texts)) {
            forms.push(Resolver::new(conn, *audience).stored(id, stored.clone()).await?.texts);
        }
        for (language, text) in stored.texts.iter() {
            let in_receipt = self.hash_in_receipt(language).filter(|_| self.version == Some(id.1)).cloned();
            let hashes = forms.iter().map(|form| hash(&form.get(language).body)).chain(in_receipt).collect();
            self.known.push(Known { language, hashes, stored: text.body.clone() });
        }
        Ok(())
    }

    /// The stored body that `body` is a form of. There is none if `body` was edited.
    pub fn stored_body(&self, language: Language, body: &str) -> Option<&str> {
        let hash = hash(body);
        let known = self.known.iter().find(|known| known.language == language && known.hashes.contains(&hash));
        known.map(|known| known.stored.as_str())
    }

    /// Whether the caller's receipt says that they have not edited `body`, even if its version was never added.
    pub fn is_in_receipt(&self, language: Language, body: &str) -> bool {
        self.hash_in_receipt(language) == Some(&hash(body))
    }

    pub fn is_unedited(&self, language: Language, body: &str) -> bool {
        self.is_in_receipt(language, body) || self.stored_body(language, body).is_some()
    }

    fn hash_in_receipt(&self, language: Language) -> Option<&String> {
        self.receipt.get(language.pick(0, 1))
    }
}

/// `edited` was written over the resolved form of `stored`. This puts each include back whose text was left alone.
pub async fn restore_includes(
    conn: &mut Conn,
    id: VersionId,
    language: Language,
    stored: &str,
    edited: &str,
) -> Result<String> {
    let bindings = binding::of(conn, id).await?;
    let mut resolver = Resolver::new(conn, Audience::Members);
    let (mut restored, mut rest, mut stored_to) = (String::new(), edited, 0);
    for Mention { range, .. } in include::mentions(stored).take(limits::INCLUDED_PROMPTS) {
        let mention = &stored[range.clone()];
        let part = resolver.one_include(mention, language, &bindings).await?;
        // The includer may say the same words itself.
        let said_before = stored[stored_to..range.start].matches(&part).count();
        let found = rest.match_indices(&part).nth(said_before).filter(|_| !edited.contains(mention));
        if let Some((start, _)) = found {
            restored.extend([&rest[..start], mention]);
            (rest, stored_to) = (&rest[start + part.len()..], range.end);
        }
    }
    Ok(restored + rest)
}

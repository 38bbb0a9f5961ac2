//! Suggestions that come from files. Each remembers them, so that a second push makes no second suggestion, and a pull
//! can tell an edit that the library now has.

use std::collections::BTreeSet;

use domain::{
    Error, PromptId, Result, SuggestionId, SuggestionStatus,
    client::{AcceptedFile, PushedFile},
    limits, phrase, serde_as_word,
};
use store::{Conn, Sql, sql};
use strum::{Display, IntoStaticStr, VariantArray};

use super::{Fields, Suggestion, SuggestionInput, details, find, texts};
use crate::{Member, base::secret, library::model::versions};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum PushOutcome {
    Created,
    Updated,
    /// The same was sent before. That suggestion may have been decided since.
    Unchanged,
}

serde_as_word!(PushOutcome);

impl Member {
    pub(crate) async fn suggest_from_files(
        &self,
        mut input: SuggestionInput,
        file: &PushedFile,
    ) -> Result<(Suggestion, PushOutcome)> {
        let (source, hashes) = (secret::hash(&file.source), checked(&file.hashes)?);
        let (mut tx, author) = self.begin_as_author().await?;
        let last =
            "SELECT s.id FROM suggestions s WHERE s.user_id = $1 AND s.organization_id = $2 AND s.status <> 'withdrawn'
                    AND EXISTS (SELECT 1 FROM suggestion_files f WHERE f.suggestion_id = s.id AND f.source = $3)
                    ORDER BY s.created_at DESC, s.id DESC LIMIT 1";
        let last = match sql!(last, author, self.org_id(), source).optional::<SuggestionId>(&mut tx).await? {
            Some(id) => Some(find(&mut tx, self.own(), &id.into()).await?),
            None => None,
        };
        if let Some(last) = last.as_ref().filter(|last| stands_for(last, &input)) {
            let known =
                sql!("SELECT hash FROM suggestion_files WHERE suggestion_id = $1 AND source = $2", last.id, source);
            if BTreeSet::from_iter(known.all::<String>(&mut tx).await?) == hashes {
                return Ok((last.clone(), PushOutcome::Unchanged));
            }
        }
        if let Some(last) = last.as_ref().filter(|last| last.base_version == input.base_version) {
            input.base_version = version_accepted_as_sent(&mut tx, last).await?.or(input.base_version);
        }
        let (suggestion, outcome) = match last.filter(|last| last.status == SuggestionStatus::Open) {
            Some(open) => {
                sql!("DELETE FROM suggestion_files WHERE suggestion_id = $1", open.id).execute(&mut tx).await?;
                let is_unnamed =
                    |field: &str| file.unnamed_files.iter().any(|path| details::file_path(field) == Some(path));
                let kept = open.details.clone().into_iter().filter(|(field, _)| is_unnamed(field));
                input.details.get_or_insert_default().extend(kept);
                let emptied = Suggestion { texts: Fields::new(), prompt_id: None, base_version: None, ..open };
                (self.write_suggestion(&mut tx, emptied, input.prompt.clone(), &input).await?, PushOutcome::Updated)
            }
            None => self.add_unless_repeated(&mut tx, &input).await?,
        };
        for hash in hashes {
            let insert =
                "INSERT INTO suggestion_files (suggestion_id, source, hash) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING";
            sql!(insert, suggestion.id, source, hash).execute(&mut tx).await?;
        }
        tx.commit().await.map(|()| (suggestion, outcome))
    }

    /// One edit may be made in the files of two editors, or of two repositories.
    async fn add_unless_repeated(&self, tx: &mut Conn, input: &SuggestionInput) -> Result<(Suggestion, PushOutcome)> {
        let new = self.add_suggestion(tx, input).await?;
        let same = "SELECT other.id FROM suggestions new JOIN suggestions other ON other.user_id = new.user_id
                        AND other.prompt_id = new.prompt_id AND other.base_version = new.base_version
                    WHERE new.id = $1 AND other.id <> $1 AND other.status = 'open'
                        AND other.texts = new.texts AND other.details = new.details LIMIT 1";
        let Some(same) = sql!(same, new.id).optional::<SuggestionId>(tx).await? else {
            return self.announce(tx, &new).await.map(|()| (new, PushOutcome::Created));
        };
        sql!("DELETE FROM suggestions WHERE id = $1", new.id).execute(tx).await?;
        Ok((find(tx, self.own(), &same.into()).await?, PushOutcome::Unchanged))
    }

    /// It answers for anyone's suggestions, since an edit may be committed and reach others. Only someone who has the
    /// file knows its hash.
    pub async fn accepted_files(&self, hashes: &[String]) -> Result<Vec<AcceptedFile>> {
        let hashes = Vec::from_iter(checked(hashes)?);
        let select = "SELECT f.hash, s.prompt_id, max(s.accepted_version) FROM suggestion_files f
                      JOIN suggestions s ON s.id = f.suggestion_id JOIN prompts p ON p.id = s.prompt_id
                      WHERE s.organization_id = $1 AND s.status = 'accepted' AND p.live_version >= s.accepted_version AND";
        let select =
            sql!(select, self.org_id()).then(Sql::one_of("f.hash", &hashes)).then(sql!("GROUP BY f.hash, s.prompt_id"));
        let rows: Vec<(String, PromptId, i64)> = select.all(&mut self.service.db.read_as_system().await?).await?;
        Ok(rows.into_iter().map(|(hash, prompt_id, version)| AcceptedFile { hash, prompt_id, version }).collect())
    }
}

/// The version that `last` became, if it was published with nobody else's changes. A file that was edited again, and not
/// pulled since, already holds that version's text, so the new suggestion is based on it.
async fn version_accepted_as_sent(tx: &mut Conn, last: &Suggestion) -> Result<Option<i64>> {
    let (Some(prompt), Some(base)) = (last.prompt_id, last.base_version) else { return Ok(None) };
    let next = base + 1;
    if last.accepted_version != Some(next) || !versions::was_live(tx, prompt, next).await? {
        return Ok(None);
    }
    let as_sent = texts::over(&last.texts, &versions::content(tx, prompt, base).await?.texts)?;
    Ok((as_sent == versions::content(tx, prompt, next).await?.texts).then_some(next))
}

/// Whether `last` still answers a push of the same files.
fn stands_for(last: &Suggestion, input: &SuggestionInput) -> bool {
    let has_same_note = input.note.as_deref().is_none_or(|note| note.trim() == last.note);
    match last.status {
        SuggestionStatus::Open | SuggestionStatus::Declined => has_same_note,
        SuggestionStatus::Accepted => input.base_version < last.accepted_version,
        SuggestionStatus::Withdrawn => false,
    }
}

fn checked(hashes: &[String]) -> Result<BTreeSet<String>> {
    let is_hash = |hash: &String| hash.len() <= 64 && hash.bytes().all(|byte| byte.is_ascii_hexdigit());
    if hashes.len() > limits::FILE_HASHES {
        return Err(Error::invalid("hashes", phrase!(errors.too_many_items, most = limits::FILE_HASHES)));
    }
    match hashes.iter().all(is_hash) {
        true => Ok(hashes.iter().cloned().collect()),
        false => Err(Error::invalid("hashes", "Send up to 64 hexadecimal digits for each.")),
    }
}

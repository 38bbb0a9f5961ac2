//! Finds the prompt that a new text nearly repeats.

use std::sync::Arc;

use domain::{PromptId, Result};
use search::Wording;
use store::{Conn, dialect, row, sql};

use super::{Fault, in_turn, library::Library};
use crate::{Admin, library::Audience};

/// More than the words that are compared can take up.
const COMPARED_CHARS: i64 = 200_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Lookalike {
    pub slug: String,
    pub title: String,
}

row! {
    struct Candidate {
        slug: String,
        title: String,
        body: String,
    }
}

/// The library as it was when the comparing began.
pub struct Lookalikes<'a> {
    admin: &'a Admin,
    library: Arc<Library>,
}

impl Admin {
    /// The prompt, of any status, whose latest body in either language is most like `body`, if it is nearly the same.
    pub async fn lookalike(&self, body: &str) -> Result<Option<Lookalike>> {
        let mut lookalikes = self.lookalikes().await?;
        lookalikes.of(&mut self.read().await?, body).await
    }

    pub(crate) async fn lookalikes(&self) -> Result<Lookalikes<'_>> {
        Ok(Lookalikes { admin: self, library: self.library(Audience::Admins).await? })
    }
}

impl Lookalikes<'_> {
    pub fn can_find_any(&self) -> bool {
        self.library.size() > 0
    }

    pub async fn of(&mut self, conn: &mut Conn, body: &str) -> Result<Option<Lookalike>> {
        if !self.can_find_any() {
            return Ok(None);
        }
        let (wording, prompts) = match self.candidates(body).await {
            Err(Fault::Index(cause)) => {
                self.library = self.admin.mended(Audience::Admins, self.library.clone(), &cause).await?;
                self.candidates(body).await?
            }
            found => found?,
        };
        let select = "SELECT p.slug, t.title, substr(t.body, 1, CAST($1 AS INTEGER)) AS body
                      FROM listings l JOIN prompts p ON p.id = l.prompt_id
                      JOIN prompt_texts t ON t.prompt_id = l.prompt_id AND t.version = l.version
                      WHERE l.is_latest = 1 AND";
        let select = sql!(select, COMPARED_CHARS)
            .then(sql!(dialect::organization_unindexed(conn.engine)))
            .then(sql!("= $1 AND", self.admin.org_id()))
            .then(dialect::is_listing_of(conn.engine, &prompts))
            .then(sql!("ORDER BY l.prompt_id DESC, t.language DESC"));
        let candidates: Vec<Candidate> = select.all(conn).await?;
        let compare = move || {
            let alike = |other: Candidate| Some((wording.likeness(&Wording::of(&other.body))?, other));
            Ok(candidates.into_iter().filter_map(alike).max_by(|one, other| one.0.total_cmp(&other.0)))
        };
        Ok(in_turn(compare).await?.map(|(_, Candidate { slug, title, .. })| Lookalike { slug, title }))
    }

    async fn candidates(&self, body: &str) -> Result<(Wording, Vec<PromptId>), Fault> {
        let body = body.to_owned();
        let find = move |library: &Library| {
            let wording = Wording::of(&body);
            let places = wording.candidates(&library.snapshot)?;
            Ok((wording, places.into_iter().map(|place| library.at(place).prompt).collect()))
        };
        self.library.read(find).await
    }
}

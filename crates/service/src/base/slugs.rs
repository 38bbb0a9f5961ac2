use domain::{Error, Phrase, Result, phrase, slug};
use sha2::{Digest, Sha256};
use store::{Conn, Sql, sql};

use super::{internal, secret};

/// Past this many namesakes a hashed suffix is used, so that a thousand of them do not take a thousand tries each.
const NUMBERED_TRIES: u32 = 20;

/// A kind of thing that has a slug.
#[derive(Clone, Copy)]
pub enum Slugged {
    Organization,
    Collection,
    Segment,
    Prompt,
}

impl Slugged {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Organization => "organization",
            Self::Collection => "collection",
            Self::Segment => "segment",
            Self::Prompt => "prompt",
        }
    }

    fn slug_is_taken(self, slug: &str) -> Phrase {
        match self {
            Self::Organization => phrase!(errors.organization_slug_taken, slug),
            Self::Collection => phrase!(errors.collection_slug_taken, slug),
            Self::Segment => phrase!(errors.segment_slug_taken, slug),
            Self::Prompt => phrase!(errors.prompt_slug_taken, slug),
        }
    }
}

/// A free slug among the rows that `scope` selects: the `chosen` one, or else one made from `title`.
pub async fn chosen_or_generated(
    tx: &mut Conn,
    scope: Sql,
    chosen: Option<String>,
    title: &str,
    kind: Slugged,
) -> Result<String> {
    if let Some(chosen) = chosen {
        if is_taken(tx, &scope, &chosen).await? {
            return Err(Error::conflict("slug", kind.slug_is_taken(&chosen)));
        }
        return Ok(chosen);
    }
    for candidate in candidates(slug::from_title(title, kind.as_str()), &secret::readable_code::<12>()?) {
        if !is_taken(tx, &scope, &candidate).await? {
            return Ok(candidate);
        }
    }
    Err(internal("every slug is taken"))
}

/// The slugs to try, from `base` on. The same `seed` gives the same ones.
pub fn candidates(base: String, seed: &str) -> impl Iterator<Item = String> + use<> {
    let seed = seed.to_owned();
    (1..u32::MAX).map(move |number| match number {
        1 => base.clone(),
        ..=NUMBERED_TRIES => format!("{base}-{number}"),
        _ => format!("{base}-{:.8x}", Sha256::digest(format!("{seed}{number}"))),
    })
}

async fn is_taken(tx: &mut Conn, scope: &Sql, slug: &str) -> Result<bool> {
    scope.clone().then(sql!("AND slug = $1", slug)).exists(tx).await
}

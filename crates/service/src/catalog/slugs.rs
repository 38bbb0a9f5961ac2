use domain::{Error, Result, slug};

use crate::{
    db::{Conn, Sql, sql},
    secret,
};

/// Past this many namesakes a random suffix is used, so that a thousand of them do not take a thousand tries each.
const NUMBERED_TRIES: u32 = 20;

/// A free slug among the rows that `scope` selects: the `chosen` one, or else one made from `title`.
pub async fn settle(tx: &mut Conn, scope: Sql, chosen: Option<String>, title: &str, kind: &str) -> Result<String> {
    if let Some(chosen) = chosen {
        if is_taken(tx, &scope, &chosen).await? {
            return Err(Error::conflict(
                "slug",
                format!("Another {kind} has the slug {chosen}. Choose a different one."),
            ));
        }
        return Ok(chosen);
    }
    let base = slug::from_title(title, kind);
    let (mut candidate, mut number) = (base.clone(), 1);
    while is_taken(tx, &scope, &candidate).await? {
        number += 1;
        candidate = match number {
            ..=NUMBERED_TRIES => format!("{base}-{number}"),
            _ => format!("{base}-{}", secret::readable_code::<6>()?.to_ascii_lowercase()),
        };
    }
    Ok(candidate)
}

async fn is_taken(tx: &mut Conn, scope: &Sql, slug: &str) -> Result<bool> {
    scope.clone().then(sql!("AND slug = $1", slug)).exists(tx).await
}

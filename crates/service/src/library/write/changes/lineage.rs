//! Stores the marks by which an import tells which side changed an aspect of a prompt.

use domain::{PromptId, Result};
use store::{Batched, Conn, Sql, sql, values};

use crate::{
    base::secret,
    library::{
        Aspect,
        model::lineage::{MARK_CHARS, MARKS_CHARS},
    },
};

/// Notes that `aspect` was changed here.
pub async fn mark(tx: &mut Conn, prompt: PromptId, aspect: &Aspect) -> Result<()> {
    mark_all(tx, sql!("id = $1", prompt), aspect).await
}

/// The same for every prompt that meets `condition`.
pub async fn mark_all(tx: &mut Conn, condition: Sql, aspect: &Aspect) -> Result<()> {
    let insert = sql!(
        "INSERT INTO prompt_lineage (prompt_id, aspect, marks) SELECT id, $1, $2 FROM prompts WHERE",
        aspect.key(),
        secret::readable_code::<MARK_CHARS>()?
    );
    let prepend = sql!(
        "ON CONFLICT (prompt_id, aspect) DO UPDATE
         SET marks = substr(excluded.marks || ' ' || prompt_lineage.marks, 1, CAST($1 AS INTEGER))",
        MARKS_CHARS as i64
    );
    insert.then(condition).then(prepend).execute(tx).await.map(drop)
}

/// Replaces the marks of each aspect, as with those that another library's export gave.
pub async fn adopt(tx: &mut Conn, aspects: &[(PromptId, &Aspect, &str)]) -> Result<()> {
    let mut rows = Vec::new();
    for &(prompt, aspect, marks) in aspects {
        if marks.is_empty() {
            let delete = "DELETE FROM prompt_lineage WHERE prompt_id = $1 AND aspect = $2";
            sql!(delete, prompt, aspect.key()).execute(tx).await?;
        } else {
            rows.push(values![prompt, aspect.key(), marks]);
        }
    }
    let upsert = Batched(
        "INSERT INTO prompt_lineage (prompt_id, aspect, marks)",
        "ON CONFLICT (prompt_id, aspect) DO UPDATE SET marks = excluded.marks",
    );
    upsert.rows(tx, rows).await
}

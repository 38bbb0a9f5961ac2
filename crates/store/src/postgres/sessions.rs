//! Finds a pooler that shares sessions between its clients.
//!
//! The row-security scope is a setting of the session, so one request would run with another's.

use sqlx::{AnyConnection, AssertSqlSafe, Connection, Executor, Row};

use crate::{OpenError, migrate};

/// A busy pooler may hand the same session back by chance, but hardly this often.
const ROUNDS: usize = 3;

/// Two connections each leave a mark, and each must go on finding its own.
///
/// The statements are not prepared, since such a pooler may fail on those with a puzzling error.
pub async fn require_own(url: &str) -> Result<(), OpenError> {
    let mut pair = [migrate::reach(url).await?, migrate::reach(url).await?];
    let marks = [uuid::Uuid::now_v7().to_string(), uuid::Uuid::now_v7().to_string()];
    for (connection, mark) in pair.iter_mut().zip(&marks) {
        connection.execute(AssertSqlSafe(format!("SET promptshelf.mark = '{mark}'"))).await?;
    }
    // Each asks twice running, or a pooler that takes two sessions in turn would pass.
    for index in [0, 0, 1, 1].repeat(ROUNDS) {
        if mark_of(&mut pair[index]).await?.as_ref() != Some(&marks[index]) {
            return Err(OpenError::SharedSessions);
        }
    }
    for connection in pair {
        connection.close().await?;
    }
    Ok(())
}

async fn mark_of(connection: &mut AnyConnection) -> sqlx::Result<Option<String>> {
    let rows = connection.fetch_all("SELECT current_setting('promptshelf.mark', true)").await?;
    rows.first().map_or(Ok(None), |row| row.try_get(0))
}

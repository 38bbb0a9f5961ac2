use domain::Error;

/// Why a database cannot be used. These are for the operator, so they do name their cause.
#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    #[error("DATABASE_URL must be sqlite://PATH or postgres://USER:PASSWORD@HOST/DATABASE")]
    BadUrl,
    #[error(
        "the database holds another program's table `{0}` and was left untouched. Set DATABASE_URL to an empty one"
    )]
    Foreign(String),
    #[error(
        "the database was written by a newer Promptshelf (migration {0}). Upgrade this program, or restore a backup"
    )]
    TooNew(i64),
    #[error("there is no database at {}. Run this in the server's folder, or set DATABASE_URL", .0.display())]
    Missing(std::path::PathBuf),
    #[error("the database holds no Promptshelf data. Check DATABASE_URL")]
    Empty,
    #[error("cannot open the database ({0}). Check DATABASE_URL")]
    Connect(String),
    #[error(
        "DATABASE_URL leads to a pooler that shares sessions between its clients, which would defeat row security. Put it in session mode, or connect to PostgreSQL itself"
    )]
    SharedSessions,
    #[error(
        "cannot migrate the database ({0}). If its disk has room and this user may change it, restore a backup into an empty database"
    )]
    Migrate(String),
}

impl From<sqlx::Error> for OpenError {
    fn from(cause: sqlx::Error) -> Self {
        Self::Connect(cause.to_string())
    }
}

/// Tells a database that is busy, full or away, which is worth a retry, from a fault of ours.
pub fn classify(cause: sqlx::Error) -> Error {
    let passing = match &cause {
        sqlx::Error::PoolTimedOut | sqlx::Error::PoolClosed | sqlx::Error::Io(_) => true,
        sqlx::Error::Database(error) => error.code().is_some_and(|code| is_passing(&code)),
        _ => false,
    };
    if !passing {
        return crate::internal(cause);
    }
    tracing::warn!(cause = ?cause.to_string(), "database unavailable");
    Error::Unavailable
}

fn is_passing(code: &str) -> bool {
    // Connection, rollback, resources, lock wait and shutdown.
    const POSTGRES_CLASSES: [&str; 5] = ["08", "40", "53", "55", "57"];
    // BUSY, LOCKED, IOERR, FULL and CANTOPEN, in the low byte of an extended code.
    const SQLITE_CODES: [u32; 5] = [5, 6, 10, 13, 14];
    match code.len() {
        5 => POSTGRES_CLASSES.iter().any(|class| code.starts_with(class)),
        _ => code.parse::<u32>().is_ok_and(|code| SQLITE_CODES.contains(&(code & 0xff))),
    }
}

//! Finding an account by its address.

use domain::{Email, Error, Result, UserId};
use store::{Conn, sql};

pub(crate) async fn find_user(conn: &mut Conn, email: &Email) -> Result<Option<UserId>> {
    sql!("SELECT id FROM users WHERE email = $1", email).optional(conn).await
}

/// For the operator, who may be told that an address has no account.
pub(crate) async fn require_user(conn: &mut Conn, email: &Email) -> Result<UserId> {
    let missing = || Error::not_found(format!("{email} has no account. Make one with: promptshelf user add {email}"));
    find_user(conn, email).await?.ok_or_else(missing)
}

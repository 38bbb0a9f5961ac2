//! The codes that a new account needs in beta mode.

use std::net::IpAddr;

use domain::{BetaCodeId, Email, Error, Result, Timestamp, UserId, limits, phrase, text};
use store::{
    Conn,
    paging::{Key, List, Page, PageRequest},
    row, sql,
};

use crate::{
    Operator, Owner, Service, User,
    base::{new_id, now, rate_limits::FAILED_CHECKS, secret},
};

const CODE_CHARS: usize = 10;
const COLUMNS: &str = "*, (SELECT email FROM users WHERE users.id = created_by) AS creator";

row! {
    #[derive(Clone, Debug)]
    pub struct BetaCode {
        pub id: BetaCodeId,
        pub code: String,
        pub description: String,
        pub max_uses: i64,
        pub uses: i64,
        pub is_active: bool,
        /// Absent when the operator made it, or the account is gone.
        pub created_by: Option<UserId>,
        pub creator: Option<Email>,
        pub created_at: Timestamp,
    }
}

impl Service {
    /// Past the limit even a right code is refused, or guessing could go on.
    pub async fn check_beta_code(&self, code: &str, from: IpAddr) -> Result<()> {
        let failures = FAILED_CHECKS.of_network(from);
        failures.check(self).await?;
        if is_usable(&mut self.db.read_as_system().await?, code).await? {
            return Ok(());
        }
        if !code.trim().is_empty() {
            failures.hit_in_own_transaction(self).await?;
        }
        Err(refusal(code))
    }

    async fn add_beta_code(&self, description: &str, max_uses: Option<i64>, by: Option<&User>) -> Result<BetaCode> {
        let description = text::line("description", description, limits::DESCRIPTION_CHARS)?;
        let max_uses = limits::uses(max_uses.unwrap_or(1))?;
        let insert = "INSERT INTO beta_codes (id, code, description, max_uses, uses, is_active, created_by, created_at)
                      VALUES ($1, $2, $3, $4, 0, 1, $5, $6) RETURNING";
        let code = secret::readable_code::<CODE_CHARS>()?;
        let insert = sql!(insert, new_id::<BetaCodeId>(), code, description, max_uses, by.map(User::id), now())
            .then(sql!(COLUMNS));
        let mut tx = match by {
            Some(user) => user.write_as_system().await?,
            None => self.db.write_as_system().await?,
        };
        let created = insert.one(&mut tx).await?;
        tx.commit().await?;
        Ok(created)
    }
}

impl Operator {
    pub async fn add_beta_code(&self, description: &str, max_uses: Option<i64>) -> Result<BetaCode> {
        self.0.add_beta_code(description, max_uses, None).await
    }
}

impl Owner {
    pub async fn add_beta_code(&self, description: &str, max_uses: Option<i64>) -> Result<BetaCode> {
        self.0.service.add_beta_code(description, max_uses, Some(&self.0)).await
    }

    /// Newest first, each with the accounts that used it and still exist.
    pub async fn beta_codes(&self, request: &PageRequest) -> Result<Page<(BetaCode, Vec<Email>)>> {
        let mut conn = self.0.service.db.read_as_system().await?;
        let source = sql!("FROM beta_codes WHERE 1 = 1");
        let keys = vec![Key::text(sql!("id"))];
        let page: Page<BetaCode> =
            List { order: "time", columns: COLUMNS, source, keys, descending: true }.page(&mut conn, request).await?;
        let mut page = page.map(|code| (code, Vec::new()));
        for (code, users) in page.items.iter_mut().filter(|(code, _)| code.uses > 0) {
            let select = "SELECT u.email FROM beta_code_uses c JOIN users u ON u.id = c.user_id WHERE c.code_id = $1 ORDER BY c.created_at";
            *users = sql!(select, code.id).all(&mut conn).await?;
        }
        Ok(page)
    }

    /// With no `is_active`, toggles.
    pub async fn switch_beta_code(&self, id: &str, is_active: Option<bool>) -> Result<BetaCode> {
        let mut tx = self.0.service.db.write_as_system().await?;
        let update = "UPDATE beta_codes SET is_active = coalesce($2, 1 - is_active) WHERE id = $1 RETURNING";
        let code = sql!(update, BetaCodeId::parse(id), is_active)
            .then(sql!(COLUMNS))
            .optional(&mut tx)
            .await?
            .ok_or_else(no_such_code)?;
        tx.commit().await?;
        Ok(code)
    }

    pub async fn delete_beta_code(&self, id: &str) -> Result<()> {
        let mut tx = self.0.service.db.write_as_system().await?;
        match sql!("DELETE FROM beta_codes WHERE id = $1", BetaCodeId::parse(id)).execute(&mut tx).await? {
            0 => Err(no_such_code()),
            _ => tx.commit().await,
        }
    }
}

/// A code as it is stored, however it was typed.
pub(crate) fn normalized(code: &str) -> String {
    code.chars()
        .filter(|c| !c.is_whitespace())
        .map(|c| if c == '\0' { '?' } else { c.to_ascii_uppercase() })
        .take(2 * CODE_CHARS)
        .collect()
}

pub(crate) async fn is_usable(conn: &mut Conn, code: &str) -> Result<bool> {
    sql!("SELECT 1 FROM beta_codes WHERE code = $1 AND is_active = 1 AND uses < max_uses", normalized(code))
        .exists(conn)
        .await
}

pub(crate) async fn spend(tx: &mut Conn, code: &str, user: UserId) -> Result<()> {
    let update =
        "UPDATE beta_codes SET uses = uses + 1 WHERE code = $1 AND is_active = 1 AND uses < max_uses RETURNING id";
    let id: BetaCodeId = sql!(update, normalized(code)).optional(tx).await?.ok_or_else(|| refusal(code))?;
    sql!("INSERT INTO beta_code_uses (code_id, user_id, created_at) VALUES ($1, $2, $3)", id, user, now())
        .execute(tx)
        .await
        .map(drop)
}

fn refusal(code: &str) -> Error {
    let message = match code.trim() {
        "" => phrase!(errors.beta_code_needed),
        _ => phrase!(errors.dead_beta_code),
    };
    Error::invalid("betaCode", message)
}

fn no_such_code() -> Error {
    Error::not_found(phrase!(errors.no_such_beta_code))
}

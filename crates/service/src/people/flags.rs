//! The owner's feature flags. They are read with every request, so a change needs no restart.

pub use crate::access::{FlagSetting, Flags};
use domain::{
    Error, Result, Word,
    flags::{Flag, FlagRole, Rule},
    phrase,
};
use store::{Conn, sql};

use crate::{Owner, Service, access::RULES_COLUMN};

impl Service {
    /// The flags for someone who is not signed in.
    pub async fn public_flags(&self) -> Result<Flags> {
        Ok(self.evaluate_flags(stored_rules(&mut self.db.read_as_system().await?).await?.as_deref(), None))
    }
}

impl Owner {
    pub async fn flags(&self) -> Result<Vec<FlagSetting>> {
        let rules = stored_rules(&mut self.0.service.db.read_as_system().await?).await?;
        Ok(self.0.service.flag_settings(rules.as_deref()).collect())
    }

    pub async fn set_flag(&self, flag: Flag, rule: &Rule) -> Result<()> {
        if rule.roles().is_some_and(<[FlagRole]>::is_empty) {
            return Err(Error::invalid("mode", phrase!(errors.flag_without_roles)));
        }
        let mut tx = self.0.service.db.write_as_system().await?;
        let upsert = "INSERT INTO flags (name, rule) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET rule = $2";
        sql!(upsert, flag.as_str(), rule.to_string()).execute(&mut tx).await?;
        tx.commit().await
    }
}

async fn stored_rules(conn: &mut Conn) -> Result<Option<String>> {
    sql!("SELECT").then(sql!(RULES_COLUMN)).one(conn).await
}

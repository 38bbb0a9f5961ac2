//! A connection in use, alone or inside a transaction.

use domain::Result;
use sqlx::{Any, AnyConnection, Transaction, pool::PoolConnection};

use crate::{Engine, Scope, dialect, failure};

pub struct Conn {
    pub engine: Engine,
    pub(crate) link: Link,
}

pub(crate) enum Link {
    Pooled(PoolConnection<Any>),
    Transaction(Transaction<'static, Any>),
}

impl Conn {
    pub async fn commit(self) -> Result<()> {
        match self.link {
            Link::Transaction(transaction) => transaction.commit().await.map_err(failure::classify),
            Link::Pooled(_) => Ok(()),
        }
    }

    /// Lets the rest of this connection's queries look past row security.
    pub async fn widen_to_system(&mut self) -> Result<()> {
        dialect::set_scope(self, Scope::System).await
    }

    pub(crate) fn raw(&mut self) -> &mut AnyConnection {
        match &mut self.link {
            Link::Pooled(connection) => connection,
            Link::Transaction(transaction) => transaction,
        }
    }
}

//! The database as an import uses it: one batch of new prompts is stored while the next is decided.

use domain::Result;
use store::Conn;
use tokio::task::JoinHandle;

use crate::{
    base::internal,
    library::write::{Change, Changes},
};

/// What deciding reads from.
pub enum Connection<'a> {
    Preview(Conn),
    Import(&'a mut BackgroundWriter),
}

impl Connection<'_> {
    /// Ask for it only when there is a query to run, since an import then waits for the batch that is being stored.
    pub async fn get(&mut self) -> Result<&mut Conn> {
        match self {
            Self::Preview(reader) => Ok(reader),
            Self::Import(writer) => writer.changes().await.map(Changes::tx),
        }
    }
}

/// An import's unit of work, which can be lent to another task.
pub enum BackgroundWriter {
    Idle(Box<Changes>),
    Storing(JoinHandle<Result<Box<Changes>>>),
    /// A batch could not be stored, and the transaction was rolled back.
    Failed,
}

impl BackgroundWriter {
    pub fn new(changes: Changes) -> Self {
        Self::Idle(Box::new(changes))
    }

    /// Starts to store `batch`, after any earlier one. The next use of the database waits for it, and fails if it did.
    pub async fn store_meanwhile(&mut self, mut batch: Vec<Change>) -> Result<()> {
        let mut changes = self.take().await?;
        *self = Self::Storing(tokio::spawn(async move { changes.apply_all(&mut batch).await.map(|()| changes) }));
        Ok(())
    }

    pub async fn changes(&mut self) -> Result<&mut Changes> {
        *self = Self::Idle(self.take().await?);
        match self {
            Self::Idle(changes) => Ok(changes),
            Self::Storing(_) | Self::Failed => Err(failed()),
        }
    }

    /// Waits for the last batch, and gives the unit of work back.
    pub async fn take(&mut self) -> Result<Box<Changes>> {
        match std::mem::replace(self, Self::Failed) {
            Self::Idle(changes) => Ok(changes),
            Self::Storing(task) => task.await.map_err(internal)?,
            Self::Failed => Err(failed()),
        }
    }
}

fn failed() -> domain::Error {
    internal("an earlier batch of this import could not be stored")
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use domain::Reference;
    use store::sql;
    use testkit::TestDatabase;

    use super::*;
    use crate::{
        Service,
        library::{GroupInput, model::versions::NewVersion},
    };

    #[tokio::test]
    async fn a_query_sees_every_earlier_batch_and_a_batch_that_failed_is_never_committed() {
        let database = TestDatabase::new().await;
        let operator = Service::open(&database.url).await.unwrap().operator();
        operator.add_organization("acme", None).await.unwrap();
        let admin = operator.admin(&Reference::new("acme")).await.unwrap();
        let collection = admin.create_collection(&GroupInput::titled("All")).await.unwrap().id;
        let batch = |slugs: Range<i64>| {
            let new = |slug: i64| {
                let mut change = Change::new_prompt(admin.new_row(slug.to_string(), collection));
                change.add_version(None, NewVersion::default()).map(|_| change).unwrap()
            };
            slugs.map(new).collect::<Vec<Change>>()
        };
        for queries_before_the_commit in 0..3 {
            let mut writer = BackgroundWriter::new(admin.begin_bulk_changes().await.unwrap());
            writer.store_meanwhile(batch(0..300)).await.unwrap();
            let tx = writer.changes().await.unwrap().tx();
            assert_eq!(sql!("SELECT count(*) FROM prompts").one::<i64>(tx).await.unwrap(), 300);
            // The first of these slugs is taken.
            writer.store_meanwhile(batch(299..600)).await.unwrap();
            for _ in 0..queries_before_the_commit {
                assert!(writer.changes().await.is_err());
            }
            assert!(writer.take().await.is_err());
            assert_eq!(database.count("prompts").await, 0);
        }
        let mut writer = BackgroundWriter::new(admin.begin_bulk_changes().await.unwrap());
        writer.store_meanwhile(batch(0..300)).await.unwrap();
        writer.take().await.unwrap().commit().await.unwrap();
        assert_eq!(database.count("prompts").await, 300);
    }
}

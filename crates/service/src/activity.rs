//! The audit log. An entry is written in the transaction of the change that it tells of.

pub use domain::Action;
use domain::{Email, OrgId, Result, Timestamp, UserId};

use crate::{
    Admin,
    db::{Batched, Conn, Sql, record, sql, values},
    new_id, now,
    paging::{Key, List, Page, PageRequest},
};

/// What an entry is about. A person is kept by id, so a deleted account leaves no address behind.
pub(crate) enum Subject<'a> {
    Thing(&'a str),
    Person(UserId),
}

pub(crate) struct NewEntry<'a> {
    pub action: Action,
    pub subject: Subject<'a>,
    pub detail: String,
}

record! {
    #[derive(Clone, Debug)]
    pub struct Entry {
        /// Absent when the operator acted.
        pub user_id: Option<UserId>,
        /// Absent too when the account is gone.
        pub email: Option<Email>,
        pub action: Action,
        /// Empty when the entry is about a person.
        pub subject: String,
        pub subject_email: Option<Email>,
        pub detail: String,
        pub created_at: Timestamp,
    }
}

impl Admin {
    /// Newest first. `person` is a part of the address of whoever acted.
    pub async fn activity(&self, action: Option<Action>, person: &str, request: &PageRequest) -> Result<Page<Entry>> {
        let from = "FROM activity a LEFT JOIN users u ON u.id = a.user_id LEFT JOIN users s ON s.id = a.subject_user_id
                    WHERE a.organization_id = $1";
        let mut source = sql!(from, self.org_id());
        if let Some(action) = action {
            source.push(sql!("AND a.action = $1", action));
        }
        if !person.trim().is_empty() {
            source.push(Sql::containing("u.email", person)?);
        }
        let columns = "a.user_id, u.email, a.action, a.subject, s.email AS subject_email, a.detail, a.created_at";
        List { order: "time", columns, source, keys: vec![Key::text(sql!("a.id"))], descending: true }
            .page(&mut self.read().await?, request)
            .await
    }

    pub(crate) async fn log(&self, tx: &mut Conn, action: Action, subject: &str, detail: &str) -> Result<()> {
        log(tx, (self.org_id(), self.user_id), action, Subject::Thing(subject), detail).await
    }

    pub(crate) async fn log_all(&self, tx: &mut Conn, entries: &[NewEntry<'_>]) -> Result<()> {
        insert(tx, (self.org_id(), self.user_id), entries).await
    }
}

pub(crate) async fn log(
    tx: &mut Conn,
    by: (OrgId, Option<UserId>),
    action: Action,
    subject: Subject<'_>,
    detail: &str,
) -> Result<()> {
    insert(tx, by, &[NewEntry { action, subject, detail: detail.to_owned() }]).await
}

async fn insert(tx: &mut Conn, (org, actor): (OrgId, Option<UserId>), entries: &[NewEntry<'_>]) -> Result<()> {
    let row = |NewEntry { action, subject, detail }: &NewEntry<'_>| {
        let (thing, person) = match *subject {
            Subject::Thing(name) => (name, None),
            Subject::Person(user) => ("", Some(user)),
        };
        values![new_id::<uuid::Uuid>().to_string(), org, actor, *action, thing, person, *detail, now()]
    };
    let insert =
        "INSERT INTO activity (id, organization_id, user_id, action, subject, subject_user_id, detail, created_at)";
    Batched(insert, "").rows(tx, entries.iter().map(row).collect()).await
}

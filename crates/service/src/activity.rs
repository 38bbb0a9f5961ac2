//! The activity log. An entry is written in the transaction of the change that it tells of.

pub use domain::Action;
use domain::{Email, OrgId, PromptId, Result, Timestamp, UserId};
use store::{
    Batched, Conn, Sql,
    paging::{Key, List, Page, PageRequest},
    row, sql, values,
};

use crate::{
    Admin,
    base::{new_id, now},
};

/// What an entry is about. A person is kept by id, so a deleted account leaves no address behind.
pub(crate) enum Subject<'a> {
    Thing(&'a str),
    Person(UserId),
}

pub(crate) struct NewEntry {
    pub action: Action,
    pub subject: String,
    pub subject_user_id: Option<UserId>,
    pub detail: String,
    /// This and the next two are for an event of a prompt: what happened, to which prompt, and to which version.
    pub event: Option<&'static str>,
    pub prompt_id: Option<PromptId>,
    pub version: Option<i64>,
}

impl NewEntry {
    pub fn new(action: Action, subject: Subject<'_>, detail: &str) -> Self {
        let (subject, subject_user_id) = match subject {
            Subject::Thing(name) => (name.to_owned(), None),
            Subject::Person(user) => (String::new(), Some(user)),
        };
        Self {
            action,
            subject,
            subject_user_id,
            detail: detail.to_owned(),
            event: None,
            prompt_id: None,
            version: None,
        }
    }
}

row! {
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
        // Ids come from the clocks of several nodes, so they order only the entries of one revision.
        let keys = vec![Key::int(sql!("a.revision")), Key::text(sql!("a.id"))];
        List { order: "time", columns, source, keys, descending: true }.page(&mut self.read().await?, request).await
    }

    pub(crate) async fn log(&self, tx: &mut Conn, action: Action, subject: &str, detail: &str) -> Result<()> {
        log(tx, (self.org_id(), self.user_id), action, Subject::Thing(subject), detail).await
    }

    pub(crate) async fn log_all(&self, tx: &mut Conn, entries: Vec<NewEntry>) -> Result<()> {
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
    insert(tx, by, vec![NewEntry::new(action, subject, detail)]).await
}

async fn insert(tx: &mut Conn, (org, actor): (OrgId, Option<UserId>), entries: Vec<NewEntry>) -> Result<()> {
    if entries.is_empty() {
        return Ok(());
    }
    let revision: i64 = sql!("SELECT revision FROM organizations WHERE id = $1", org).one(tx).await?;
    let row = |NewEntry { action, subject, subject_user_id, detail, event, prompt_id, version }| {
        let (id, event) = (new_id::<uuid::Uuid>().to_string(), event.map(str::to_owned));
        values![id, org, revision, actor, now(), action, subject, subject_user_id, detail, event, prompt_id, version]
    };
    let insert =
        "INSERT INTO activity (id, organization_id, revision, user_id, created_at, action, subject, subject_user_id,
                      detail, event, prompt_id, version)";
    Batched(insert, "").rows(tx, entries.into_iter().map(row).collect()).await
}

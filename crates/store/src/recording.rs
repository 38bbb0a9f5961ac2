//! Lets a test see which queries a use case runs.

use std::cell::RefCell;

use crate::Sql;

tokio::task_local!(static RECORDED: RefCell<Vec<Sql>>);

pub(crate) fn note(query: &Sql) {
    let _ = RECORDED.try_with(|recorded| recorded.borrow_mut().push(query.clone()));
}

/// Runs `work`, and also gives the queries for rows that it made on this task.
pub async fn queries_of<T>(work: impl Future<Output = T>) -> (T, Vec<Sql>) {
    RECORDED.scope(RefCell::default(), async { (work.await, RECORDED.with(RefCell::take)) }).await
}

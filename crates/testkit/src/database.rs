use std::sync::Mutex;

use sqlx::{AnyConnection, AssertSqlSafe, Connection, Executor, Row, any::AnyRow};
use tempfile::TempDir;

use crate::template::{self, PostgresCopy};

pub struct TestDatabase {
    pub url: String,
    /// Also a place for the test's own files.
    pub folder: TempDir,
    /// For looking into a PostgreSQL copy, where each new connection starts a process.
    kept: Mutex<Option<AnyConnection>>,
    copy: Option<PostgresCopy>,
}

impl TestDatabase {
    /// With no tables. On PostgreSQL it is a schema.
    pub async fn new() -> Self {
        let mut database = Self::sqlite();
        if let Ok(server) = std::env::var("TEST_DATABASE_URL") {
            let schema = format!("test_{}", uuid::Uuid::now_v7().simple());
            database.url = format!("{server}?options=-c%20search_path%3D{schema}");
            database.execute(&format!("CREATE SCHEMA {schema}")).await;
        }
        database
    }

    /// A copy of the template, which is migrated once for all the tests of a process.
    pub async fn migrated() -> Self {
        let mut database = Self::sqlite();
        match std::env::var("TEST_DATABASE_URL") {
            Ok(server) => {
                let copy = PostgresCopy::new(&server).await;
                database.url.clone_from(&copy.url);
                database.copy = Some(copy);
            }
            Err(_) => std::fs::write(database.folder.path().join("test.db"), template::sqlite().await).unwrap(),
        }
        database
    }

    pub fn sqlite() -> Self {
        let folder = TempDir::new().unwrap();
        Self {
            url: format!("sqlite://{}/test.db?mode=rwc", folder.path().display()),
            folder,
            kept: Mutex::default(),
            copy: None,
        }
    }

    /// A database that the test has set up itself.
    pub fn at(url: String) -> Self {
        Self { url, ..Self::sqlite() }
    }

    pub fn cache_folder(&self) -> std::path::PathBuf {
        self.folder.path().join("cache")
    }

    pub fn is_postgres(&self) -> bool {
        self.url.starts_with("postgres")
    }

    /// Goes round the service, to age a row or to break something.
    pub async fn execute(&self, sql: &str) {
        self.connect().await.execute(AssertSqlSafe(sql)).await.unwrap();
    }

    /// The first column of each row, which must be text.
    pub async fn texts(&self, sql: &str) -> Vec<String> {
        self.rows(sql).await.iter().map(|row| row.get(0)).collect()
    }

    pub async fn count(&self, from: &str) -> i64 {
        self.rows(&format!("SELECT count(*) FROM {from}")).await[0].get(0)
    }

    /// Every row of `table`, in an order and a form that do not depend on the engine.
    pub async fn dump(&self, table: &str) -> Vec<Vec<String>> {
        let rows = self.rows(&format!("SELECT * FROM {table}")).await;
        let cell = |row: &AnyRow, index: usize| match row.try_get::<Option<i64>, _>(index) {
            Ok(number) => format!("{number:?}"),
            Err(_) => match row.try_get::<Option<String>, _>(index) {
                Ok(text) => format!("{text:?}"),
                Err(_) => format!("{:?}", row.get::<Vec<u8>, _>(index)),
            },
        };
        let mut rows: Vec<Vec<String>> =
            rows.iter().map(|row| (0..row.len()).map(|index| cell(row, index)).collect()).collect();
        rows.sort();
        rows
    }

    async fn rows(&self, sql: &str) -> Vec<AnyRow> {
        let kept = self.kept.lock().unwrap().take();
        let mut connection = match kept {
            Some(kept) => kept,
            None => self.connect().await,
        };
        let rows = connection.fetch_all(AssertSqlSafe(sql)).await.unwrap();
        *self.kept.lock().unwrap() = self.copy.is_some().then_some(connection);
        rows
    }

    pub async fn connect(&self) -> AnyConnection {
        sqlx::any::install_default_drivers();
        let mut connection = AnyConnection::connect(&self.url).await.unwrap();
        if self.is_postgres() {
            connection.execute("SET promptshelf.system = 'on'").await.unwrap();
        }
        connection
    }
}

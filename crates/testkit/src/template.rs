//! Copying a migrated database is several times as fast as running every migration for each test.

use std::sync::Mutex;

use service::Service;
use sqlx::{AnyConnection, AssertSqlSafe, Connection, Executor};
use tokio::sync::OnceCell;

/// The copies whose tests have ended. Each takes 9 MB, so the next test drops them.
static UNUSED: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// The bytes of a migrated SQLite file.
pub async fn sqlite() -> &'static [u8] {
    static TEMPLATE: OnceCell<Vec<u8>> = OnceCell::const_new();
    let migrate = async || {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("template.db");
        Service::open(&format!("sqlite://{}", file.display())).await.unwrap().close().await;
        std::fs::read(file).unwrap()
    };
    TEMPLATE.get_or_init(migrate).await
}

pub struct PostgresCopy {
    name: String,
    pub url: String,
}

impl PostgresCopy {
    /// The role in `server` must be allowed to create databases.
    pub async fn new(server: &str) -> Self {
        static TEMPLATE: OnceCell<String> = OnceCell::const_new();
        sqlx::any::install_default_drivers();
        let mut connection = AnyConnection::connect(server).await.unwrap();
        let migrate = async || {
            let (name, url) = create(&mut connection, server, "template0").await;
            Service::open(&url).await.unwrap().close().await;
            name
        };
        let template = TEMPLATE.get_or_init(migrate).await;
        let unused = std::mem::take(&mut *UNUSED.lock().unwrap());
        for name in unused {
            // It may fail while an autovacuum worker is connected. The copy then stays, which harms no test.
            let _ = connection.execute(AssertSqlSafe(format!("DROP DATABASE {name} WITH (FORCE)"))).await;
        }
        let (name, url) = create(&mut connection, server, template).await;
        Self { name, url }
    }
}

impl Drop for PostgresCopy {
    fn drop(&mut self) {
        UNUSED.lock().unwrap().push(self.name.clone());
    }
}

/// Gives the new database's name and URL.
async fn create(connection: &mut AnyConnection, server: &str, template: &str) -> (String, String) {
    let name = format!("test_{}", uuid::Uuid::now_v7().simple());
    connection.execute(AssertSqlSafe(format!("CREATE DATABASE {name} TEMPLATE {template}"))).await.unwrap();
    let mut url = url::Url::parse(server).unwrap();
    url.set_path(&name);
    (name, url.into())
}

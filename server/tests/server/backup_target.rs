//! What a backup may take the place of.

use std::{fs, io::Write};

use flate2::{Compression, write::GzEncoder};
use testkit::TestDatabase;

use crate::cli::{fails, succeeds};

fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[tokio::test]
async fn a_backup_replaces_only_a_backup_of_ours() {
    let database = TestDatabase::new().await;
    let path = database.folder.path().join("file.gz");
    succeeds(&database, "org add acme").await;
    for theirs in [
        gzipped("site/index.html\0\0\0"),
        gzipped("{\"level\":\"info\",\"message\":\"promptshelf_backup\"}\n"),
        gzipped("{\"end\":{\"rows\":1}}\n"),
        gzipped(""),
        vec![0x1f, 0x8b],
    ] {
        fs::write(&path, &theirs).unwrap();
        assert!(fails(&database, "backup file.gz").await.contains("not a backup"));
        assert!(fails(&database, "export --org acme --format json --out file.gz").await.contains("another name"));
        assert_eq!(fs::read(&path).unwrap(), theirs);
    }

    let released = include_bytes!("../../../crates/service/tests/fixtures/0.1.0.backup");
    let newer = gzipped("{\"promptshelf_backup\":{\"format\":9,\"migration\":99,\"more\":true}}\n");
    for ours in [released, &released[..released.len() / 2], &newer, b""] {
        fs::write(&path, ours).unwrap();
        succeeds(&database, "backup file.gz").await;
        assert_ne!(fs::read(&path).unwrap(), ours);
    }
    succeeds(&database, "backup file.gz").await;
}

#[cfg(unix)]
#[tokio::test]
async fn a_backup_replaces_nothing_that_it_cannot_look_into() {
    let database = TestDatabase::new().await;
    let folder = database.folder.path();
    succeeds(&database, "org add acme").await;
    assert!(std::process::Command::new("mkfifo").arg(folder.join("pipe")).status().unwrap().success());
    std::os::unix::fs::symlink("unmounted/all.gz", folder.join("link")).unwrap();
    // Root can read it, and anyone else could still rename over it.
    fs::write(folder.join("private"), "theirs").unwrap();
    fs::set_permissions(folder.join("private"), std::os::unix::fs::PermissionsExt::from_mode(0o000)).unwrap();
    for name in ["pipe", "link", "private"] {
        let inode = || std::os::unix::fs::MetadataExt::ino(&folder.join(name).symlink_metadata().unwrap());
        let before = inode();
        assert!(fails(&database, &format!("backup {name}")).await.contains("not a backup"), "{name}");
        assert_eq!(inode(), before, "{name}");
    }
}

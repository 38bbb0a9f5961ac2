use std::{fs::File, io::Read, path::Path};

use anyhow::{Context, Result, ensure};
use service::{Operator, backup::Original};
use tempfile::NamedTempFile;

use super::output;

pub const GZIP_START: [u8; 2] = [0x1f, 0x8b];

pub async fn save(database_url: &str, path: &Path) -> Result<()> {
    // A slip of the hand must not replace the database itself.
    let mut start = [0; 2];
    let is_other_file =
        File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start != GZIP_START;
    ensure!(!is_other_file, "{} exists and is not a backup. Choose another name", path.display());
    let original = Original::open(database_url).await?;
    let file = beside(path)?;
    let rows = original.copy_to(&file).await?;
    ensure!(rows > 0, "the database is empty. Check DATABASE_URL, and that this is the server's folder");
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(output!("Backed up {rows} rows to {}", path.display())?)
}

pub async fn restore(operator: &Operator, path: &Path) -> Result<()> {
    let rows = operator.restore(File::open(path).with_context(|| format!("cannot read {}", path.display()))?).await?;
    Ok(output!("Restored {rows} rows")?)
}

/// A file that only its owner can read, and that can take the place of `path` in one step.
pub fn beside(path: &Path) -> Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    ensure!(folder.is_dir(), "there is no folder {}. Make it first", folder.display());
    NamedTempFile::new_in(folder).with_context(|| format!("cannot write in {}", folder.display()))
}

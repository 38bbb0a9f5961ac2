use std::{fs::File, path::Path};

use anyhow::{Context, Result, ensure};
use service::{Operator, transfer::backup::Original};
use shelf::output;

use super::target::{self, Content, beside};

pub async fn save(database_url: &str, path: &Path) -> Result<()> {
    // A slip of the hand must not replace the database itself, or any other file.
    let may_replace = matches!(target::content(path), Content::Nothing | Content::Backup);
    ensure!(
        may_replace,
        "{} is not a backup of Promptshelf, and is left as it is. Choose another name",
        path.display()
    );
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

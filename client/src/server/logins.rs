//! This computer's sign-ins, in a file that only its user can read.

use std::{
    fs::{self, File},
    io::Write,
    path::PathBuf,
};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::oauth::Tokens;
use crate::{address::Address, disk, project::settings_folder};

#[derive(Clone, Serialize, Deserialize)]
pub struct Login {
    /// Its tokens go to this server alone.
    pub url: Address,
    /// The organization's slug.
    pub org: String,
    pub tokens: Tokens,
}

impl Login {
    pub fn is_for_same_library(&self, other: &Self) -> bool {
        (&self.url, &self.org) == (&other.url, &other.org)
    }
}

/// The oldest first.
pub fn all() -> Result<Vec<Login>> {
    let Ok(path) = path() else { return Ok(Vec::new()) };
    let logins = disk::read(&path)?.map(|json| serde_json::from_slice(&json)).transpose();
    Ok(logins
        .ok()
        .with_context(|| format!("{} is damaged. Delete it, and run: shelf login URL", path.display()))?
        .unwrap_or_default())
}

/// Other commands wait meanwhile, so two never spend one refresh token.
pub fn change<T>(change: impl FnOnce(&mut Vec<Login>) -> Result<T>) -> Result<T> {
    let (folder, path) = (settings_folder()?, path()?);
    let cannot_write = || format!("cannot write {}. Check the permissions of its folder", path.display());
    fs::create_dir_all(&folder).with_context(cannot_write)?;
    let guard = File::create(folder.join("credentials.lock")).with_context(cannot_write)?;
    guard.lock().with_context(cannot_write)?;
    let mut logins = all()?;
    let outcome = change(&mut logins)?;
    // It is made for its owner alone. On Windows, the whole folder is.
    let mut file = tempfile::NamedTempFile::new_in(&folder).with_context(cannot_write)?;
    file.write_all(&serde_json::to_vec_pretty(&logins)?)
        .and_then(|()| file.as_file().sync_all())
        .with_context(cannot_write)?;
    file.persist(&path).with_context(cannot_write)?;
    Ok(outcome)
}

fn path() -> Result<PathBuf> {
    Ok(settings_folder()?.join("credentials.json"))
}

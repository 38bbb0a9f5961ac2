//! Reading and writing files in a folder, and never outside it.

#[cfg(unix)]
use std::os::unix::fs::PermissionsExt;
use std::{
    fs,
    io::ErrorKind,
    path::{Component, Path, PathBuf},
};

use anyhow::{Context, Result};
use editors::paths;

/// Where `name` is under `root`, once its links are followed. Names come from a server and from a list that anyone can
/// edit, and links from the repository, so none may lead out of the folder or into Git's own.
pub fn resolve(root: &Path, name: &str) -> Result<PathBuf> {
    let link_at = |inner: &str| {
        let target = fs::read_link(root.join(inner)).ok()?;
        let from_root = || Some(Path::new("/").join(target.strip_prefix(root.canonicalize().ok()?).ok()?));
        let target = if target.is_relative() { target.clone() } else { from_root().unwrap_or_else(|| "/..".into()) };
        Some(target.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"))
    };
    let is_plain = |path: &str| {
        Path::new(path)
            .components()
            .all(|part| matches!(part, Component::Normal(name) if !name.eq_ignore_ascii_case(".git")))
    };
    let inner = is_plain(name).then(|| paths::resolve(name, link_at)).flatten().filter(|inner| is_plain(inner));
    inner.map(|inner| root.join(inner)).with_context(|| {
        format!("{name} leads outside the folder, by itself or through a link, and nothing was written there. Remove the link, or point it inside")
    })
}

pub fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    match fs::read(path) {
        Err(error)
            if [ErrorKind::NotFound, ErrorKind::NotADirectory, ErrorKind::IsADirectory].contains(&error.kind()) =>
        {
            Ok(None)
        }
        content => content.map(Some).with_context(|| format!("cannot read {}", path.display())),
    }
}

pub fn write(path: &Path, content: &[u8]) -> Result<()> {
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(path, content))
        .with_context(|| format!("cannot write {}", path.display()))
}

#[cfg(unix)]
pub fn may_run(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| metadata.permissions().mode() & 0o100 != 0)
}

/// Whoever may read it may then run it.
#[cfg(unix)]
pub fn set_run_bit(path: &Path, is_on: bool) -> Result<()> {
    if may_run(path) == is_on {
        return Ok(());
    }
    let mode = path.metadata()?.permissions().mode();
    let mode = if is_on { mode | (mode & 0o444) >> 2 } else { mode & !0o111 };
    fs::set_permissions(path, fs::Permissions::from_mode(mode))
        .with_context(|| format!("cannot write {}", path.display()))
}

#[cfg(not(unix))]
pub fn may_run(_: &Path) -> bool {
    true
}

#[cfg(not(unix))]
pub fn set_run_bit(_: &Path, _: bool) -> Result<()> {
    Ok(())
}

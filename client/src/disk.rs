//! Reading and writing files in a folder, and never outside it.

#[cfg(unix)]
use std::os::unix::fs::PermissionsExt;
use std::{
    fs::{self, File},
    io::{self, ErrorKind, Write},
    path::{Component, Path, PathBuf},
};

use anyhow::{Context, Result};
use editors::{files::written, paths};

/// A file is written under this name first. A second writer in the same folder is kept out by [`hold`].
const UNFINISHED: &str = ".promptshelf.tmp";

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
        content => content.map(Some).with_context(|| format!("cannot read {}. Check its permissions", path.display())),
    }
}

/// Whoever reads it, and whenever we are killed, it has all of its old content or all of the new. With no `run_bit`,
/// it keeps the one that it has.
pub fn write(path: &Path, content: &[u8], run_bit: Option<bool>) -> Result<()> {
    let unfinished = path.with_file_name(UNFINISHED);
    let write = || {
        let mut file = File::create_new(&unfinished).or_else(|_| {
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            remove_unfinished(path);
            File::create_new(&unfinished)
        })?;
        file.write_all(content)?;
        if let Ok(old) = path.metadata() {
            file.set_permissions(old.permissions())?;
        }
        run_bit.map_or(Ok(()), |is_on| set_run_bit(&file, is_on))?;
        drop(file);
        fs::rename(&unfinished, path)
    };
    write()
        .inspect_err(|_| remove_unfinished(path))
        .with_context(|| format!("cannot write {}. Mend the cause, and run the same command again", path.display()))
}

/// It leaves a file alone that says the same, and keeps the line ends of one that does not.
pub fn write_json(path: &Path, value: &impl serde::Serialize) -> Result<()> {
    let json = serde_json::to_string_pretty(value)? + "\n";
    let present = String::from_utf8_lossy(&read(path)?.unwrap_or_default()).into_owned();
    let json = if written::has_crlf(&present) { json.replace('\n', "\r\n") } else { json };
    if present.trim_start_matches('\u{feff}') == json { Ok(()) } else { write(path, json.as_bytes(), None) }
}

/// Removes what a write of `path` that was killed has left.
pub fn remove_unfinished(path: &Path) {
    let _ = fs::remove_file(path.with_file_name(UNFINISHED));
}

/// Also removes the folders that this leaves empty. Of a link, it removes the link.
pub fn remove(root: &Path, name: &str) -> Result<()> {
    let path = root.join(name);
    match fs::remove_file(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => {}
        removed => {
            removed.with_context(|| format!("cannot remove {name}. Mend the cause, and run the same command again"))?
        }
    }
    path.ancestors().skip(1).take_while(|folder| *folder != root).for_each(|folder| drop(fs::remove_dir(folder)));
    Ok(())
}

/// The library keeps no run bit for an item's own Markdown, so there the one on disk stays.
pub fn run_bit(name: &str, executable: bool) -> Option<bool> {
    (executable || !name.ends_with(".md")).then_some(executable)
}

/// `path` from `root`, with `/` between its parts.
pub fn name_under(root: &Path, path: &Path) -> Option<String> {
    let parts: Option<Vec<&str>> = path.strip_prefix(root).ok()?.iter().map(|part| part.to_str()).collect();
    Some(parts?.join("/"))
}

/// Waits until no other command holds `folder`, and keeps them out until the file is dropped or we are killed.
pub fn hold(folder: &Path) -> Result<File> {
    let file = file_for_holding(folder);
    let file =
        file.with_context(|| format!("cannot open {}. Check that it exists, and its permissions", folder.display()))?;
    // Some network drives have no locks, and a command must work there too.
    let _ = file.lock();
    Ok(file)
}

#[cfg(unix)]
fn file_for_holding(folder: &Path) -> io::Result<File> {
    File::open(folder)
}

/// Windows cannot lock a folder, and gives each user a temporary one of their own.
#[cfg(not(unix))]
fn file_for_holding(folder: &Path) -> io::Result<File> {
    let name = written::hash(folder.canonicalize()?.as_os_str().as_encoded_bytes());
    File::options()
        .create(true)
        .write(true)
        .truncate(false)
        .open(std::env::temp_dir().join(format!("promptshelf-{name}")))
}

/// Some file systems show every file as one that may be run, so only a missing bit tells anything.
#[cfg(unix)]
pub fn may_run(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| metadata.permissions().mode() & 0o100 != 0)
}

/// Whoever may read it may then run it.
#[cfg(unix)]
fn set_run_bit(file: &File, is_on: bool) -> io::Result<()> {
    let old = file.metadata()?.permissions().mode();
    let new = if is_on { old | (old & 0o444) >> 2 } else { old & !0o111 };
    if new == old { Ok(()) } else { file.set_permissions(fs::Permissions::from_mode(new)) }
}

#[cfg(not(unix))]
pub fn may_run(_: &Path) -> bool {
    true
}

#[cfg(not(unix))]
fn set_run_bit(_: &File, _: bool) -> io::Result<()> {
    Ok(())
}

/// Whether `path` is `folder` or lies in it. An empty `folder` is the root.
pub fn is_within(path: &str, folder: &str) -> bool {
    folder.is_empty() || path.strip_prefix(folder).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

//! Walks files, folders and zips, and gives each file to its reader. No path of an archive is ever written to disk.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::{self, Read, Seek, SeekFrom},
    path::{Path, PathBuf},
};

use domain::{Error, Result, limits, phrase};
use tempfile::SpooledTempFile;
use zip::ZipArchive;

use super::{
    Feed, Outcome, decode, delimited,
    json::{self, langfuse::PendingVersions},
    markdown, read_failed,
    spool::spool,
    unreadable, workbook,
};

pub enum Source {
    /// A file or a folder.
    Path(PathBuf),
    /// Files one after another in one, each with its path and its length.
    Upload(File, Vec<(String, u64)>),
}

impl Source {
    /// The same files, to be read once more. A pipe has no such thing.
    pub(super) fn duplicate(&self) -> Option<Self> {
        match self {
            Self::Path(path) => (path.is_file() || path.is_dir()).then(|| Self::Path(path.clone())),
            Self::Upload(file, entries) => Some(Self::Upload(file.try_clone().ok()?, entries.clone())),
        }
    }
}

enum Tree {
    Disk(BTreeMap<String, PathBuf>),
    Upload(File, BTreeMap<String, (u64, u64)>),
    Zip(ZipArchive<SpooledTempFile>, BTreeMap<String, usize>),
}

struct Walk<'a> {
    feed: &'a mut Feed,
    /// From all files, since an export may be split among several.
    langfuse: PendingVersions,
    /// How many more unpacked bytes the import may hold.
    room: u64,
    /// The name of what is being imported, for a prompt that takes its folder's.
    root_name: String,
}

/// Sends all that `source` holds. With nowhere to send it, this only checks the limits.
pub fn read(source: Source, mut feed: Feed) -> Result<()> {
    let (tree, root_name) = match source {
        Source::Path(path) => on_disk(&path)
            .map_err(|cause| unreadable(phrase!(import_report.cannot_read, path = path.display(), cause)))?,
        Source::Upload(file, entries) => {
            let place = |start: &mut u64, (path, length): (String, u64)| {
                Some((path, (std::mem::replace(start, start.saturating_add(length)), length)))
            };
            (Tree::Upload(file, entries.into_iter().scan(0, place).collect()), String::new())
        }
    };
    let mut walk = Walk { feed: &mut feed, langfuse: PendingVersions::new(), room: limits::IMPORT_BYTES, root_name };
    walk.tree(tree)?;
    walk.langfuse.finish(walk.feed)?;
    feed.refuse_unseen_headers()
}

impl Walk<'_> {
    fn tree(&mut self, mut tree: Tree) -> Result<()> {
        let paths = tree.paths();
        for path in paths.iter().filter(|path| !path.split('/').any(is_clutter)) {
            match self.file(&mut tree, path, &paths) {
                Err(error @ Error::Validation(_)) => {
                    self.feed.skip_or_refuse(Outcome::Refused, path.as_str().into(), error.phrase())?
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    fn file(&mut self, tree: &mut Tree, path: &str, paths: &[String]) -> Result<()> {
        let (stem, extension) = path.rsplit_once('.').unwrap_or((path, ""));
        let has = |other: &String| paths.binary_search(other).is_ok();
        match extension.to_ascii_lowercase().as_str() {
            "csv" | "tsv" | "tab" => delimited::read(path, self.text(tree, path)?, self.feed),
            "json" | "jsonl" | "ndjson" => json::read(path, self.text(tree, path)?, &mut self.langfuse, self.feed),
            "xlsx" | "xlsm" => {
                let mut archive = open_zip(copy(tree.open(path)?, limits::IMPORT_BYTES)?.0)?;
                for index in 0..archive.len() {
                    self.room -=
                        copy_at_most(archive.by_index(index).map_err(read_failed)?, &mut io::sink(), self.room)?;
                }
                workbook::read(path, archive.into_inner(), self.feed)
            }
            "zip" if !matches!(tree, Tree::Zip(..)) => {
                let archive = open_zip(copy(tree.open(path)?, limits::IMPORT_BYTES)?.0)?;
                let outer_name =
                    std::mem::replace(&mut self.root_name, stem.rsplit('/').next().unwrap_or(stem).to_owned());
                self.tree(zipped(archive, &self.root_name)?).map(|()| self.root_name = outer_name)
            }
            "md" | "markdown" | "mdc" | "txt" | "text" => {
                if stem.strip_suffix(".pl").is_some_and(|english| has(&format!("{english}.{extension}"))) {
                    return Ok(());
                }
                let english = self.text(tree, path)?;
                let polish = Some(format!("{stem}.pl.{extension}"))
                    .filter(has)
                    .map(|path| self.text(tree, &path))
                    .transpose()?;
                markdown::read(path, &self.root_name, english, polish, self.feed)
            }
            _ if paths.len() == 1 => Err(unreadable(phrase!(import_report.unknown_kind))),
            _ => self.feed.skip_or_refuse(Outcome::Skipped, path.into(), phrase!(import_report.skipped_kind)),
        }
    }

    fn text(&mut self, tree: &mut Tree, path: &str) -> Result<SpooledTempFile> {
        let (file, length) = copy(tree.open(path)?, self.room)?;
        self.room -= length;
        decode::to_utf8(path, file, self.feed)
    }
}

impl Tree {
    /// In order.
    fn paths(&self) -> Vec<String> {
        match self {
            Self::Disk(entries) => entries.keys().cloned().collect(),
            Self::Upload(_, entries) => entries.keys().cloned().collect(),
            Self::Zip(_, entries) => entries.keys().cloned().collect(),
        }
    }

    fn open(&mut self, path: &str) -> Result<Box<dyn Read + '_>> {
        let missing = || unreadable(phrase!(import_report.file_gone));
        Ok(match self {
            Self::Disk(entries) => Box::new(File::open(entries.get(path).ok_or_else(missing)?).map_err(read_failed)?),
            Self::Upload(file, entries) => {
                let (start, length) = entries.get(path).ok_or_else(missing)?;
                file.seek(SeekFrom::Start(*start)).map_err(read_failed)?;
                Box::new(file.take(*length))
            }
            Self::Zip(archive, entries) => {
                Box::new(archive.by_index(*entries.get(path).ok_or_else(missing)?).map_err(read_failed)?)
            }
        })
    }
}

/// What tools leave in folders. Other hidden folders, such as `.github`, do hold prompts.
fn is_clutter(name: &str) -> bool {
    ["__MACOSX", ".git", ".DS_Store", "Thumbs.db", "desktop.ini"].contains(&name)
        || ["._", "~$", ".promptshelf"].iter().any(|start| name.starts_with(start))
}

fn on_disk(root: &Path) -> io::Result<(Tree, String)> {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let whole = root.canonicalize()?;
    if !whole.is_dir() {
        return Ok((Tree::Disk([(name(root), root.to_owned())].into()), whole.parent().map(name).unwrap_or_default()));
    }
    let mut entries = BTreeMap::new();
    let mut folders = vec![(String::new(), root.to_owned())];
    while let Some((prefix, folder)) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let (kind, path) = entry.and_then(|entry| Ok((entry.file_type()?, entry.path())))?;
            // A link could lead out of the folder, or round in a circle.
            if kind.is_dir() && !is_clutter(&name(&path)) {
                folders.push((format!("{prefix}{}/", name(&path)), path));
            } else if kind.is_file() {
                entries.insert(format!("{prefix}{}", name(&path)), path);
            }
        }
    }
    Ok((Tree::Disk(entries), name(&whole)))
}

/// Refuses at once an archive that admits to being too large. One that lies is stopped as it is unpacked.
fn open_zip(file: SpooledTempFile) -> Result<ZipArchive<SpooledTempFile>> {
    let archive = ZipArchive::new(file).map_err(|cause| unreadable(phrase!(import_report.damaged_archive, cause)))?;
    if archive.decompressed_size().is_some_and(|size| size > limits::IMPORT_BYTES.into()) {
        Err(too_large())
    } else {
        Ok(archive)
    }
}

/// Zipping a folder wraps its content in one of the zip's own name, which is no collection.
fn zipped(mut archive: ZipArchive<SpooledTempFile>, zip_name: &str) -> Result<Tree> {
    let mut entries: BTreeMap<String, usize> = BTreeMap::new();
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(read_failed)?;
        // Many programs write UTF-8 names without saying so.
        let name = std::str::from_utf8(entry.name_raw())
            .map(str::to_owned)
            .or_else(|_| entry.name().map(String::from))
            .map_err(read_failed)?;
        let parts: Vec<&str> = name.split(['/', '\\']).filter(|part| !["", ".", ".."].contains(part)).collect();
        let wrapper = usize::from(parts.len() > 1 && parts[0] == zip_name);
        if !entry.is_dir() && !entry.is_symlink() && entries.insert(parts[wrapper..].join("/"), index).is_some() {
            return Err(unreadable(phrase!(import_report.file_twice, name)));
        }
    }
    Ok(Tree::Zip(archive, entries))
}

fn copy(content: impl Read, most: u64) -> Result<(SpooledTempFile, u64)> {
    let mut file = spool();
    let length = copy_at_most(content, &mut file, most)?;
    file.rewind().map(|()| (file, length)).map_err(read_failed)
}

fn copy_at_most(content: impl Read, into: &mut impl io::Write, most: u64) -> Result<u64> {
    let length = io::copy(&mut content.take(most + 1), into).map_err(read_failed)?;
    if length > most { Err(too_large()) } else { Ok(length) }
}

pub fn too_large() -> Error {
    Error::too_large("file", phrase!(import_report.too_large))
}

//! The files of a folder, an upload or a zip, by their paths. No path of an archive is ever written to disk.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs::{self, File},
    io::{self, Read, Seek, SeekFrom},
    path::{Path, PathBuf},
};

use domain::{Error, Result, clutter::Clutter, limits, phrase};
use editors::paths;
use tempfile::SpooledTempFile;
use zip::ZipArchive;

use super::{
    filing, read_failed,
    unpacking::{copy, open_zip},
    unreadable,
};

/// Enough for all the front matter that our export writes before it names itself.
const START_BYTES: u64 = 32 * 1024;
/// A checkout's own list of what Git ignores.
pub const GIT_EXCLUDE: &str = ".git/info/exclude";
/// A longer target is cut, and so leads nowhere.
const LINK_BYTES: u64 = 256;
/// The target of a link that is known to lead outside.
const OUTSIDE: &str = "/..";

pub enum Source {
    /// A file or a folder.
    Path(PathBuf),
    Upload {
        /// The files, one after another.
        content: File,
        /// Each one's path and length.
        files: Vec<(String, u64)>,
        /// The name of the one folder that they came in, or empty.
        folder: String,
    },
    /// What a program sent. `name` ends with a slash for a folder, which comes as a zip. It may start with the folders
    /// above, as in `shop/.claude/commands/`.
    Sent { content: File, name: String },
}

#[derive(Default)]
pub struct Tree {
    /// The name of the folder or the zip in which the paths start.
    pub name: String,
    /// Whether its files were picked out of a folder that may hold more.
    pub is_picked: bool,
    /// What all its paths start with, where it is only a part of a repository, such as its `.claude/commands/`.
    pub prefix: String,
    entries: BTreeMap<String, Entry>,
    upload: Option<File>,
    zip: Option<ZipArchive<SpooledTempFile>>,
}

#[derive(Clone)]
pub struct Entry {
    content: Content,
    /// Absent where the source does not tell.
    pub executable: Option<bool>,
    /// Whether it is here through a link.
    pub is_linked: bool,
    /// An archive's own name for it, which may lead anywhere.
    pub written_path: Option<String>,
}

#[derive(Clone)]
enum Content {
    Disk(PathBuf),
    Upload {
        start: u64,
        length: u64,
    },
    Zip(usize),
    /// With its target, as [`paths::resolve`] takes it. One that is followed gives way to what it leads to.
    Link(String),
}

impl Entry {
    fn new(content: Content) -> Self {
        Self { content, executable: None, is_linked: false, written_path: None }
    }

    pub fn is_link(&self) -> bool {
        matches!(self.content, Content::Link(_))
    }
}

impl Tree {
    pub fn of(source: Source) -> Result<Self> {
        match source {
            Source::Path(path) => Self::on_disk(&path)
                .map_err(|cause| unreadable(phrase!(import_report.cannot_read, path = path.display(), cause))),
            Source::Upload { content, files, folder } => {
                let (name, prefix) = filing::root(&[folder.as_str()]);
                let entry = |next: &mut u64, (path, length): (String, u64)| {
                    let start = std::mem::replace(next, next.saturating_add(length));
                    Some((format!("{prefix}{path}"), Entry::new(Content::Upload { start, length })))
                };
                let entries = files.into_iter().scan(0, entry).collect();
                Ok(Self { name, is_picked: folder.is_empty(), prefix, entries, upload: Some(content), zip: None })
            }
            Source::Sent { mut content, name } => {
                let mut folders: Vec<&str> = name.split('/').collect();
                let file = folders.pop().unwrap_or_default();
                let length = content.seek(SeekFrom::End(0)).map_err(read_failed)?;
                if file.is_empty() {
                    content.rewind().map_err(read_failed)?;
                    return Self::zipped(open_zip(copy(content, length)?.0)?, &folders);
                }
                let (name, prefix) = filing::root(&folders);
                let entries = [(format!("{prefix}{file}"), Entry::new(Content::Upload { start: 0, length }))].into();
                Ok(Self { name, is_picked: true, prefix, entries, upload: Some(content), zip: None })
            }
        }
    }

    fn on_disk(root: &Path) -> io::Result<Self> {
        let name_of = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let whole = root.canonicalize()?;
        let is_picked = !whole.is_dir();
        let folder = whole.parent().filter(|_| is_picked).unwrap_or(&whole).to_string_lossy().into_owned();
        let (name, prefix) = filing::root(&folder.split(std::path::is_separator).collect::<Vec<&str>>());
        let mut tree = Self { name, is_picked, prefix: prefix.clone(), ..Self::default() };
        if is_picked {
            tree.entries.insert(format!("{prefix}{}", name_of(root)), Entry::new(Content::Disk(root.to_owned())));
            return Ok(tree);
        }
        let mut folders = vec![(prefix, root.to_owned())];
        while let Some((prefix, folder)) = folders.pop() {
            for found in fs::read_dir(&folder)? {
                let (metadata, place) = found.and_then(|found| Ok((found.metadata()?, found.path())))?;
                let name = name_of(&place);
                let path = format!("{prefix}{name}");
                if metadata.is_dir() && !is_left_closed(&folder, &name) {
                    folders.push((path + "/", place));
                } else if metadata.is_symlink() {
                    let target = match fs::read_link(&place)? {
                        target if target.is_relative() => with_slashes(&target),
                        target => target
                            .strip_prefix(&whole)
                            .map_or(OUTSIDE.to_owned(), |inner| format!("/{}{}", tree.prefix, with_slashes(inner))),
                    };
                    tree.entries.insert(path, Entry::new(Content::Link(target)));
                } else if metadata.is_file() || metadata.is_dir() {
                    if name == ".git" && place.join("info/exclude").is_file() {
                        tree.entries.insert(
                            format!("{prefix}{GIT_EXCLUDE}"),
                            Entry::new(Content::Disk(place.join("info/exclude"))),
                        );
                    }
                    tree.entries
                        .insert(path, Entry { executable: run_bit(&metadata), ..Entry::new(Content::Disk(place)) });
                }
            }
        }
        Ok(tree)
    }

    /// Zipping a folder wraps its content in one of the zip's own name, which is no collection. That name is the last of
    /// `folders`.
    pub fn zipped(mut archive: ZipArchive<SpooledTempFile>, folders: &[&str]) -> Result<Self> {
        check_count(archive.len())?;
        let (name, prefix) = filing::root(folders);
        let mut entries: BTreeMap<String, Entry> = BTreeMap::new();
        for index in 0..archive.len() {
            let found = archive.by_index_raw(index).map_err(read_failed)?;
            // Many programs write UTF-8 names without saying so.
            let name = std::str::from_utf8(found.name_raw())
                .map(str::to_owned)
                .or_else(|_| found.name().map(String::from))
                .map_err(read_failed)?
                .replace('\\', "/");
            let parts: Vec<&str> = name.split('/').filter(|part| !["", ".", ".."].contains(part)).collect();
            let wrapper = usize::from(parts.len() > 1 && parts.first() == folders.last());
            let (is_link, executable) = (found.is_symlink(), found.unix_mode().map(|mode| mode & 0o100 != 0));
            drop(found);
            let entry = Entry {
                content: if is_link { Content::Link(link_target(&mut archive, index)) } else { Content::Zip(index) },
                executable,
                is_linked: false,
                written_path: Some(name.trim_start_matches("./").to_owned()),
            };
            if !name.ends_with('/')
                && entries.insert(format!("{prefix}{}", parts[wrapper..].join("/")), entry).is_some()
            {
                return Err(unreadable(phrase!(import_report.file_twice, name)));
            }
        }
        Ok(Self { name, prefix, entries, zip: Some(archive), ..Self::default() })
    }

    pub fn check_limits(&self) -> Result<()> {
        check_count(self.entries.len())?;
        let (bytes, depth) = (limits::PATH_BYTES, limits::PATH_DEPTH);
        match self.entries.keys().find(|path| path.len() > bytes || path.matches('/').count() > depth) {
            Some(path) => {
                Err(unreadable(phrase!(import_report.path_too_long, path = format!("{path:.100}"), bytes, depth)))
            }
            None => Ok(()),
        }
    }

    pub fn paths(&self) -> BTreeSet<String> {
        self.entries.keys().cloned().collect()
    }

    pub fn is_zipped(&self) -> bool {
        self.zip.is_some()
    }

    /// Whether there is a file or a folder at `path`.
    pub fn has(&self, path: &str) -> bool {
        let folder = format!("{path}/");
        self.entries.contains_key(path)
            || self.entries.range(folder.clone()..).next().is_some_and(|(inner, _)| inner.starts_with(&folder))
    }

    /// Where the link at `path` ends, unless that is outside.
    pub fn target_of(&self, path: &str) -> Option<String> {
        paths::resolve(path, |at| match &self.entries.get(at)?.content {
            Content::Link(target) => Some(target.clone()),
            _ => None,
        })
    }

    /// Puts the files at `targets` in place of `link`, which leads to `target`. Gives their paths there.
    pub fn follow(&mut self, link: &str, target: &str, targets: &[String]) -> Result<Vec<String>> {
        check_count(self.entries.len() + targets.len())?;
        let written_path = self.entries.remove(link).and_then(|link| link.written_path);
        let linked = |path: &String| {
            let rest = &path[target.len()..];
            let written_path = written_path.as_ref().map(|written| format!("{written}{rest}"));
            Some((format!("{link}{rest}"), Entry { is_linked: true, written_path, ..self.entries.get(path)?.clone() }))
        };
        let linked: Vec<(String, Entry)> = targets.iter().filter_map(linked).collect();
        let paths = linked.iter().map(|(path, _)| path.clone()).collect();
        self.entries.extend(linked);
        Ok(paths)
    }

    pub fn has_byte_order_mark(&mut self, path: &str) -> bool {
        let mut start = [0; 3];
        self.open(path).is_ok_and(|mut file| file.read_exact(&mut start).is_ok()) && start == *"\u{feff}".as_bytes()
    }

    pub fn has_one_file(&self) -> bool {
        self.entries.len() == 1
    }

    pub fn entry(&self, path: &str) -> Option<&Entry> {
        self.entries.get(path)
    }

    pub fn clutter<'a>(&self, path: &'a str) -> Option<(&'a str, Clutter)> {
        Clutter::find(path, |other| self.entries.contains_key(other))
    }

    pub fn open(&mut self, path: &str) -> Result<Box<dyn Read + '_>> {
        Ok(match (self.entries.get(path).map(|entry| &entry.content), &mut self.upload, &mut self.zip) {
            (Some(Content::Disk(place)), ..) => Box::new(File::open(place).map_err(read_failed)?),
            (Some(Content::Upload { start, length }), Some(upload), _) => {
                upload.seek(SeekFrom::Start(*start)).map_err(read_failed)?;
                Box::new(upload.take(*length))
            }
            (Some(Content::Zip(index)), _, Some(zip)) => Box::new(zip.by_index(*index).map_err(read_failed)?),
            (Some(Content::Link(_)), ..) => return Err(unreadable(phrase!(import_report.link_in_skill, path))),
            _ => return Err(unreadable(phrase!(import_report.file_gone))),
        })
    }

    /// How it starts, to tell what it is without decoding it. It is empty if it cannot be read.
    pub fn start(&mut self, path: &str) -> String {
        let mut start: Vec<u8> = Vec::new();
        let _ = self.open(path).map(|file| file.take(START_BYTES).read_to_end(&mut start));
        String::from_utf8_lossy(&start).trim_start_matches('\u{feff}').to_owned()
    }
}

fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// An archive holds a link's target as its content.
fn link_target(archive: &mut ZipArchive<SpooledTempFile>, index: usize) -> String {
    let mut target = String::new();
    let is_read = archive.by_index(index).is_ok_and(|link| link.take(LINK_BYTES).read_to_string(&mut target).is_ok());
    if is_read && !target.starts_with('/') { target } else { OUTSIDE.to_owned() }
}

fn check_count(files: usize) -> Result<()> {
    match files <= limits::IMPORT_FILES {
        true => Ok(()),
        false => Err(Error::too_large("file", phrase!(import_report.too_many_files, most = limits::IMPORT_FILES))),
    }
}

/// Whether a folder can be huge, and neither a skill nor our export would hold it. It then stands as one entry.
fn is_left_closed(parent: &Path, name: &str) -> bool {
    let by_name_alone = Clutter::find(name, |_| false).map(|(_, clutter)| clutter);
    let is_marked = by_name_alone.is_none() && Clutter::find(name, |other| parent.join(other).exists()).is_some();
    by_name_alone == Some(Clutter::VersionControl) || (is_marked && !parent.join(name).join("pyvenv.cfg").exists())
}

#[cfg(unix)]
fn run_bit(metadata: &fs::Metadata) -> Option<bool> {
    Some(std::os::unix::fs::PermissionsExt::mode(&metadata.permissions()) & 0o100 != 0)
}

#[cfg(not(unix))]
fn run_bit(_: &fs::Metadata) -> Option<bool> {
    None
}

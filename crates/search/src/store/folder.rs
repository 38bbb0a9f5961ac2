//! Keeps an index's files in a folder that anyone may damage or delete at any time.
//!
//! Tantivy's own folder maps its files, and reading a mapped file that was cut short kills the process. Here that is
//! an error. Nothing is synced, since what a crash leaves half written fails its checksum, and is made again.

use std::{
    collections::HashMap,
    fs::{self, File},
    io::{self, BufWriter, Read, Seek, SeekFrom, Write},
    ops::Range,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
    time::SystemTime,
};

use tantivy::{
    Directory, HasLen,
    directory::{
        AntiCallToken, DirectoryLock, FileHandle, Lock, OwnedBytes, TerminatingWrite, WatchCallback, WatchHandle,
        WritePtr,
        error::{DeleteError, LockError, OpenReadError, OpenWriteError},
    },
};

/// A file up to this size is read once, and kept in memory.
const SMALL_FILE_BYTES: u64 = 64 * 1024;

#[derive(Clone, Debug)]
pub struct Folder {
    path: PathBuf,
    /// Each file is opened once, when it is new or is checked, so that any later change to it is noticed.
    opened: Arc<Mutex<HashMap<PathBuf, Arc<dyn FileHandle>>>>,
}

impl Folder {
    pub fn at(path: &Path) -> Self {
        Self { path: path.to_owned(), opened: Arc::default() }
    }
}

impl Directory for Folder {
    fn get_file_handle(&self, name: &Path) -> Result<Arc<dyn FileHandle>, OpenReadError> {
        let mut opened = self.opened.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(handle) = opened.get(name) {
            return Ok(handle.clone());
        }
        let handle = open(&self.path.join(name)).map_err(|cause| unreadable(cause, name))?;
        opened.insert(name.to_owned(), handle.clone());
        Ok(handle)
    }

    fn delete(&self, name: &Path) -> Result<(), DeleteError> {
        self.opened.lock().unwrap_or_else(PoisonError::into_inner).remove(name);
        fs::remove_file(self.path.join(name)).map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => DeleteError::FileDoesNotExist(name.to_owned()),
            _ => DeleteError::IoError { io_error: Arc::new(cause), filepath: name.to_owned() },
        })
    }

    fn exists(&self, name: &Path) -> Result<bool, OpenReadError> {
        self.path.join(name).try_exists().map_err(|cause| unreadable(cause, name))
    }

    fn open_write(&self, name: &Path) -> Result<WritePtr, OpenWriteError> {
        let file = File::create_new(self.path.join(name))
            .map_err(|cause| OpenWriteError::wrap_io_error(cause, name.to_owned()))?;
        Ok(BufWriter::new(Box::new(NewFile(file))))
    }

    fn atomic_read(&self, name: &Path) -> Result<Vec<u8>, OpenReadError> {
        fs::read(self.path.join(name)).map_err(|cause| unreadable(cause, name))
    }

    fn atomic_write(&self, name: &Path, data: &[u8]) -> io::Result<()> {
        let path = self.path.join(name);
        let draft = path.with_added_extension("new");
        fs::write(&draft, data)?;
        fs::rename(draft, path)
    }

    fn sync_directory(&self) -> io::Result<()> {
        Ok(())
    }

    /// The whole folder is ours already, and a lock file would outlive a process that is killed.
    fn acquire_lock(&self, _: &Lock) -> Result<DirectoryLock, LockError> {
        Ok(Box::new(()).into())
    }

    fn watch(&self, _: WatchCallback) -> tantivy::Result<WatchHandle> {
        Ok(WatchHandle::empty())
    }
}

fn unreadable(cause: io::Error, name: &Path) -> OpenReadError {
    match cause.kind() {
        io::ErrorKind::NotFound => OpenReadError::FileDoesNotExist(name.to_owned()),
        _ => OpenReadError::wrap_io_error(cause, name.to_owned()),
    }
}

fn open(path: &Path) -> io::Result<Arc<dyn FileHandle>> {
    let file = File::open(path)?;
    let state = FileState::of(&file)?;
    if state.bytes <= SMALL_FILE_BYTES {
        return Ok(Arc::new(OwnedBytes::new(fs::read(path)?)));
    }
    Ok(Arc::new(LargeFile { file: Mutex::new(file), state }))
}

#[derive(Debug, PartialEq)]
struct FileState {
    bytes: u64,
    modified: SystemTime,
}

impl FileState {
    fn of(file: &File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        Ok(Self { bytes: metadata.len(), modified: metadata.modified()? })
    }
}

#[derive(Debug)]
struct LargeFile {
    file: Mutex<File>,
    state: FileState,
}

impl HasLen for LargeFile {
    fn len(&self) -> usize {
        self.state.bytes as usize
    }
}

impl FileHandle for LargeFile {
    fn read_bytes(&self, range: Range<usize>) -> io::Result<OwnedBytes> {
        let mut bytes = vec![0; range.len()];
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(range.start as u64))?;
        file.read_exact(&mut bytes)?;
        if FileState::of(&file)? != self.state {
            return Err(io::Error::other("a file of the index was changed from outside"));
        }
        Ok(OwnedBytes::new(bytes))
    }
}

struct NewFile(File);

impl Write for NewFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl TerminatingWrite for NewFile {
    fn terminate_ref(&mut self, _: AntiCallToken) -> io::Result<()> {
        self.flush()
    }
}

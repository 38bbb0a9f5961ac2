//! One process's hold on an index's folder. The system ends it with the process.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

const LOCK_FILE: &str = "lock";

pub struct Claim {
    pub path: PathBuf,
    lock: File,
}

impl Claim {
    /// Makes the folder if need be. It fails while another process has it.
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut builder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(path)?;
        let lock = File::create(path.join(LOCK_FILE))?;
        lock.try_lock()?;
        Ok(Self { path: path.to_owned(), lock })
    }

    /// Once the folder is deleted, another process may make and claim one of the same name.
    pub fn check(&self) -> io::Result<()> {
        let is_ours = fs::metadata(self.path.join(LOCK_FILE))?.modified()? == self.lock.metadata()?.modified()?;
        if is_ours { Ok(()) } else { Err(io::Error::other("the index's folder was replaced")) }
    }

    pub fn file_names(&self) -> io::Result<Vec<PathBuf>> {
        fs::read_dir(&self.path)?.map(|entry| Ok(entry?.file_name().into())).collect()
    }

    pub fn empty_folder(&self) -> io::Result<()> {
        self.check()?;
        let mut names = self.file_names()?.into_iter().filter(|name| name != Path::new(LOCK_FILE));
        names.try_for_each(|name| fs::remove_file(self.path.join(name)))
    }
}

//! Limits how much a parser reads for one piece of a file, since it holds that piece in memory.

use std::{
    cell::Cell,
    io::{self, Read, Seek, SeekFrom},
    rc::Rc,
};

/// How many more bytes may be read. It can be renewed while a parser owns the reader.
#[derive(Clone)]
pub struct Allowance {
    whole: usize,
    left: Rc<Cell<usize>>,
}

/// A reader that fails once its allowance is spent.
pub struct Limited<R> {
    inner: R,
    allowance: Allowance,
}

impl Allowance {
    pub fn new(bytes: usize) -> Self {
        Self { whole: bytes, left: Rc::new(Cell::new(bytes)) }
    }

    pub fn limit<R>(&self, inner: R) -> Limited<R> {
        Limited { inner, allowance: self.clone() }
    }

    /// For the next piece.
    pub fn renew(&self) {
        self.left.set(self.whole);
    }

    pub fn is_spent(&self) -> bool {
        self.left.get() == 0
    }
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.allowance.is_spent() {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let length = self.inner.read(buffer)?;
        self.allowance.left.update(|left| left.saturating_sub(length));
        Ok(length)
    }
}

impl<R: Seek> Seek for Limited<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}

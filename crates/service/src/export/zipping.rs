use std::{
    io::Write,
    sync::{Arc, Mutex, PoisonError},
};

use domain::Result;
use zip::{
    ZipWriter,
    write::{SimpleFileOptions, StreamWriter},
};

use super::{TextFile, unwritable};

/// Writes a zip in pieces: each call gives the bytes that come next.
#[derive(Default)]
pub struct Zipper {
    writer: Option<ZipWriter<StreamWriter<Written>>>,
    written: Written,
}

#[derive(Clone, Default)]
struct Written(Arc<Mutex<Vec<u8>>>);

impl Zipper {
    pub fn add(&mut self, files: &[TextFile]) -> Result<Vec<u8>> {
        let mut writer = self.take_writer();
        for (path, text) in files {
            writer.start_file(path, SimpleFileOptions::default()).map_err(unwritable)?;
            writer.write_all(text.as_bytes()).map_err(unwritable)?;
        }
        self.writer = Some(writer);
        Ok(self.written.take())
    }

    pub fn finish(&mut self) -> Result<Vec<u8>> {
        self.take_writer().finish().map_err(unwritable)?;
        Ok(self.written.take())
    }

    fn take_writer(&mut self) -> ZipWriter<StreamWriter<Written>> {
        self.writer.take().unwrap_or_else(|| ZipWriter::new_stream(self.written.clone()))
    }
}

impl Written {
    fn take(&self) -> Vec<u8> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Write for Written {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

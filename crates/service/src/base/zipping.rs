//! Writes a zip as a stream.

use std::{
    io::Write,
    sync::{Arc, Mutex, PoisonError},
};

use domain::Result;
use editors::files::OutFile;
use zip::{
    ZipWriter,
    write::{SimpleFileOptions, StreamWriter},
};

use super::{internal, queue::text_work};

/// Writes a zip in pieces: each call gives the bytes that come next.
#[derive(Default)]
pub struct Zipper {
    writer: Option<ZipWriter<StreamWriter<Written>>>,
    written: Written,
}

#[derive(Clone, Default)]
struct Written(Arc<Mutex<Vec<u8>>>);

impl Zipper {
    pub fn add(&mut self, files: &[OutFile]) -> Result<Vec<u8>> {
        let mut writer = self.take_writer();
        for OutFile { path, content, executable } in files {
            let options = SimpleFileOptions::default().unix_permissions(if *executable { 0o755 } else { 0o644 });
            writer.start_file(path, options).map_err(internal)?;
            writer.write_all(content).map_err(internal)?;
        }
        self.writer = Some(writer);
        Ok(self.written.take())
    }

    /// For what may take long to compress.
    pub async fn add_off_thread(&mut self, files: Vec<OutFile>) -> Result<Vec<u8>> {
        let mut zipper = std::mem::take(self);
        let bytes: usize = files.iter().map(|file| file.content.len()).sum();
        let (zipper, piece) = text_work(bytes, move || zipper.add(&files).map(|piece| (zipper, piece))).await??;
        *self = zipper;
        Ok(piece)
    }

    pub fn finish(&mut self) -> Result<Vec<u8>> {
        self.take_writer().finish().map_err(internal)?;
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

//! Opening a zip and copying a file, each within a bound.

use std::io::{self, Read, Seek};

use domain::{Result, limits, phrase};
use tempfile::SpooledTempFile;
use zip::{ZipArchive, result::ZipError};

use super::{allowance::Allowance, read_failed, spool::spool, too_large, unreadable};

/// Refuses at once an archive that says it is too large. An archive that lies is stopped as it is unpacked.
pub fn open_zip(mut file: SpooledTempFile) -> Result<ZipArchive<SpooledTempFile>> {
    let allowance = Allowance::new(limits::ZIP_LIST_BYTES);
    let damaged = |cause: ZipError| match allowance.is_spent() {
        true => unreadable(phrase!(import_report.zip_list_too_large, most = limits::ZIP_LIST_BYTES >> 20)),
        false => unreadable(phrase!(import_report.damaged_archive, cause)),
    };
    // The first try only measures the list of files, which is held in memory.
    ZipArchive::new(allowance.limit(&mut file)).map_err(damaged)?;
    let archive = ZipArchive::new(file).map_err(damaged)?;
    if archive.decompressed_size().is_some_and(|size| size > limits::IMPORT_BYTES.into()) {
        Err(too_large())
    } else {
        Ok(archive)
    }
}

pub fn copy(content: impl Read, most: u64) -> Result<(SpooledTempFile, u64)> {
    let mut file = spool();
    let length = copy_at_most(content, &mut file, most)?;
    file.rewind().map(|()| (file, length)).map_err(read_failed)
}

pub fn copy_at_most(content: impl Read, into: &mut impl io::Write, most: u64) -> Result<u64> {
    let length = io::copy(&mut content.take(most + 1), into).map_err(read_failed)?;
    if length > most { Err(too_large()) } else { Ok(length) }
}

use tempfile::SpooledTempFile;

/// In memory while small, then in a file with no name.
pub fn spool() -> SpooledTempFile {
    SpooledTempFile::new(4 * 1024 * 1024)
}

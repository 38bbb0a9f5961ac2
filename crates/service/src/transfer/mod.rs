//! Moving a library in and out: import, export, zips for editors, and backups.

pub mod backup;
mod download;
pub mod export;
mod formats;
pub mod import;
mod push;

pub use download::Download;

//! The encodings that a person can name for a file that is not UTF-8.

use serde::{Deserialize, Serialize};

/// Those that the Import page offers. The option takes any name of the Encoding Standard.
pub const ENCODINGS: [&str; 11] = [
    "windows-1250",
    "ISO-8859-2",
    "windows-1252",
    "windows-1251",
    "KOI8-U",
    "GBK",
    "Big5",
    "Shift_JIS",
    "EUC-JP",
    "EUC-KR",
    "UTF-16LE",
];

/// A few words of a file, as one encoding reads them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EncodingSample {
    pub encoding: String,
    pub text: String,
}

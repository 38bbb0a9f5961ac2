//! The version of a package or a language, as far as rules tell versions apart.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

/// Such as `4` or `0.7`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Version {
    pub major: u32,
    pub minor: Option<u32>,
}

impl Version {
    pub fn is_before(self, other: Self) -> bool {
        (self.major, self.minor.unwrap_or(0)) < (other.major, other.minor.unwrap_or(0))
    }
}

/// A chosen rule is its id, and for a project on an older version also that, as in `express@4`.
pub fn split(chosen: &str) -> (&str, Option<Version>) {
    let parts = chosen.split_once('@').and_then(|(id, version)| Some((id, Some(version.parse().ok()?))));
    parts.unwrap_or((chosen, None))
}

pub fn join(id: &str, version: Option<Version>) -> String {
    version.map_or_else(|| id.to_owned(), |version| format!("{id}@{version}"))
}

/// A third number is passed over.
impl FromStr for Version {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut numbers = text.split('.').map(str::parse);
        Ok(Self { major: numbers.next().unwrap_or_else(|| "".parse())?, minor: numbers.next().transpose()? })
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.major)?;
        self.minor.map_or(Ok(()), |minor| write!(f, ".{minor}"))
    }
}

impl From<Version> for String {
    fn from(version: Version) -> Self {
        version.to_string()
    }
}

impl TryFrom<String> for Version {
    type Error = std::num::ParseIntError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

//! A server's address, in the one spelling by which sign-ins are kept and compared.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};
use url::Url;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Address(Url);

impl Address {
    /// Each of `parts` is escaped.
    pub fn with_path<'a>(&self, parts: impl IntoIterator<Item = &'a str>) -> Url {
        let mut url = self.0.clone();
        if let Ok(mut path) = url.path_segments_mut() {
            path.pop_if_empty().extend(parts);
        }
        url
    }

    /// Whether a token would cross a network unencrypted.
    pub fn is_unprotected(&self) -> bool {
        self.0.scheme() == "http"
            && !["localhost", "127.0.0.1", "[::1]"].contains(&self.0.host_str().unwrap_or_default())
    }

    pub fn is_encrypted(&self) -> bool {
        self.0.scheme() == "https"
    }
}

impl FromStr for Address {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let url = text.parse().ok().filter(|url: &Url| ["http", "https"].contains(&url.scheme()));
        let mut url = url.ok_or("Start the address with https:// or http://.")?;
        if !url.username().is_empty() || url.password().is_some() {
            return Err("Leave the name and the password out of the address.");
        }
        let path = url.path().trim_end_matches('/').to_owned();
        url.set_path(&path);
        url.set_query(None);
        url.set_fragment(None);
        Ok(Self(url))
    }
}

impl TryFrom<String> for Address {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

impl From<Address> for String {
    fn from(address: Address) -> Self {
        address.to_string()
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.as_str().trim_end_matches('/'))
    }
}

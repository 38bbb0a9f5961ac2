use serde::Serialize;
use strum::{Display, IntoStaticStr, VariantArray};

use crate::{Error, Result, phrase, serde_as_word};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Role {
    Member,
    Admin,
}

serde_as_word!(Role);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Theme {
    Light,
    Dark,
    #[default]
    Automatic,
}

serde_as_word!(Theme);

/// An email address in lower case, so that every comparison ignores case.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Email(String);

impl<'de> serde::Deserialize<'de> for Email {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::parse(&String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}

impl Email {
    pub fn parse(text: &str) -> Result<Self> {
        let address = text.trim().to_lowercase();
        let is_part = |part: &str| {
            part.split('.').all(|label| !label.is_empty())
                && !part.contains(|c: char| c.is_whitespace() || c.is_control() || "@<>()[],;:\\\"".contains(c))
        };
        match address.split_once('@') {
            Some((local, host)) if address.len() <= 254 && is_part(local) && is_part(host) => Ok(Self(address)),
            _ => Err(Error::invalid("email", phrase!(errors.email))),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl std::fmt::Display for Email {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

/// A password that is fit to be set. It has no `Debug`, so it cannot reach a log.
pub struct NewPassword(String);

impl NewPassword {
    pub fn parse(text: &str) -> Result<Self> {
        crate::text::refuse_nul("password", text)?;
        match text.chars().count() {
            ..8 => Err(Error::invalid("password", phrase!(errors.password_too_short))),
            1025.. => Err(Error::invalid("password", phrase!(errors.password_too_long))),
            _ => Ok(Self(text.to_owned())),
        }
    }

    pub fn into_secret(self) -> String {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_ignore_case_and_refuse_what_could_break_a_mail_header() {
        assert_eq!(Email::parse(" Ala+x@Example.COM ").unwrap().as_str(), "ala+x@example.com");
        for bad in
            ["", "ala", "@x.pl", "a@", "a@b@c", "a b@x.pl", "a@x.pl\r\nBcc: b", "a\0@x.pl", "<a@x.pl>", "a@x..pl"]
        {
            assert!(Email::parse(bad).is_err(), "{bad:?}");
        }
    }
}

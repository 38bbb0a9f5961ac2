use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use domain::Result;
use sha2::{Digest, Sha256};

use super::internal;

/// A token or password that is handed out once. Its `Debug` hides it.
#[derive(Clone, PartialEq)]
pub struct Secret(String);

impl Secret {
    /// 256 random bits as base64url, after `prefix`.
    pub(crate) fn token(prefix: &str) -> Result<Self> {
        Ok(Self(format!("{prefix}{}", URL_SAFE_NO_PAD.encode(random_bytes::<32>()?))))
    }

    pub fn new(text: String) -> Self {
        Self(text)
    }

    pub(crate) fn password() -> Result<Self> {
        readable_code::<16>().map(|code| Self(code.to_ascii_lowercase()))
    }

    pub fn expose(&self) -> &str {
        &self.0
    }

    pub(crate) fn hash(&self) -> String {
        hash(&self.0)
    }
}

impl std::fmt::Debug for Secret {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Secret(..)")
    }
}

/// A fast hash is enough for tokens, which are too random to guess.
pub(crate) fn hash(token: &str) -> String {
    URL_SAFE_NO_PAD.encode(Sha256::digest(token))
}

/// Whether `text` could be a token with no prefix, and so is safe to store and to put in a path.
pub fn is_token(text: &str) -> bool {
    text.len() == 43 && URL_SAFE_NO_PAD.decode(text).is_ok()
}

/// Random characters, without those that are mistaken for each other.
pub(crate) fn readable_code<const LENGTH: usize>() -> Result<String> {
    const ALPHABET: &[u8; 32] = b"ABCDEFGHJKLMNPQRSTUVWXYZ23456789";
    Ok(random_bytes::<LENGTH>()?.iter().map(|byte| char::from(ALPHABET[usize::from(byte % 32)])).collect())
}

pub(crate) fn random_bytes<const LENGTH: usize>() -> Result<[u8; LENGTH]> {
    let mut bytes = [0; LENGTH];
    getrandom::fill(&mut bytes).map_err(internal)?;
    Ok(bytes)
}

//! Argon2id, with the crate's default cost (19 MiB, two passes).

use std::sync::LazyLock;

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use domain::{NewPassword, Result};

use crate::base::{
    internal,
    queue::{Queue, Turn},
};

/// One at a time bounds the memory, and leaves a core to readers when a crowd signs in.
pub static HASHING: LazyLock<Queue> = LazyLock::new(|| Queue::new(1, 1_000));

/// Takes as long with no stored hash as with one, so that timing does not tell who has an account.
pub async fn verify(turn: Turn, password: &str, stored: Option<String>) -> Result<(bool, Turn)> {
    let password = password.to_owned();
    turn.run(move || match stored.and_then(|stored| PasswordHash::new(&stored).ok()) {
        Some(stored) => Argon2::default().verify_password(password.as_bytes(), &stored).is_ok(),
        None => {
            drop(std::hint::black_box(Argon2::default().hash_password(password.as_bytes())));
            false
        }
    })
    .await
}

pub async fn hash(password: NewPassword) -> Result<String> {
    let password = password.into_secret();
    let hash = move || Argon2::default().hash_password(password.as_bytes()).map(|hash| hash.to_string());
    HASHING.run(hash).await?.map_err(internal)
}

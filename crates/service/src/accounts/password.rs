//! Argon2id, with the crate's default cost (19 MiB, two passes).

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use domain::{NewPassword, Result};
use tokio::sync::Semaphore;

use crate::{internal, off_thread};

/// One at a time bounds the memory, and leaves a core to readers when a crowd signs in.
static HASHING: Semaphore = Semaphore::const_new(1);

pub async fn hash(password: NewPassword) -> Result<String> {
    let password = password.into_secret();
    in_turn(move || Argon2::default().hash_password(password.as_bytes()).map(|hash| hash.to_string()))
        .await?
        .map_err(internal)
}

/// Takes as long with no stored hash as with one, so that timing does not tell who has an account.
pub async fn verify(password: &str, stored: Option<String>) -> Result<bool> {
    let password = password.to_owned();
    in_turn(move || match stored.and_then(|stored| PasswordHash::new(&stored).ok()) {
        Some(stored) => Argon2::default().verify_password(password.as_bytes(), &stored).is_ok(),
        None => {
            drop(std::hint::black_box(Argon2::default().hash_password(password.as_bytes())));
            false
        }
    })
    .await
}

async fn in_turn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let turn = HASHING.acquire().await.map_err(internal)?;
    // The thread holds the turn, since it goes on even when the request is dropped.
    off_thread(move || (work(), turn).0).await
}

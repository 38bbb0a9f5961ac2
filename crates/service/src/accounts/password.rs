//! Argon2id, with the crate's default cost (19 MiB, two passes).

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use domain::{NewPassword, Result};
use tokio::sync::{Semaphore, SemaphorePermit};

use crate::{internal, off_thread};

/// One at a time bounds the memory, and leaves a core to readers when a crowd signs in.
static HASHING: Semaphore = Semaphore::const_new(1);

pub struct HashingPermit(#[expect(dead_code, reason = "held to be dropped")] SemaphorePermit<'static>);

impl HashingPermit {
    pub async fn acquire() -> Result<Self> {
        HASHING.acquire().await.map(Self).map_err(internal)
    }

    /// Takes as long with no stored hash as with one, so that timing does not tell who has an account.
    pub async fn verify(self, password: &str, stored: Option<String>) -> Result<(bool, Self)> {
        let password = password.to_owned();
        self.run(move || match stored.and_then(|stored| PasswordHash::new(&stored).ok()) {
            Some(stored) => Argon2::default().verify_password(password.as_bytes(), &stored).is_ok(),
            None => {
                drop(std::hint::black_box(Argon2::default().hash_password(password.as_bytes())));
                false
            }
        })
        .await
    }

    /// The thread holds the permit, since it goes on even when the request is dropped.
    async fn run<T: Send + 'static>(self, work: impl FnOnce() -> T + Send + 'static) -> Result<(T, Self)> {
        off_thread(move || (work(), self)).await
    }
}

pub async fn hash(password: NewPassword) -> Result<String> {
    let password = password.into_secret();
    let hash = move || Argon2::default().hash_password(password.as_bytes()).map(|hash| hash.to_string());
    HashingPermit::acquire().await?.run(hash).await?.0.map_err(internal)
}

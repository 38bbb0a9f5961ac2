//! Accounts, the ways to sign in, and who belongs to which organization.

pub mod accounts;
pub mod beta_codes;
pub mod domains;
pub mod flags;
pub mod invites;
pub mod members;
pub mod oauth;
pub mod organizations;
pub(crate) mod users;
pub(crate) mod visits;

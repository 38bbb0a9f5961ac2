//! The program as its clients meet it: a real server on a free port, and the real binary.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod access;
mod api;
mod backup_target;
mod boundaries;
mod bulk;
mod certificates;
mod chat;
mod cli;
mod client;
mod counting;
mod doctor;
mod editor_form;
mod editors;
mod erasing;
#[cfg(target_os = "linux")]
mod faults;
mod filling;
mod harness;
mod imports;
mod includes;
mod joining;
mod kinds;
mod langfuse_writes;
mod limits;
mod lists;
mod mail;
mod oauth;
mod old_text;
mod openapi;
mod pages;
#[cfg(unix)]
mod postgres;
mod programs;
mod providers;
mod pull_and_import;
mod pull_kinds;
mod races;
mod repositories;
mod rules;
mod search;
mod sent_back;
mod suggestions;
mod test_runs;
mod warnings;

//! An organization's admin pages. They are in English.

pub mod activity;
pub mod collections;
mod editor;
pub mod history;
pub mod import;
pub mod invites;
pub mod members;
pub mod prompts;
pub mod usage;

use leptos::prelude::AnyView;

use crate::{
    paths,
    ui::{self, Tab},
};

const TABS: &[Tab] = &[
    Tab::english("Prompts", paths::ADMIN),
    Tab::english("Collections", paths::COLLECTIONS),
    Tab::english("Members", paths::MEMBERS),
    Tab::english("Invites", paths::INVITES).behind(domain::flags::Flag::OrgInvites),
    Tab::english("Import", paths::IMPORT),
    Tab::english("Usage", paths::USAGE),
    Tab::english("Activity", paths::ACTIVITY),
];

fn frame(content: fn() -> AnyView) -> AnyView {
    ui::english_tabs(TABS, content)
}

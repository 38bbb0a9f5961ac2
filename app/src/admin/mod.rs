//! An organization's admin pages. They are in English.

pub mod collections;
mod editor;
pub mod invites;
pub mod members;
pub mod prompts;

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
];

fn frame(content: fn() -> AnyView) -> AnyView {
    ui::english_tabs(TABS, content)
}

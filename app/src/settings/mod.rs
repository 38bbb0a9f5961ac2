//! A person's own settings.

pub mod account;
pub mod connect;
pub mod tokens;

use leptos::prelude::AnyView;

use crate::{
    paths,
    ui::{self, Tab},
};

const TABS: &[Tab] = &[
    Tab::new("Account", "Konto", paths::SETTINGS),
    Tab::new("API tokens", "Tokeny API", paths::TOKENS),
    Tab::new("Connect", "Połącz", paths::CONNECT).behind(domain::flags::Flag::PromptLibrary),
];

fn frame(content: fn() -> AnyView) -> AnyView {
    ui::tabs(TABS, content)
}

//! A person's own settings.

pub mod account;

use leptos::prelude::AnyView;

use crate::{
    paths,
    ui::{self, Tab},
};

const TABS: &[Tab] = &[Tab::new("Account", "Konto", paths::SETTINGS)];

fn frame(content: fn() -> AnyView) -> AnyView {
    ui::tabs(TABS, content)
}

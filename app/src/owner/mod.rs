//! The pages of the instance's owner. They are in English.

pub mod beta_codes;
pub mod flags;
pub mod organizations;

use leptos::prelude::AnyView;

use crate::{
    paths,
    ui::{self, Tab},
};

const TABS: &[Tab] = &[
    Tab::english("Organizations", paths::ORGANIZATIONS),
    Tab::english("Beta codes", paths::BETA_CODES),
    Tab::english("Feature flags", paths::FLAGS),
];

fn frame(content: fn() -> AnyView) -> AnyView {
    ui::english_tabs(TABS, content)
}

//! The pages of the instance's owner. They are in English.

pub mod organizations;

use leptos::prelude::AnyView;

use crate::paths;

const TABS: &[(&str, &str)] = &[("Organizations", paths::ORGANIZATIONS)];

fn frame(content: fn() -> AnyView) -> AnyView {
    crate::admin::tabbed(TABS, content)
}

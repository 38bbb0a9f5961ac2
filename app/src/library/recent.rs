//! The prompts that someone last opened or copied. Only their browser keeps this.

use domain::Reference;
use kit::{browser::storage, paths, ui::Screen, viewer::OrgSlug};
use leptos::prelude::*;

pub const MOST_RECENT: usize = 5;

/// The latest first.
pub fn recent(screen: Screen, org: &OrgSlug) -> Vec<Reference> {
    storage::get(&key(screen, org)).unwrap_or_default().split_whitespace().map(Reference::new).collect()
}

pub fn note_use(screen: Screen, org: &OrgSlug, prompt: &Reference) {
    let earlier = recent(screen, org);
    let latest = [prompt].into_iter().chain(earlier.iter().filter(|other| *other != prompt)).take(MOST_RECENT);
    storage::set(&key(screen, org), &latest.map(Reference::to_string).collect::<Vec<String>>().join(" "));
}

fn key(screen: Screen, org: &OrgSlug) -> String {
    let viewer = screen.viewer.read_value();
    let org = viewer.organization(paths::LIBRARY, &org.query()).map_or("", |org| &org.slug);
    format!("prompt-library:recent:{}:{org}", viewer.email)
}

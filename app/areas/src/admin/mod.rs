//! An organization's admin pages.

mod activity;
mod collections;
mod common;
pub mod editor;
mod history;
pub mod import;
mod invites;
mod members;
mod prompts;
mod usage;

use domain::flags::Flag;
use kit::{
    paths,
    ui::{Tab, TabbedPage},
};
use leptos::prelude::*;

use self::{
    activity::ActivityPage,
    collections::CollectionsPage,
    editor::EditorSlot,
    history::HistoryPage,
    import::ImportPage,
    invites::{InviteStatsPage, InvitesPage},
    members::MembersPage,
    prompts::PromptsPage,
    usage::UsagePage,
};

#[derive(Clone, Copy)]
pub enum AdminPage {
    Prompts,
    History,
    Collections,
    Members,
    Invites,
    InviteStats,
    Import,
    Usage,
    Activity,
}

#[component]
pub fn AdminArea(page: AdminPage) -> AnyView {
    let tabs = [
        Tab::new(t!(prompts.title), paths::ADMIN),
        Tab::new(t!(common.collections), paths::COLLECTIONS),
        Tab::new(t!(members.title), paths::MEMBERS),
        Tab::new(t!(invites.title), paths::INVITES).behind(Flag::OrgInvites),
        Tab::new(t!(import.title), paths::IMPORT),
        Tab::new(t!(usage.title), paths::USAGE),
        Tab::new(t!(activity.title), paths::ACTIVITY),
    ];
    let content = match page {
        AdminPage::Prompts => view! { <PromptsPage /> <EditorSlot /> }.into_any(),
        AdminPage::History => view! { <HistoryPage /> }.into_any(),
        AdminPage::Collections => view! { <CollectionsPage /> }.into_any(),
        AdminPage::Members => view! { <MembersPage /> }.into_any(),
        AdminPage::Invites => view! { <InvitesPage /> }.into_any(),
        AdminPage::InviteStats => view! { <InviteStatsPage /> }.into_any(),
        AdminPage::Import => view! { <ImportPage /> }.into_any(),
        AdminPage::Usage => view! { <UsagePage /> }.into_any(),
        AdminPage::Activity => view! { <ActivityPage /> }.into_any(),
    };
    view! { <TabbedPage tabs>{content}</TabbedPage> }.into_any()
}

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
mod repositories;
mod suggestions;
mod usage;

use domain::flags::Flag;
use kit::{
    Erase, paths,
    ui::{Screen, Tab, TabbedPage},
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
    repositories::RepositoriesPage,
    suggestions::QueuePage,
    usage::UsagePage,
};

#[derive(Clone, Copy)]
pub enum AdminPage {
    Prompts,
    History,
    Suggestions,
    Collections,
    Members,
    Invites,
    InviteStats,
    Import,
    Usage,
    Repositories,
    Activity,
}

#[component]
pub fn AdminArea(page: AdminPage) -> AnyView {
    let mut queue = Tab::new(t!(suggestions.title), paths::REVIEW).behind(Flag::Suggestions);
    if Screen::get().has(Flag::Suggestions) {
        queue = queue.counting(suggestions::open_count());
    }
    let tabs = [
        Tab::new(t!(prompts.title), paths::ADMIN),
        queue,
        Tab::new(t!(common.collections), paths::COLLECTIONS),
        Tab::new(t!(members.title), paths::MEMBERS),
        Tab::new(t!(invites.title), paths::INVITES).behind(Flag::OrgInvites),
        Tab::new(t!(import.title), paths::IMPORT),
        Tab::new(t!(usage.title), paths::USAGE),
        Tab::new(t!(repositories.title), paths::REPOSITORIES),
        Tab::new(t!(activity.title), paths::ACTIVITY),
    ];
    let content = match page {
        AdminPage::Prompts => view! { <PromptsPage /> <EditorSlot /> }.erased(),
        AdminPage::History => view! { <HistoryPage /> }.erased(),
        AdminPage::Suggestions => view! { <QueuePage /> }.erased(),
        AdminPage::Collections => view! { <CollectionsPage /> }.erased(),
        AdminPage::Members => view! { <MembersPage /> }.erased(),
        AdminPage::Invites => view! { <InvitesPage /> }.erased(),
        AdminPage::InviteStats => view! { <InviteStatsPage /> }.erased(),
        AdminPage::Import => view! { <ImportPage /> }.erased(),
        AdminPage::Usage => view! { <UsagePage /> }.erased(),
        AdminPage::Repositories => view! { <RepositoriesPage /> }.erased(),
        AdminPage::Activity => view! { <ActivityPage /> }.erased(),
    };
    view! { <TabbedPage tabs>{content}</TabbedPage> }.erased()
}

//! A person's own settings.

mod account;
mod apps;
mod connect;
mod mails;
mod setting;
mod tokens;

use domain::flags::Flag;
use kit::{
    Erase, paths,
    ui::{Tab, TabbedPage},
};
use leptos::prelude::*;

use self::{account::AccountPage, connect::ConnectPage, tokens::TokensPage};

#[derive(Clone, Copy)]
pub enum SettingsPage {
    Account,
    Tokens,
    Connect,
}

#[component]
pub fn SettingsArea(page: SettingsPage) -> AnyView {
    let tabs = [
        Tab::new(t!(common.account), paths::SETTINGS),
        Tab::new(t!(tokens.title), paths::TOKENS),
        Tab::new(t!(connect.title), paths::CONNECT).behind(Flag::PromptLibrary),
    ];
    let content = match page {
        SettingsPage::Account => view! { <AccountPage /> }.erased(),
        SettingsPage::Tokens => view! { <TokensPage /> }.erased(),
        SettingsPage::Connect => view! { <ConnectPage /> }.erased(),
    };
    view! { <TabbedPage tabs>{content}</TabbedPage> }.erased()
}

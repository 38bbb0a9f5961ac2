//! Signing in, up and out, coming in by an invite, and the first run.

mod callback;
mod consent;
mod device;
mod entry;
mod invitation;
mod login;
mod request_access;
mod setup;
mod sign_up;

pub use login::SignOut;

use kit::{Erase, ui::Panel};
use leptos::prelude::*;

use self::{
    callback::CallbackPage, consent::ConsentPage, device::DevicePage, invitation::InvitationPage, login::LoginPage,
    request_access::RequestAccessPage, setup::SetupPage, sign_up::SignUpPage,
};

#[derive(Clone, Copy)]
pub enum AuthPage {
    Login,
    SignUp,
    Callback,
    Consent,
    Device,
    Invitation,
    Setup,
    RequestAccess,
}

#[component]
pub fn AuthArea(page: AuthPage) -> AnyView {
    let content = match page {
        AuthPage::Login => view! { <LoginPage /> }.erased(),
        AuthPage::SignUp => view! { <SignUpPage /> }.erased(),
        AuthPage::Callback => view! { <CallbackPage /> }.erased(),
        AuthPage::Consent => view! { <ConsentPage /> }.erased(),
        AuthPage::Device => view! { <DevicePage /> }.erased(),
        AuthPage::Invitation => view! { <InvitationPage /> }.erased(),
        AuthPage::Setup => view! { <SetupPage /> }.erased(),
        AuthPage::RequestAccess => view! { <RequestAccessPage /> }.erased(),
    };
    view! { <Panel>{content}</Panel> }.erased()
}

//! Signing in, up and out, coming in by an invite, and the first run.

mod callback;
mod entry;
mod invitation;
mod login;
mod request_access;
mod setup;
mod sign_up;

pub use login::SignOut;

use kit::ui::Panel;
use leptos::prelude::*;

use self::{
    callback::CallbackPage, invitation::InvitationPage, login::LoginPage, request_access::RequestAccessPage,
    setup::SetupPage, sign_up::SignUpPage,
};

#[derive(Clone, Copy)]
pub enum AuthPage {
    Login,
    SignUp,
    Callback,
    Invitation,
    Setup,
    RequestAccess,
}

#[component]
pub fn AuthArea(page: AuthPage) -> AnyView {
    let content = match page {
        AuthPage::Login => view! { <LoginPage /> }.into_any(),
        AuthPage::SignUp => view! { <SignUpPage /> }.into_any(),
        AuthPage::Callback => view! { <CallbackPage /> }.into_any(),
        AuthPage::Invitation => view! { <InvitationPage /> }.into_any(),
        AuthPage::Setup => view! { <SetupPage /> }.into_any(),
        AuthPage::RequestAccess => view! { <RequestAccessPage /> }.into_any(),
    };
    view! { <Panel>{content}</Panel> }.into_any()
}

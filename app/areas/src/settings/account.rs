//! Looks, password, memberships, and the end of an account.

use domain::{Reference, Theme, link::Params};
use kit::{
    Erase,
    answer::{Done, Failure},
    locale_choice::LocaleSwitch,
    paths,
    ui::{
        ActionButton, Address, FormDialog, InputKind, Keyed, Loaded, PageHeader, Question, Screen, Section, TextField,
        page_data,
    },
    viewer::ViewerOrg,
};
use leptos::prelude::*;

use super::{mails::MailSettings, setting::Setting};
use crate::open_organizations::JoinButtons;

#[cfg(feature = "ssr")]
use kit::visit;

/// `None` where there are no passwords.
#[server(prefix = "/fn", endpoint = "settings/page")]
async fn has_password() -> Result<Option<bool>, Failure> {
    let visit = visit::current()?;
    Ok(Some(visit.user()?.has_password().await?).filter(|_| !visit.service.policy().is_provider_only()))
}

#[server(prefix = "/fn", endpoint = "settings/theme")]
async fn set_theme(theme: Theme) -> Result<Done, Failure> {
    visit::current()?.user()?.set_preferences(Some(theme), None).await?;
    Ok(Done::loading(paths::SETTINGS))
}

#[server(prefix = "/fn", endpoint = "settings/password")]
async fn set_password(password: String, password_again: String) -> Result<Done, Failure> {
    visit::current()?.user()?.set_password(&password, &password_again).await?;
    Ok(Done::saying(t!(settings.password_saved)).then(paths::SETTINGS))
}

#[server(prefix = "/fn", endpoint = "settings/leave")]
async fn leave_organization(leaving: Reference) -> Result<Done, Failure> {
    visit::current()?.user()?.leave(&leaving).await?;
    Ok(Done::loading(paths::SETTINGS))
}

#[server(prefix = "/fn", endpoint = "settings/sign-out-everywhere")]
async fn sign_out_everywhere() -> Result<Done, Failure> {
    visit::current()?.user()?.sign_out_everywhere().await?;
    visit::set_session(None)?;
    Ok(Done::loading(paths::LOGIN))
}

#[server(prefix = "/fn", endpoint = "settings/delete-account")]
async fn delete_account() -> Result<Done, Failure> {
    visit::current()?.user()?.delete_account().await?;
    visit::set_session(None)?;
    Ok(Done::loading(paths::LOGIN))
}

#[component]
pub fn AccountPage() -> AnyView {
    let viewer = Screen::get().viewer;
    let has_password = page_data(|| (), |()| has_password());
    view! {
        <Loaded resource=has_password let:has_password>
            <PageHeader title=t!(settings.title) intro=viewer.read_value().email.clone() />
            <Preferences theme=viewer.read_value().theme />
            <MailSettings />
            <Memberships organizations=viewer.read_value().organizations.clone() />
            <JoinButtons />
            <Security has_password />
        </Loaded>
    }
    .erased()
}

#[component]
fn Preferences(theme: Theme) -> AnyView {
    let choice = move |choice: Theme, label: &'static str| {
        view! {
            <ActionButton class="" label call={SetTheme { theme: choice }} is_pressed={choice == theme} />
        }
    };
    view! {
        <Section title=t!(settings.preferences)>
            <Setting name=t!(settings.theme) detail=t!(settings.theme_detail)>
                <div class="switch-group">
                    {choice(Theme::Light, t!(settings.light))}
                    {choice(Theme::Dark, t!(settings.dark))}
                    {choice(Theme::Automatic, t!(settings.automatic))}
                </div>
            </Setting>
            <Setting name=t!(common.language) detail=t!(settings.language_detail)>
                <LocaleSwitch spelled_out=true />
            </Setting>
        </Section>
    }
    .erased()
}

#[component]
fn Memberships(organizations: Vec<ViewerOrg>) -> AnyView {
    let membership = |ViewerOrg { id, name, is_admin, .. }: ViewerOrg| {
        let ask = Question::new(t!(settings.ask_leave, name), t!(settings.leave_consequence));
        view! {
            <Setting name detail=if is_admin { t!(roles.admin) } else { t!(roles.member) }>
                <ActionButton label=t!(settings.leave) call={LeaveOrganization { leaving: id.into() }} ask />
            </Setting>
        }
    };
    let section = |all: Vec<ViewerOrg>| {
        view! {
            <Section title=t!(common.organizations)>{all.into_iter().map(membership).collect_view()}</Section>
        }
    };
    Some(organizations).filter(|all| !all.is_empty()).map(section).erased()
}

#[component]
fn Security(has_password: Signal<Option<bool>>) -> AnyView {
    let address = Address::get();
    let is_changing = Memo::new(move |_| address.has("dialog"));
    let password_label =
        move || if has_password.get() == Some(true) { t!(settings.change_password) } else { t!(settings.set_password) };
    let dialog_url = Params::default().with("dialog", "password").url(paths::SETTINGS);
    let ask_deletion = Question::new(t!(settings.ask_delete), t!(settings.delete_consequence));
    view! {
        <Section title=t!(settings.security)>
            {has_password.get_untracked().map(|_| view! {
                <Setting name=t!(common.password) detail=t!(settings.password_detail)>
                    <a class="button small" href=dialog_url data-noscroll="">{password_label}</a>
                </Setting>
            })}
            <Setting name=t!(settings.sign_ins) detail=t!(settings.sign_ins_detail)>
                <ActionButton label=t!(settings.sign_out_everywhere) call={SignOutEverywhere {}} />
            </Setting>
            <Setting name=t!(common.account) detail=t!(settings.for_good)>
                <ActionButton label=t!(settings.delete) call={DeleteAccount {}} ask=ask_deletion />
            </Setting>
        </Section>
        <Keyed on=is_changing let:is_changing>
            {is_changing.then(|| view! { <PasswordDialog title=password_label() /> })}
        </Keyed>
    }
    .erased()
}

#[component]
fn PasswordDialog(title: &'static str) -> AnyView {
    let action = ServerAction::<SetPassword>::new();
    view! {
        <FormDialog action title submit=t!(common.save) opened_by=&["dialog"]>
            <TextField
                kind=InputKind::NewPassword
                name=field!(SetPassword.password)
                label=t!(settings.new_password)
                hint=t!(common.password_length)
                autofocus=true
            />
            <TextField
                kind=InputKind::NewPassword
                name=field!(SetPassword.password_again)
                label=t!(settings.password_again)
            />
        </FormDialog>
    }
    .erased()
}

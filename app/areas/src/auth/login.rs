//! The screens of signing in: email, "check your inbox" and password, under the identity provider's button.

use icondata_lu as icons;
use kit::{
    Erase,
    answer::{Done, Failure},
    paths,
    ui::{
        ActionButton, Address, Form, FormAlert, InputKind, Keyed, LinkButton, Loaded, Notice, PanelHeading, Submit,
        TextField, Tone, page_data,
    },
};
use leptos::prelude::*;

use super::entry::{Destination, DestinationFields, EmailField, EntryRules, load_entry_rules};

#[cfg(feature = "ssr")]
use kit::visit;

/// With `wants_password` it sends nothing, and takes the address along to that screen.
#[server(prefix = "/fn", endpoint = "auth/send-link")]
pub async fn send_link(
    email: String,
    #[server(default)] destination: Destination,
    #[server(default)] wants_password: bool,
) -> Result<Done, Failure> {
    use service::people::accounts::{Delivery, LinkRequest};
    if wants_password {
        return Ok(Done::default().then(destination.login_url(&email, "password")));
    }
    let visit = visit::current()?;
    let request = LinkRequest {
        email: &email,
        language: visit.locale,
        next_path: destination.next.as_deref(),
        invite: destination.invite.as_deref(),
        beta_code: "",
        from: visit.from,
    };
    if visit.service.request_link(request).await? == Delivery::ToAccountsOnly {
        return Ok(Done::default().then(destination.login_url(&email, "capped")));
    }
    Ok(Done::saying(t!(auth.link_sent)).then(destination.login_url(&email, "sent")))
}

/// With `wants_link` it checks nothing, and takes the address along to that screen.
#[server(prefix = "/fn", endpoint = "auth/sign-in")]
async fn sign_in(
    email: String,
    password: String,
    #[server(default)] destination: Destination,
    #[server(default)] wants_link: bool,
) -> Result<Done, Failure> {
    if wants_link {
        return Ok(Done::default().then(destination.login_url(&email, "")));
    }
    let visit = visit::current()?;
    let invite = destination.invite.as_deref();
    let sign_in = visit.service.sign_in(&email, &password, invite, visit.from).await?;
    super::entry::enter(visit.service.arrive(sign_in, invite, destination.next.as_deref(), visit.from).await?)
}

#[server(prefix = "/fn", endpoint = "auth/sign-out")]
pub async fn sign_out(#[server(default)] destination: Destination) -> Result<Done, Failure> {
    let visit = visit::current()?;
    if let Some(token) = &visit.session_token {
        visit.service.sign_out(token).await?;
    }
    visit::set_session(None)?;
    Ok(Done::loading(destination.query().url(paths::LOGIN)))
}

#[component]
pub fn LoginPage() -> AnyView {
    let address = Address::get();
    let rules = page_data(|| (), |()| load_entry_rules());
    let step = Memo::new(move |_| (address.param("screen"), address.param("email"), Destination::of(address)));
    view! {
        <Loaded resource=rules let:rules>
            <Keyed on=step let:step>
                <LoginStep rules=rules.get() screen=step.0 email=step.1 destination=step.2 />
            </Keyed>
        </Loaded>
    }
    .erased()
}

#[component]
fn LoginStep(rules: EntryRules, screen: String, email: String, destination: Destination) -> AnyView {
    // Anyone can write this address, so only a real one is repeated as ours.
    let is_real = domain::Email::parse(&email).is_ok();
    let heading = view! { <Heading is_set_up=rules.is_set_up /> };
    let by_provider = rules.provider.map(|name| {
        let href = destination.query().url(paths::TO_PROVIDER);
        view! {
            <LinkButton class="button primary" href is_external=true label=t!(sso.sign_in, name) />
            {(!rules.is_provider_only).then(|| view! { <p class="or">{t!(sso.or)}</p> })}
        }
    });
    let own_way = match (rules.sends_mail, screen.as_str()) {
        _ if rules.is_provider_only => ().erased(),
        (true, "sent" | "capped") if is_real => {
            return view! { <Inbox email destination is_capped={screen == "capped"} /> }.erased();
        }
        (false, _) | (true, "password") => {
            view! { <ByPassword email destination sends_mail=rules.sends_mail /> }.erased()
        }
        (true, _) => view! { <ByLink email destination /> }.erased(),
    };
    (heading, by_provider, own_way).erased()
}

#[component]
fn Heading(is_set_up: bool) -> AnyView {
    let warning = t!(auth.not_set_up);
    view! {
        <PanelHeading icon=icons::LuLibraryBig title=t!(auth.sign_in_title) />
        {(!is_set_up).then(|| view! { <Notice tone=Tone::Warning>{warning}</Notice> })}
    }
    .erased()
}

#[component]
fn ByLink(email: String, destination: Destination) -> AnyView {
    let action = ServerAction::<SendLink>::new();
    view! {
        <p>{t!(auth.link_intro)}</p>
        <Form action>
            <FormAlert />
            <DestinationFields argument=field!(SendLink.destination) destination />
            <EmailField name=field!(SendLink.email) value=email autofocus=true />
            <Submit label=t!(auth.send_link) />
            <Submit class="link" sets=field!(SendLink.wants_password) label=t!(auth.use_password) />
        </Form>
    }
    .erased()
}

#[component]
fn Inbox(email: String, destination: Destination, is_capped: bool) -> AnyView {
    let promise = match is_capped {
        true => t!(auth.link_capped, email),
        false => t!(auth.link_on_its_way, email),
    };
    let by_password = destination.login_url(&email, "password");
    let other_address = destination.login_url(&email, "");
    view! {
        <PanelHeading icon=icons::LuMail title=t!(auth.check_inbox) />
        <p>{promise}</p>
        <p>{t!(auth.link_lifetime)}</p>
        <ActionButton
            class="button"
            label=t!(auth.send_again)
            call={SendLink { email, destination, wants_password: false }}
        />
        <LinkButton class="link" href=by_password label=t!(auth.use_password) />
        <LinkButton class="link" href=other_address label=t!(auth.change_address) />
    }
    .erased()
}

#[component]
fn ByPassword(email: String, destination: Destination, sends_mail: bool) -> AnyView {
    let action = ServerAction::<SignIn>::new();
    let hint = match sends_mail {
        true => t!(auth.forgot_password),
        false => t!(auth.locked_out),
    };
    let has_email = !email.is_empty();
    let sign_up = destination.query().url(paths::SIGN_UP);
    view! {
        <Form action>
            <FormAlert />
            <DestinationFields argument=field!(SignIn.destination) destination />
            <EmailField name=field!(SignIn.email) value=email autofocus=!has_email />
            <TextField
                kind=InputKind::Password
                name=field!(SignIn.password)
                label=t!(common.password)
                hint
                autofocus=has_email
            />
            <Submit label=t!(auth.sign_in) />
            {sends_mail.then(|| view! {
                <Submit class="link" sets=field!(SignIn.wants_link) label=t!(auth.use_link) />
            })}
        </Form>
        {(!sends_mail).then(|| view! { <LinkButton class="link" href=sign_up label=t!(auth.sign_up_title) /> })}
    }
    .erased()
}

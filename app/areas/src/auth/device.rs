//! Where a person lets `shelf` on one of their computers sign in. It asks even when the link holds the code, since
//! anyone can send such a link.

use icondata_lu as icons;
use kit::{
    Erase,
    answer::{Done, Failure},
    paths,
    ui::{
        Address, Choice, Form, FormAlert, Hidden, LinkButton, Loaded, Notice, PanelHeading, Screen, SelectField,
        Submit, Tone, page_data,
    },
    viewer::Viewer,
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use {
    domain::{Error, Reference, link::Params},
    kit::visit,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Step {
    /// With what was wrong with the last one, if anything.
    EnterCode(Option<String>),
    Answer(Device),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Device {
    code: String,
    name: String,
    /// When it asked, and from where.
    detail: String,
    is_on_another_network: bool,
}

#[server(prefix = "/fn", endpoint = "device/load")]
async fn load_step(#[server(default)] code: String) -> Result<Step, Failure> {
    let visit = visit::current()?;
    let user = visit.user()?;
    if code.trim().is_empty() {
        return Ok(Step::EnterCode(None));
    }
    Ok(match user.waiting_device(&code).await {
        Err(error @ (Error::Validation(_) | Error::RateLimited { .. })) => {
            Step::EnterCode(Some(error.phrase().get(visit.locale)))
        }
        found => {
            let found = found?;
            Step::Answer(Device {
                detail: t!(device.asked, time = found.created_at.date_and_time(visit.locale), address = found.address),
                is_on_another_network: found.address != visit.from.to_string(),
                code: found.user_code,
                name: found.device_name,
            })
        }
    })
}

#[server(prefix = "/fn", endpoint = "device/answer")]
async fn answer_device(
    code: String,
    #[server(default)] org: String,
    #[server(default)] allow: bool,
) -> Result<Done, Failure> {
    visit::current()?.user()?.answer_device(&code, allow.then(|| Reference::new(&org)).as_ref()).await?;
    Ok(Done::loading(Params::default().with("answer", if allow { "allowed" } else { "denied" }).url(paths::DEVICE)))
}

#[component]
pub fn DevicePage() -> AnyView {
    let address = Address::get();
    let step = page_data(move || address.param("user_code"), load_step);
    let content = move |step: Step| match (step, address.param("answer").as_str()) {
        (Step::Answer(device), _) => view! { <AnswerForm device /> }.erased(),
        (_, "allowed") => answered(true),
        (_, "denied") => answered(false),
        (Step::EnterCode(problem), _) => view! { <CodeForm problem /> }.erased(),
    };
    view! { <Loaded resource=step let:step>{move || content(step.get())}</Loaded> }.erased()
}

fn answered(is_allowed: bool) -> AnyView {
    let (icon, title, text) = match is_allowed {
        true => (icons::LuCircleCheck, t!(device.allowed_title), t!(device.allowed)),
        false => (icons::LuCircleX, t!(device.denied_title), t!(device.denied)),
    };
    view! {
        <PanelHeading icon title />
        <p>{text}</p>
        <LinkButton href=paths::CONNECT.to_owned() label=t!(apps.title) />
    }
    .erased()
}

#[component]
fn CodeForm(problem: Option<String>) -> AnyView {
    let typed = untrack(|| Address::get().param("user_code"));
    view! {
        <PanelHeading icon=icons::LuTerminal title=t!(device.title) />
        <p>{t!(device.enter_code)}</p>
        {problem.map(|problem| view! { <Notice tone=Tone::Danger>{problem}</Notice> })}
        <form method="get" action=paths::DEVICE>
            <div class="field" data-input="text">
                <label for="user-code">{t!(device.code)}</label>
                <input id="user-code" name="user_code" type="text" value=typed autocomplete="off" autocapitalize="characters" spellcheck="false" autofocus />
            </div>
            <button class="button primary">{t!(device.go_on)}</button>
        </form>
    }
    .erased()
}

#[component]
fn AnswerForm(device: Device) -> AnyView {
    let Device { code, name, detail, is_on_another_network } = device;
    let Viewer { email, organizations, .. } = Screen::get().viewer.get_value();
    let choices: Vec<Choice> = organizations.into_iter().map(|org| Choice::new(org.slug, org.name)).collect();
    let way_in = move || match choices.is_empty() {
        true => view! { <Notice tone=Tone::Warning>{t!(auth.no_organization)}</Notice> }.erased(),
        false => view! {
            <SelectField name=field!(AnswerDevice.org) label=t!(tokens.organization) choices />
            <Submit sets=field!(AnswerDevice.allow) label=t!(apps.allow) />
        }
        .erased(),
    };
    let asker = if name.is_empty() { "shelf".to_owned() } else { t!(device.shelf_on, name) };
    let (action, shown_code) = (ServerAction::<AnswerDevice>::new(), code.clone());
    view! {
        <PanelHeading icon=icons::LuTerminal title=t!(device.question) />
        <p><strong class="device-code">{shown_code}</strong></p>
        <p><strong><bdi>{asker}</bdi></strong> " " {t!(device.wants, email)}</p>
        <p>{detail}</p>
        <Notice tone=if is_on_another_network { Tone::Warning } else { Tone::Neutral }>
            {is_on_another_network.then(|| format!("{} ", t!(device.other_network)))} {t!(device.only_if_yours)}
        </Notice>
        <Form action>
            <FormAlert />
            <Hidden name=field!(AnswerDevice.code) value=code />
            {way_in()}
            <Submit class="button" label=t!(apps.deny) />
        </Form>
    }
    .erased()
}

//! A real form. With the wasm it calls its server function; before that it posts to its own page, which does.

use std::time::Duration;

use domain::{ErrorCode, link::Params};
use leptos::{ev, prelude::*};

use super::{Field, Tone, dynamic, notice};
use crate::{
    browser::{self, forms},
    paths,
    rpc::{self, Done, ENDPOINT_FIELD, Failure},
    shell::Shell,
    viewer::t,
};

#[derive(Clone, Copy)]
pub struct Form {
    pub id: &'static str,
    pub failure: RwSignal<Option<Failure>>,
    /// Fires on each refusal, while `failure` also changes as its fields are mended.
    pub refusals: Trigger,
    shell: Shell,
    endpoint: StoredValue<String>,
    pending: RwSignal<bool>,
    /// What was sent, if the server is showing this form again after refusing it.
    resent: StoredValue<Option<Params>>,
    /// The fields that show their own errors.
    names: StoredValue<Vec<String>>,
    on_success: Option<Callback<()>>,
}

impl Form {
    pub fn new(id: &'static str, endpoint: &str) -> Self {
        let shell = Shell::get();
        let rejected = shell.viewer.with_value(|viewer| viewer.rejected.clone());
        let rejected = rejected.filter(|rejected| rejected.values.get(ENDPOINT_FIELD) == endpoint);
        let (resent, failure) = rejected.map(|rejected| (rejected.values, rejected.failure)).unzip();
        Self {
            id,
            shell,
            endpoint: StoredValue::new(endpoint.to_owned()),
            failure: RwSignal::new(failure),
            refusals: Trigger::new(),
            pending: RwSignal::new(false),
            resent: StoredValue::new(resent),
            names: StoredValue::new(Vec::new()),
            on_success: None,
        }
    }

    pub fn on_success(self, task: impl Fn() + Send + Sync + 'static) -> Self {
        Self { on_success: Some(Callback::new(move |()| task())), ..self }
    }

    /// What the fields start with: `initial`, unless the form was sent before.
    pub fn start_values(self, initial: &Params) -> Params {
        self.resent.get_value().unwrap_or_else(|| initial.clone())
    }

    fn start_value(self, name: &str, initial: &str) -> String {
        self.resent.with_value(|resent| resent.as_ref().map_or(initial, |values| values.get(name)).to_owned())
    }

    /// Says that a field will show its own error, for one that is drawn after [`Self::alert`].
    pub fn expect_field(self, name: &str) {
        self.names.update_value(|names| names.push(name.to_owned()));
    }

    pub fn field(self, field: Field) -> AnyView {
        let name = field.name.clone();
        let field = Field { value: self.start_value(&name, &field.value), ..field };
        self.expect_field(&name);
        let error = move || self.failure.read().as_ref().map(|failure| failure.details.get(&name).to_owned());
        field.view(self.id, Signal::derive(move || error().unwrap_or_default()))
    }

    pub fn hidden(self, values: &Params) -> AnyView {
        hidden_inputs(
            &values.iter().fold(Params::default(), |all, (name, value)| all.with(name, &self.start_value(name, value))),
        )
    }

    /// Shows a failure that belongs to no field of the form.
    pub fn alert(self) -> AnyView {
        dynamic(move || {
            let is_beside_field =
                |failure: &Failure| self.names.with_value(|names| names.iter().any(|name| failure.details.has(name)));
            let Some(failure) = self.failure.get().filter(|failure| !is_beside_field(failure)) else {
                return ().into_any();
            };
            let path = self.shell.path.get_untracked();
            let sign_in = (failure.code == ErrorCode::Unauthorized && path != paths::LOGIN).then(|| {
                let href = paths::login_then(&self.shell.query.get_untracked().url(&path));
                view! { " " <a href=href rel="external">{t("Sign in again", "Zaloguj się ponownie")}</a> }
            });
            notice(Tone::Danger, (failure.message, sign_in).into_any())
        })
    }

    pub fn view(self, content: AnyView) -> AnyView {
        let on_key = move |key: ev::KeyboardEvent| {
            if key.key() == "Enter" && (key.ctrl_key() || key.meta_key()) {
                key.prevent_default();
                forms::submit(self.id);
            }
        };
        view! {
            <form
                id=self.id
                method="post"
                novalidate
                aria-busy=move || self.pending.get().then_some("true")
                on:submit=move |submit| self.submit(&submit)
                on:keydown=on_key
                on:input=move |input| self.forgive(&event_target(&input))
            >
                {hidden_inputs(&Params::default().with(ENDPOINT_FIELD, &self.endpoint.get_value()))}
                {content}
            </form>
        }
        .into_any()
    }

    /// Takes a field's error away once it is being changed.
    fn forgive(self, field: &web_sys::Element) {
        let name = field.get_attribute("name").unwrap_or_default();
        if let Some(failure) = self.failure.get_untracked().filter(|failure| failure.details.has(&name)) {
            let details = failure.details.clone().without(&[&name]);
            let has_others = details != Params::default();
            self.failure.set(has_others.then_some(Failure { details, ..failure }));
        }
    }

    fn submit(self, submit: &ev::SubmitEvent) {
        submit.prevent_default();
        if self.pending.get_untracked() {
            return;
        }
        self.pending.set(true);
        let mut values = forms::values(self.id);
        if let Some((Some(name), Some(value))) =
            submit.submitter().map(|by| (by.get_attribute("name"), by.get_attribute("value")))
        {
            values = values.with(&name, &value);
        }
        let endpoint = self.endpoint.get_value();
        browser::spawn(async move {
            let outcome = rpc::call::<Done>(&endpoint, values).await;
            self.pending.try_set(false);
            match outcome {
                Ok(done) => {
                    self.failure.try_set(None);
                    self.on_success.map(|task| task.try_run(()));
                    self.shell.finish(done);
                }
                Err(failure) => self.fail(failure),
            }
        });
    }

    fn fail(self, failure: Failure) {
        if self.failure.is_disposed() {
            return self.shell.warn(&failure.message);
        }
        self.failure.set(Some(failure));
        self.refusals.notify();
        let first_fault = format!("#{} [aria-invalid]", self.id);
        browser::after(Duration::from_millis(20), move || browser::focus(browser::select(&first_fault)));
    }
}

pub fn hidden_inputs(values: &Params) -> AnyView {
    let input =
        |(name, value): (&str, &str)| view! { <input type="hidden" name=name.to_owned() value=value.to_owned() /> };
    values.iter().map(input).collect_view().into_any()
}

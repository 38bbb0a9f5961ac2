//! Draws a [`Panel`].

use domain::link::Params;
use leptos::{prelude::*, server_fn::ServerFn};

use super::{Panel, control};
use crate::{
    browser,
    rpc::Failure,
    ui::{Data, Form, Symbol, Tone, dynamic, icon, loaded, notice, set_title},
};

/// The page that `F` describes, given the query's parameters in `names`.
pub fn view<F>(names: &'static [&'static str]) -> AnyView
where
    F: ServerFn<Error = Failure, Output = Panel> + From<Params> + 'static,
{
    frame(loaded::<F>(names, draw))
}

fn frame(content: AnyView) -> AnyView {
    view! { <main id="content" class="panel">{content}</main> }.into_any()
}

fn draw(data: Data<Panel>) -> AnyView {
    set_title(move || data.get().title.clone());
    let head = dynamic(move || {
        let panel = data.get();
        view! {
            <div class="panel-mark">{icon(panel.symbol.unwrap_or(Symbol::Library))}</div>
            <h1>{panel.title.clone()}</h1>
            {panel.paragraphs.iter().map(|text| view! { <p>{text.clone()}</p> }).collect_view()}
            {panel.warning.clone().map(|text| notice(Tone::Warning, text.into_any()))}
        }
        .into_any()
    });
    // Another form starts empty. The same one in another language keeps what was typed.
    let key = Memo::new(move |_| data.get().form.as_ref().map(|form| (form.key.clone(), form.endpoint.clone())));
    let form = dynamic(move || key.get().map_or_else(|| ().into_any(), |(_, endpoint)| form(data, &endpoint)));
    let links = dynamic(move || data.get().links.iter().map(control::view).collect::<Vec<AnyView>>().into_any());
    (head, form, links).into_any()
}

fn form(data: Data<Panel>, endpoint: &str) -> AnyView {
    let form = Form::new("panel", endpoint);
    data.peek().form.iter().flat_map(|spec| &spec.fields).for_each(|field| form.expect_field(&field.name));
    browser::on_mount(|| {
        if browser::select::<web_sys::Element>("input:focus").is_none() {
            browser::focus(browser::select("#panel [autofocus]"));
        }
    });
    let fields = dynamic(move || {
        let spec = data.get().form.clone().unwrap_or_default();
        let alternative = spec
            .alternative
            .map(|label| view! { <button class="link" name="alternative" value="true">{label}</button> });
        view! {
            {form.hidden(&spec.hidden)}
            {spec.fields.into_iter().map(|field| form.field(field)).collect::<Vec<AnyView>>()}
            <button class="button primary">{spec.submit}</button>
            {alternative}
        }
        .into_any()
    });
    form.view((form.alert(), fields).into_any())
}

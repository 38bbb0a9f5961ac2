//! Pages that are a heading, tables and a form in a dialog.
//!
//! A server function describes such a page as a [`Sheet`] and this module draws it, so a new one adds nothing to the wasm.

#[cfg(feature = "ssr")]
mod build;
mod control;
mod model;
pub mod panel;
pub mod table;

#[cfg(feature = "ssr")]
pub use build::{number, page_request};
pub use control::refused_button;
use domain::link::Params;
use leptos::{prelude::*, server_fn::ServerFn};
pub use model::*;

use super::{Data, Dialog, Form, dynamic, filters, loaded, set_title};
use crate::{rpc::Failure, viewer::t};

/// The page that `F` describes, given the query's parameters in `names`.
pub fn view<F>(names: &'static [&'static str]) -> AnyView
where
    F: ServerFn<Error = Failure, Output = Sheet> + From<Params> + 'static,
{
    loaded::<F>(names, draw)
}

fn draw(data: Data<Sheet>) -> AnyView {
    set_title(move || data.get().title.clone());
    let head = dynamic(move || {
        let sheet = data.get();
        view! {
            <div class="sheet-head">
                <div>
                    <h1>{sheet.title.clone()}</h1>
                    <p>{sheet.intro.clone()}</p>
                </div>
                <div class="actions">{sheet.controls.iter().map(control::view).collect::<Vec<AnyView>>()}</div>
            </div>
            {(!sheet.figures.is_empty()).then(|| view! { <dl class="figures">{sheet.figures.iter().map(figure).collect_view()}</dl> })}
        }
        .into_any()
    });
    let filters =
        (!data.peek().filters.is_empty()).then(|| filters(Signal::derive(move || data.get().filters.clone())));
    let tables = dynamic(move || data.get().tables.iter().map(table::view).collect::<Vec<AnyView>>().into_any());
    // The dialog is drawn once for each address, so that a reload of the tables does not touch what is being typed.
    let dialog_key = Memo::new(move |_| data.get().dialog.as_ref().map(|dialog| dialog.key.clone()));
    let dialog = dynamic(move || {
        dialog_key.with(|_| ());
        data.peek().dialog.clone().map_or_else(|| ().into_any(), form_dialog)
    });
    let drawing = view! { <div class="drawing" inner_html=move || data.get().html.clone()></div> };
    (head, filters, drawing, tables, dialog).into_any()
}

fn figure((label, value): &(String, String)) -> AnyView {
    view! { <div><dt>{label.clone()}</dt><dd>{value.clone()}</dd></div> }.into_any()
}

fn form_dialog(dialog: FormSpec) -> AnyView {
    let FormSpec { title, text, endpoint, hidden, fields, submit, close, .. } = dialog;
    let form = Form::new("dialog", &endpoint);
    let fields: Vec<AnyView> = fields.into_iter().map(|field| form.field(field)).collect();
    let content = view! {
        <div class="dialog-body stack">
            {(!text.is_empty()).then(|| view! { <p>{text}</p> })}
            {form.alert()}
            {form.hidden(&hidden)}
            {fields}
        </div>
        <div class="dialog-foot">
            <a class="button" href=close.clone() data-noscroll="">{t("Cancel", "Anuluj")}</a>
            <button class="button primary">{submit}</button>
        </div>
    };
    let heading = view! { <h2>{title}</h2> }.into_any();
    view! { <Dialog class="small" heading close body=form.view(content.into_any()) /> }.into_any()
}

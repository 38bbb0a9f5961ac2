//! The links to the exports, and what the CSV has no room for.

use icondata_lu as icons;
use kit::{
    Erase,
    answer::Failure,
    paths,
    ui::{Address, Icon, Loaded, Section, page_data},
    viewer::OrgSlug,
};
use leptos::prelude::*;

use super::state::Importing;

#[server(prefix = "/fn", endpoint = "admin/export/losses")]
pub async fn load_csv_losses(org: OrgSlug) -> Result<Vec<String>, Failure> {
    let losses = kit::visit::admin(&org)?.csv_losses().await?;
    Ok(losses.iter().map(|loss| loss.get(kit::locale::current())).collect())
}

#[component]
pub fn Export(importing: Importing) -> AnyView {
    let address = Address::get();
    // An import changes them.
    let losses = page_data(move || (address.org(), importing.is_saving()), |(org, _)| load_csv_losses(org));
    let link = move |format: &'static str, label: &'static str| {
        let url = move || address.org().query().with("format", format).url(paths::EXPORT);
        view! { <a class="button" href=url download=""><Icon icon=icons::LuDownload /> {label}</a> }
    };
    view! {
        <Section title=t!(import.export)>
            <div class="setting">
                <p>{t!(import.export_intro)}</p>
                <div class="actions">
                    {link("json", "JSON")} {link("csv", "CSV")} {link("markdown", t!(import.markdown_zip))}
                </div>
            </div>
            <Loaded resource=losses let:losses>{move || csv_losses(losses.get())}</Loaded>
        </Section>
    }
    .erased()
}

fn csv_losses(losses: Vec<String>) -> AnyView {
    let is_empty = losses.is_empty();
    let items = losses.into_iter().map(|loss| view! { <li>{loss}</li> }).collect_view();
    view! { <details class="export-losses" hidden=is_empty><summary>{t!(import.csv_loses)}</summary> <ul>{items}</ul></details> }.erased()
}

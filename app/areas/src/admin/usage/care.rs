//! The prompts that need an admin's attention.

use kit::{
    Erase,
    answer::{Failure, Paged},
    ui::{Address, Cell, Column, Detail, Loaded, Muted, PagedList, Row, RowLink, Section, Table, page_data},
    viewer::OrgSlug,
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Neglected {
    title: String,
    editor_url: String,
    changed_on: String,
    /// When a program or a download last took it.
    taken_on: Option<String>,
}

/// Those that nobody copies, and those whose Polish text is behind.
#[server(prefix = "/fn", endpoint = "admin/usage/care")]
async fn load_care(
    org: OrgSlug,
    #[server(default)] uncopied: u32,
    #[server(default)] outdated: u32,
) -> Result<[Paged<Neglected>; 2], Failure> {
    use kit::{answer::Paging, locale, paths, visit};
    let admin = visit::admin(&org)?;
    let row = |prompt: service::usage::Neglected| Neglected {
        title: prompt.title,
        editor_url: org.query().with("edit", &prompt.slug).url(paths::ADMIN),
        changed_on: prompt.updated_at.date(locale::current()),
        taken_on: prompt.last_taken_day.map(|day| domain::Timestamp::from_day(day).date(locale::current())),
    };
    Ok([
        Paged::new(admin.uncopied(&Paging::request(uncopied)).await?, uncopied, row),
        Paged::new(admin.outdated_translations(&Paging::request(outdated)).await?, outdated, row),
    ])
}

#[component]
pub fn NeedsCare() -> AnyView {
    let address = Address::get();
    let page = move |name: &str| address.param(name).parse::<u32>().unwrap_or(1);
    let care = page_data(
        move || (address.org(), page("uncopied"), page("outdated")),
        |(org, uncopied, outdated)| load_care(org, uncopied, outdated),
    );
    let lists = |[uncopied, outdated]: [Paged<Neglected>; 2]| {
        view! {
            <CareList title=t!(usage.uncopied) parameter="uncopied" all_is_well=t!(usage.all_copied) prompts=uncopied />
            <CareList title=t!(usage.outdated) parameter="outdated" all_is_well=t!(usage.none_outdated) prompts=outdated />
        }
    };
    view! { <Loaded resource=care is_dialog=true let:care>{move || lists(care.get())}</Loaded> }.erased()
}

#[component]
fn CareList(
    title: &'static str,
    parameter: &'static str,
    all_is_well: &'static str,
    prompts: Paged<Neglected>,
) -> AnyView {
    let row = |Neglected { title, editor_url, changed_on, taken_on }: Neglected| {
        let taken = taken_on.map(|date| t!(usage.last_taken, date)).unwrap_or_default();
        view! { <Row><Cell><RowLink href=editor_url label=title /> <Detail text=taken /></Cell> <Cell><Muted text=changed_on /></Cell></Row> }
    };
    let rows = prompts.items.into_iter().map(row).collect_view();
    view! {
        <Section title>
            <PagedList paging=prompts.paging own=(parameter, title) empty=view! { <p><Muted text=all_is_well /></p> }.erased()>
                <Table columns=[t!(common.prompt), t!(usage.last_changed)].map(Column::new)>{rows}</Table>
            </PagedList>
        </Section>
    }
    .erased()
}

//! Managing one's personal collections.

use domain::link::Params;
use leptos::{prelude::*, server_fn::codec::Json};

use crate::{
    rpc::{Done, Failure},
    ui::sheet::{self, Sheet},
};
#[cfg(feature = "ssr")]
use {
    crate::{
        paths,
        ui::{
            Field, Input, Symbol,
            sheet::{Call, Command, Control, FormSpec, Look, Part, Row, Table},
        },
        visit,
    },
    domain::{PromptId, Reference, flags::Flag, limits},
    service::{
        paging::PageRequest,
        personal::{FAVOURITES, PersonalCollection, PersonalInput},
    },
};

pub fn page() -> AnyView {
    view! { <main id="content" class="sheet">{sheet::view::<ListPersonal>(&["org", "new", "edit"])}</main> }.into_any()
}

#[server(prefix = "/fn", endpoint = "personal/list", input = Json)]
async fn list_personal(params: Params) -> Result<Sheet, Failure> {
    let (visit, all, org) = (visit::current()?, named().await?, params.only(&["org"]));
    let url = |name: &str, value: &str| org.clone().with(name, value).url(paths::PERSONAL);
    let row = |own: &PersonalCollection| {
        let (target, name) = (org.clone().with("mine", &own.slug), &own.name);
        let question = visit.language().pick(format!("Delete “{name}”?"), format!("Usunąć „{name}”?"));
        let delete = Command::ask::<DeletePersonal>(
            target.clone(),
            question,
            visit.say("Its prompts stay in the library.", "Jej prompty zostaną w bibliotece."),
        );
        let controls = vec![
            Part::icon(
                Symbol::Edit,
                visit.say("Rename", "Zmień nazwę"),
                (own.id, name),
                Command::Open(url("edit", &own.slug)),
            ),
            Part::icon(Symbol::Delete, visit.say("Delete", "Usuń"), (own.id, name), delete),
        ];
        Row::new(vec![
            vec![Part::link(name, target.url(paths::LIBRARY)), Part::Detail(own.description.clone())],
            controls,
        ])
    };
    let new = visit.say("New collection", "Nowa kolekcja");
    let dialog = |title: &str, slug: &str, name: &str, description: &str| {
        let fields = vec![
            Field::new(Input::Text, "name", visit.say("Name", "Nazwa")).value(name),
            Field::new(Input::Text, "description", visit.say("Description (optional)", "Opis (opcjonalny)"))
                .value(description),
        ];
        FormSpec::new(
            title,
            Call::to::<SavePersonal>(org.clone().with("mine", slug)),
            fields,
            visit.say("Save", "Zapisz"),
            org.url(paths::PERSONAL),
        )
    };
    let table = Table::new(&[visit.say("Name", "Nazwa"), ""], all.iter().map(row).collect()).or_empty(
        visit.say("No collections yet", "Nie masz jeszcze kolekcji"),
        visit.say(
            "Gather the prompts for a project or a habit in one.",
            "Zbierz w jednym miejscu prompty do projektu albo do codziennej pracy.",
        ),
        Some((new, url("new", "collection"))),
    );
    Ok(Sheet {
        title: visit.say("My collections", "Moje kolekcje").to_owned(),
        intro: visit
            .say(
                "Only you can see them, not even admins.",
                "Widzisz je tylko Ty. Administratorzy nie mają do nich dostępu.",
            )
            .to_owned(),
        controls: vec![
            Control::new(
                Look::Button,
                visit.say("Back to the library", "Wróć do biblioteki"),
                Command::Open(org.url(paths::LIBRARY)),
            ),
            Control::add(new, url("new", "collection")),
        ],
        tables: vec![table],
        dialog: match all.iter().find(|own| own.slug == params.get("edit")) {
            Some(own) => Some(dialog(visit.say("Rename", "Zmień nazwę"), &own.slug, &own.name, &own.description)),
            None => params.has("new").then(|| dialog(new, "", "", "")),
        },
        ..Sheet::default()
    })
}

#[server(prefix = "/fn", endpoint = "personal/save", input = Json)]
async fn save_personal(params: Params) -> Result<Done, Failure> {
    let visit = visit::current()?;
    match Reference::optional(params.get("mine")) {
        Some(own) => visit.user()?.update_personal(&own, &input(&params)).await?,
        None => visit.user()?.create_personal(&input(&params)).await?,
    };
    Ok(Done::saying(visit.say("Saved", "Zapisano")).then(params.only(&["org"]).url(paths::PERSONAL)))
}

#[server(prefix = "/fn", endpoint = "personal/delete", input = Json)]
async fn delete_personal(params: Params) -> Result<Done, Failure> {
    let visit = visit::current()?;
    visit.user()?.delete_personal(&Reference::new(params.get("mine"))).await?;
    Ok(Done::saying(visit.say("Deleted", "Usunięto")))
}

#[server(prefix = "/fn", endpoint = "personal/keep", input = Json)]
pub async fn keep_prompt(params: Params) -> Result<Done, Failure> {
    let (visit, is_in) = (visit::current()?, params.get("on") == "true");
    keep(&params, params.get("mine"), is_in).await?;
    Ok(Done::saying(match (params.get("mine") == FAVOURITES, is_in) {
        (true, true) => visit.say("Added to favourites", "Dodano do ulubionych"),
        (true, false) => visit.say("Removed from favourites", "Usunięto z ulubionych"),
        (false, true) => visit.say("Added to the collection", "Dodano do kolekcji"),
        (false, false) => visit.say("Removed from the collection", "Usunięto z kolekcji"),
    }))
}

/// Makes a collection that holds the prompt, and gives its slug and name.
#[server(prefix = "/fn", endpoint = "personal/keep-in-new", input = Json)]
pub async fn keep_in_new(params: Params) -> Result<(String, String), Failure> {
    visit::member(&params)?.prompt(&Reference::new(params.get("prompt"))).await?;
    let created = visit::current()?.user()?.create_personal(&input(&params)).await?;
    keep(&params, &created.slug, true).await?;
    Ok((created.slug, created.name))
}

/// The slug and name of each of the visitor's collections, favourites first, and whether it holds `prompt`.
#[cfg(feature = "ssr")]
pub async fn holding(prompt: PromptId) -> domain::Result<Vec<(String, String, bool)>> {
    let visit = visit::current()?;
    if !visit.flags.is_on(Flag::PersonalCollections) {
        return Ok(Vec::new());
    }
    let holders = visit.user()?.personal_items(&[prompt]).await?;
    let all = [(FAVOURITES.to_owned(), String::new())]
        .into_iter()
        .chain(named().await?.into_iter().map(|own| (own.slug, own.name)));
    Ok(all.map(|(slug, name)| (slug.clone(), name, holders.iter().any(|(_, holder)| *holder == slug))).collect())
}

#[cfg(feature = "ssr")]
async fn named() -> domain::Result<Vec<PersonalCollection>> {
    Ok(visit::current()?.user()?.personal_collections(&PageRequest::first(limits::PERSONAL_COLLECTIONS)).await?.items)
}

#[cfg(feature = "ssr")]
async fn keep(params: &Params, collection: &str, is_in: bool) -> domain::Result<()> {
    let (org, prompt) = (Reference::optional(params.get("org")), Reference::new(params.get("prompt")));
    visit::current()?.user()?.set_personal_item(&Reference::new(collection), org.as_ref(), &prompt, is_in).await
}

#[cfg(feature = "ssr")]
fn input(params: &Params) -> PersonalInput {
    PersonalInput { name: Some(params.get("name").to_owned()), description: Some(params.get("description").to_owned()) }
}

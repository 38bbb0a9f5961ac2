use domain::{Language, Reference, Result, Status, Word, link::Params};
use service::{
    Admin,
    catalog::{Facets, PromptFilter, PromptSummary, Sort},
};

use super::{ArchivePrompt, ErasePrompt, MovePrompt, PublishPrompt, RestorePrompt};
use crate::{
    paths,
    ui::{
        Choice, Field, Input, Symbol, Tone,
        sheet::{Call, Command, Control, Part, Row, Sheet, Table, page_request},
    },
};

const COLUMNS: [(&str, Option<Sort>); 6] = [
    ("Title", Some(Sort::Title)),
    ("Collection", Some(Sort::Collection)),
    ("Status", Some(Sort::Status)),
    ("Languages", None),
    ("Updated", Some(Sort::Updated)),
    ("", None),
];

pub async fn sheet(admin: &Admin, query: Params) -> Result<Sheet> {
    let facets = admin.all_facets().await?;
    let (fields, query) = filters(&facets, query);
    let is_narrowed = ["search", "status", "missing"].iter().any(|name| query.has(name));
    // Inside a collection the list is in the members' order; a search ranks by itself.
    let usual_sort = (!query.has("collection") && !query.has("search")).then_some(Sort::Updated);
    let filter = PromptFilter {
        collection: Reference::optional(query.get("collection")),
        segment: Reference::optional(query.get("segment")),
        search: query.get("search").to_owned(),
        missing_language: query.has("missing").then_some(Language::Pl),
        status: Status::parse(query.get("status")),
        sort: Sort::parse(query.get("sort")).or(usual_sort),
        reverse: query.has("reverse"),
        ..PromptFilter::default()
    };
    let request = page_request(&query);
    let page = admin.latest_prompts(&filter, &request).await?;

    let can_reorder = query.has("collection") && !is_narrowed && filter.sort.is_none() && !filter.reverse;
    let rows = (request.offset..).zip(&page.items).map(|(index, prompt)| {
        let moves = can_reorder.then_some((index > 0, Some(index + 1) < page.total));
        row(prompt, &facets, &query, moves)
    });
    let new_prompt = query.clone().with("new", "prompt").url(paths::ADMIN);
    let mut table = Table::new(&COLUMNS.map(|(label, _)| label), rows.collect());
    table = if is_narrowed || query.has("collection") {
        table.or_empty(
            "No prompts match",
            "Try other words, or fewer filters.",
            Some(("Show all prompts", query.only(&["org"]).url(paths::ADMIN))),
        )
    } else {
        table.or_empty(
            "No prompts yet",
            "Write one, publish it, and your team has it at once.",
            Some(("Write the first prompt", new_prompt.clone())),
        )
    };
    add_sorting(&mut table, &filter, &query);
    let intro = match can_reorder {
        true => "In the order that members see. Move a prompt with its arrows.",
        false => "Members see only what is published. Choose a collection to put its prompts in order.",
    };
    Ok(Sheet {
        title: "Prompts".to_owned(),
        intro: intro.to_owned(),
        controls: vec![Control::add("New prompt", new_prompt)],
        filters: fields,
        tables: vec![table.paged(&page, &query, paths::ADMIN)],
        ..Sheet::default()
    })
}

/// The filters' fields, and the query less a segment that is not in the chosen collection.
fn filters(facets: &Facets, mut query: Params) -> (Vec<Field>, Params) {
    let wanted = Reference::new(query.get("collection"));
    let chosen = facets.collections.iter().find(|node| wanted.names(node.collection.id, &node.collection.slug));
    let segments: Vec<Choice> = chosen
        .iter()
        .flat_map(|node| &node.segments)
        .map(|node| Choice::new(&node.segment.slug, &node.segment.title))
        .collect();
    if !segments.iter().any(|segment| segment.value == query.get("segment")) {
        query = query.without(&["segment"]);
    }
    let collections = facets.collections.iter().map(|node| Choice::new(&node.collection.slug, &node.collection.title));
    let statuses = [("draft", "Drafts"), ("published", "Published"), ("archived", "Archived")]
        .map(|(value, label)| Choice::new(value, label));
    let select = |name: &str, label: &str, any: &str, choices: Vec<Choice>| {
        Field::select(name, label, [vec![Choice::new("", any)], choices].concat())
    };
    let fields = [
        Field::new(Input::Search, "search", "Search prompts"),
        select("status", "Status", "Not archived", statuses.into()),
        select("collection", "Collection", "All collections", collections.collect()),
        select("segment", "Segment", "All segments", segments),
        Field::new(Input::Checkbox, "missing", "Missing Polish"),
    ];
    (fields.map(|field| Field { value: query.get(&field.name).to_owned(), ..field }).into(), query)
}

fn add_sorting(table: &mut Table, filter: &PromptFilter, query: &Params) {
    for (column, sort) in table.columns.iter_mut().zip(COLUMNS).filter_map(|(column, (_, sort))| Some((column, sort?)))
    {
        let is_current = filter.sort == Some(sort);
        let reverse = if is_current && !filter.reverse { "true" } else { "" };
        column.sort_url = Some(
            query.clone().without(&["page"]).with("sort", sort.as_str()).with("reverse", reverse).url(paths::ADMIN),
        );
        let descends = (sort == Sort::Updated) != filter.reverse;
        column.sorted = is_current.then(|| if descends { "descending" } else { "ascending" }.to_owned());
    }
}

/// `moves` tells whether the prompt can go up and down, where the list can be reordered at all.
fn row(prompt: &PromptSummary, facets: &Facets, query: &Params, moves: Option<(bool, bool)>) -> Row {
    let title = prompt.texts.en.title.as_str();
    let target = query.only(&["org", "segment"]).with("prompt", &prompt.id.to_string());
    let edit = query.clone().with("edit", &prompt.slug).url(paths::ADMIN);
    let button = |symbol: Symbol, label: &str, command: Command| Part::icon(symbol, label, (prompt.id, title), command);

    let mut name = vec![Part::link(title, edit.clone())];
    if prompt.live_version.is_some_and(|live| live != prompt.version) {
        name.push(Part::Badge(Tone::Warning, "Unpublished changes".to_owned()));
    }
    name.extend(prompt.trial.map(|_| Part::Badge(Tone::Accent, "On trial".to_owned())));
    let place = facets.place(prompt.collection_id, prompt.segment_id).into_iter().flat_map(|(collection, segment)| {
        [Part::Text(collection.title.clone())]
            .into_iter()
            .chain(segment.map(|segment| Part::Detail(segment.title.clone())))
    });
    let languages = prompt.texts.iter().map(|(language, text)| match text.is_complete() {
        true => Part::Badge(Tone::Neutral, language.as_str().to_uppercase()),
        false => Part::Badge(Tone::Warning, "PL unfinished".to_owned()),
    });

    let mut actions: Vec<Part> = Vec::new();
    if let Some((up, down)) = moves {
        let step = |direction: &str| Command::post::<MovePrompt>(target.clone().with("direction", direction));
        actions.extend([
            button(Symbol::Up, "Move up", step("up").only_if(up)),
            button(Symbol::Down, "Move down", step("down").only_if(down)),
        ]);
    }
    let history = query.only(&["org"]).with("of", &prompt.slug).url(paths::HISTORY);
    actions.push(button(Symbol::History, "History", Command::Open(history)));
    actions.push(button(Symbol::Edit, "Edit", Command::Open(edit)));
    let status = if prompt.status == Status::Archived {
        let erase = Command::ask::<ErasePrompt>(
            target.clone(),
            format!("Erase “{title}”?"),
            "The prompt and all its versions are deleted for good.",
        );
        actions.extend([
            button(Symbol::Restore, "Restore", Command::post::<RestorePrompt>(target)),
            button(Symbol::Delete, "Erase", erase),
        ]);
        Part::Badge(Tone::Neutral, "Archived".to_owned())
    } else {
        let consequence = "Members stop seeing it. You can restore or erase it under the Archived filter.";
        actions.push(button(
            Symbol::Archive,
            "Archive",
            Command::ask::<ArchivePrompt>(target.clone(), format!("Archive “{title}”?"), consequence),
        ));
        Part::toggle(
            format!("Published: {title}"),
            Call::to::<PublishPrompt>(target),
            prompt.status == Status::Published,
            ("Draft", "Published"),
        )
    };
    let updated = Part::Muted(prompt.updated_at.date(Default::default()));
    Row::new(vec![name, place.collect(), vec![status], languages.collect(), vec![updated], actions])
}

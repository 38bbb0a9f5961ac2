use domain::link::Params;
use service::catalog::{CollectionNode, Facets};

use super::{CreateGroup, DeleteGroup, MoveAllPrompts, MoveGroup, UpdateGroup, target};
use crate::{
    paths,
    ui::{
        Choice, Field, Input, Symbol,
        sheet::{Call, Command, Control, FormSpec, Part, Row, Sheet, Table},
    },
};

/// A collection or a segment, as its row shows it.
struct Group<'a> {
    id: String,
    title: &'a str,
    description: &'a str,
    prompts: i64,
    /// Its organization, collection and segment.
    link: Params,
    /// Its place among its siblings, and their number.
    position: (usize, usize),
}

pub fn sheet(facets: &Facets, query: &Params) -> Sheet {
    let org = query.only(&["org"]);
    let mut rows: Vec<Row> = Vec::new();
    for (index, node) in facets.collections.iter().enumerate() {
        let link = org.clone().with("collection", &node.collection.slug);
        let (title, description) = (&node.collection.title, &node.collection.description);
        let position = (index, facets.collections.len());
        rows.push(row(&Group {
            id: node.collection.id.to_string(),
            title,
            description,
            prompts: node.prompts,
            link: link.clone(),
            position,
        }));
        for (index, inner) in node.segments.iter().enumerate() {
            let (title, description) = (&inner.segment.title, &inner.segment.description);
            let (link, position) = (link.clone().with("segment", &inner.segment.slug), (index, node.segments.len()));
            rows.push(row(&Group {
                id: inner.segment.id.to_string(),
                title,
                description,
                prompts: inner.prompts,
                link,
                position,
            }));
        }
    }
    let new_collection = dialog_url(&org, "new");
    let next_step = Some(("Make the first collection", new_collection.clone()));
    Sheet {
        title: "Collections".to_owned(),
        intro: "Members see collections and their segments in this order.".to_owned(),
        controls: vec![Control::add("New collection", new_collection)],
        tables: vec![Table::new(&["Name", "Prompts", ""], rows).or_empty(
            "No collections yet",
            "Every prompt lives in one.",
            next_step,
        )],
        dialog: dialog(facets, query),
        ..Sheet::default()
    }
}

fn dialog_url(link: &Params, dialog: &str) -> String {
    link.clone().with("dialog", dialog).url(paths::COLLECTIONS)
}

fn row(group: &Group<'_>) -> Row {
    let Group { title, link, position: (index, siblings), .. } = group;
    let is_nested = link.has("segment");
    let button = |symbol: Symbol, label: &str, command: Command| Part::icon(symbol, label, (&group.id, title), command);
    let step = |direction: &str| Command::post::<MoveGroup>(link.clone().with("direction", direction));
    let ask = |consequence: &str| Command::ask::<DeleteGroup>(link.clone(), format!("Delete “{title}”?"), consequence);
    let delete = match group.prompts {
        _ if is_nested => ask("Its prompts stay in the collection."),
        0 => ask("It holds no prompts. Its segments go with it."),
        _ => Command::Open(dialog_url(link, "empty")),
    };
    let add_segment =
        (!is_nested).then(|| button(Symbol::Add, "Add a segment", Command::Open(dialog_url(link, "new"))));
    let actions = add_segment.into_iter().chain([
        button(Symbol::Up, "Move up", step("up").only_if(*index > 0)),
        button(Symbol::Down, "Move down", step("down").only_if(index + 1 < *siblings)),
        button(Symbol::Edit, "Rename", Command::Open(dialog_url(link, "edit"))),
        button(Symbol::Delete, "Delete", delete),
    ]);
    let mut name = vec![Part::link(title, link.url(paths::ADMIN))];
    name.extend((!group.description.is_empty()).then(|| Part::Detail(group.description.to_owned())));
    Row { cells: vec![name, vec![Part::Figure(group.prompts.to_string())], actions.collect()], is_nested }
}

fn dialog(facets: &Facets, query: &Params) -> Option<FormSpec> {
    let (wanted, wanted_segment) = target(query);
    let node = facets.collections.iter().find(|node| wanted.names(node.collection.id, &node.collection.slug));
    let (link, close) = (query.only(&["org", "collection", "segment"]), query.only(&["org"]).url(paths::COLLECTIONS));
    let fields = |title: &str, description: &str| {
        let description = Field::new(Input::Text, "description", "Description")
            .hint("Optional. Members see it under the name.")
            .value(description);
        vec![Field::new(Input::Text, "title", "Name").value(title), description]
    };
    match query.get("dialog") {
        "new" => {
            let title =
                node.map_or("New collection".to_owned(), |node| format!("New segment in {}", node.collection.title));
            Some(FormSpec::new(&title, Call::to::<CreateGroup>(link), fields("", ""), "Create", close))
        }
        "edit" => {
            let (title, fields) = match wanted_segment {
                Some(wanted) => {
                    let segment = node?
                        .segments
                        .iter()
                        .map(|inner| &inner.segment)
                        .find(|known| wanted.names(known.id, &known.slug))?;
                    ("Rename the segment", fields(&segment.title, &segment.description))
                }
                None => ("Rename the collection", fields(&node?.collection.title, &node?.collection.description)),
            };
            Some(
                FormSpec::new(title, Call::to::<UpdateGroup>(link), fields, "Save", close)
                    .explained("Links to it keep working."),
            )
        }
        "empty" => Some(emptying_dialog(facets, node?, link, close)),
        _ => None,
    }
}

fn emptying_dialog(facets: &Facets, node: &CollectionNode, link: Params, close: String) -> FormSpec {
    let others = facets.collections.iter().filter(|other| other.collection.id != node.collection.id);
    let others: Vec<Choice> = others.map(|other| Choice::new(other.collection.id, &other.collection.title)).collect();
    let held = format!(
        "“{}” cannot be deleted while it holds prompts ({}, counting archived ones).",
        node.collection.title, node.prompts
    );
    if others.is_empty() {
        let (call, name) = (Call::to::<CreateGroup>(link.only(&["org"])), Field::new(Input::Text, "title", "Name"));
        return FormSpec::new("Move its prompts first", call, vec![name], "Create", close)
            .explained(format!("{held} Make a collection to move them to."));
    }
    let fields = vec![Field::select("to", "Move them to", others)];
    FormSpec::new("Move its prompts first", Call::to::<MoveAllPrompts>(link), fields, "Move prompts", close)
        .explained(held)
}

//! The editor's fields besides the texts.

use domain::{Reference, Status};
use kit::{
    Erase, paths,
    ui::{Choice, Keyed, SelectField, TextField},
};
use leptos::prelude::*;

use super::{
    kind::{FoldedFields, KindFields},
    server::{Editing, SavePrompt},
    variables::VariableSettings,
};
use crate::{
    admin::common::Place,
    writing::{Editor, NEW_PLACE},
};

const MOST_USES_SHOWN: usize = 50;

#[component]
pub fn DetailFields(editor: Editor, editing: StoredValue<Editing>) -> AnyView {
    let values = editor.values.get();
    let choices =
        |places: &[Place]| places.iter().map(|place| Choice::new(&place.id, &place.title)).collect::<Vec<Choice>>();
    let mut collections = choices(&editing.read_value().places);
    collections.push(Choice::new(NEW_PLACE, t!(editor.new_collection)));
    let segments = Memo::new(move |_| {
        let chosen = Reference::new(&editor.values.read().collection_id);
        let own =
            editing.read_value().places.iter().find(|place| place.id == chosen).map(|place| choices(&place.segments));
        let none = Choice::new("", t!(editor.no_segment));
        [vec![none], own.unwrap_or_default(), vec![Choice::new(NEW_PLACE, t!(editor.new_segment))]].concat()
    });
    let tags_hint = match editing.read_value().status {
        Some(Status::Published) => t!(editor.live_tags_hint),
        _ => t!(editor.tags_hint),
    };
    view! {
        <div class="editor-details stack">
            <KindFields editor />
            <SelectField
                name=field!(SavePrompt.form.collection_id)
                label=t!(common.collection)
                choices=collections
                value=values.collection_id
            />
            <TextField
                name=field!(SavePrompt.form.collection)
                label=t!(editor.collection_name)
                value=values.collection
            />
            <Keyed on=segments let:choices>
                <SelectField
                    name=field!(SavePrompt.form.segment_id)
                    label=t!(common.segment)
                    choices
                    value=editor.values.read().segment_id.clone()
                />
            </Keyed>
            <TextField name=field!(SavePrompt.form.segment) label=t!(editor.segment_name) value=values.segment />
            <TextField name=field!(SavePrompt.form.tags) label=t!(common.tags) hint=tags_hint value=values.tags />
            <VariableSettings editor />
            <UsedIn editor slugs=editing.read_value().used_in.clone() />
            <FoldedFields editor imported_from=editing.read_value().imported_from.clone() />
            <TextField
                name=field!(SavePrompt.form.note)
                label=t!(editor.note)
                hint=t!(editor.note_hint)
                value=values.note
            />
        </div>
    }
    .erased()
}

#[component]
fn UsedIn(editor: Editor, slugs: Vec<String>) -> AnyView {
    let opened = editor.opened.read_value();
    let link = |slug: &String| {
        let href = opened.org.query().with("edit", slug).url(paths::ADMIN);
        view! { <li><a href=href target="_blank">{slug.clone()}</a></li> }
    };
    let links = slugs.iter().take(MOST_USES_SHOWN).map(link).collect_view();
    let uses = (!slugs.is_empty()).then(|| {
        view! { <p class="field-help">{t!(includes.used_in, count = slugs.len())}</p> <ul>{links}</ul> }
    });
    view! {
        <div class="editor-includes">
            <p class="label">{t!(includes.title)}</p>
            <p class="field-help">{t!(includes.hint, form = "{{>")}</p>
            {uses}
        </div>
    }
    .erased()
}

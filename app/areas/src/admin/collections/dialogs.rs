use domain::Reference;
use kit::{
    Erase,
    ui::{Address, Choice, FormDialog, Hidden, Keyed, OrgField, SelectField, TextField},
};
use leptos::prelude::*;

use super::server::{CreateGroup, Group, GroupTexts, MoveAllPrompts, UpdateGroup};

const OPENED_BY: &[&str] = &["dialog", "collection", "segment"];

#[derive(Clone, PartialEq)]
enum Wanted {
    New {
        parent: Option<Group>,
    },
    Rename {
        collection: Reference,
        segment: Option<Reference>,
        texts: GroupTexts,
    },
    /// A collection that holds prompts cannot be deleted.
    Empty {
        collection: Group,
        others: Vec<Choice>,
    },
}

impl Wanted {
    fn by(address: Address, collections: &[Group]) -> Option<Self> {
        let named = Reference::new(&address.param("collection"));
        let collection = collections.iter().find(|collection| collection.is_named_by(&named)).cloned();
        match address.param("dialog").as_str() {
            "new" => Some(Self::New { parent: collection }),
            "edit" => {
                let collection = collection?;
                let segment = Reference::optional(&address.param("segment"));
                let texts = match &segment {
                    Some(named) => collection.segments.into_iter().find(|segment| segment.is_named_by(named))?.texts,
                    None => collection.texts,
                };
                Some(Self::Rename { collection: collection.id, segment, texts })
            }
            "empty" => {
                let others = collections.iter().filter(|other| !other.is_named_by(&named));
                Some(Self::Empty {
                    collection: collection?,
                    others: others.map(|other| Choice::new(&other.id, &other.name)).collect(),
                })
            }
            _ => None,
        }
    }
}

#[component]
pub fn GroupDialogs(collections: Signal<Vec<Group>>) -> AnyView {
    let address = Address::get();
    let wanted = Memo::new(move |_| Wanted::by(address, &collections.read()));
    let dialog = |wanted: Wanted| match wanted {
        Wanted::New { parent: None } => view! { <NewDialog title=t!(common.new_collection) /> }.erased(),
        Wanted::New { parent: Some(parent) } => {
            view! { <NewDialog title=t!(collections.new_segment, collection = parent.name) parent=parent.slug /> }
                .erased()
        }
        Wanted::Rename { collection, segment, texts } => view! { <RenameDialog collection segment texts /> }.erased(),
        Wanted::Empty { collection, others } => view! { <EmptyingDialog collection others /> }.erased(),
    };
    view! { <Keyed on=wanted let:wanted>{wanted.map(dialog)}</Keyed> }.erased()
}

#[component]
fn NewDialog(
    #[prop(into)] title: String,
    #[prop(optional)] explanation: String,
    #[prop(optional)] parent: String,
) -> AnyView {
    let action = ServerAction::<CreateGroup>::new();
    view! {
        <FormDialog action title explanation submit=t!(common.create) opened_by=OPENED_BY>
            <Hidden name=field!(CreateGroup.collection) value=parent />
            <GroupFields texts=GroupTexts::default() />
        </FormDialog>
    }
    .erased()
}

#[component]
fn RenameDialog(collection: Reference, segment: Option<Reference>, texts: GroupTexts) -> AnyView {
    let action = ServerAction::<UpdateGroup>::new();
    let title = match segment {
        Some(_) => t!(collections.rename_segment),
        None => t!(collections.rename),
    };
    view! {
        <FormDialog action title explanation=t!(common.links_keep_working) submit=t!(common.save) opened_by=OPENED_BY>
            <Hidden name=field!(UpdateGroup.collection) value=collection.to_string() />
            <Hidden name=field!(UpdateGroup.page) value=untrack(|| Address::get().param("page")) />
            {segment.map(|segment| view! { <Hidden name=field!(UpdateGroup.segment) value=segment.to_string() /> })}
            <Hidden name=field!(UpdateGroup.seen) value=texts.as_seen().encode() />
            <GroupFields texts />
        </FormDialog>
    }
    .erased()
}

/// Making and renaming take them under the same names.
#[component]
fn GroupFields(texts: GroupTexts) -> AnyView {
    view! {
        <OrgField />
        <TextField name=field!(UpdateGroup.texts.title) label=t!(common.name) value=texts.title autofocus=true />
        <TextField
            name=field!(UpdateGroup.texts.description)
            label=t!(common.description)
            hint=t!(collections.description_hint)
            value=texts.description
        />
        <TextField
            name=field!(UpdateGroup.texts.title_pl)
            label=t!(collections.polish_name)
            hint=t!(collections.polish_hint)
            value=texts.title_pl
        />
        <TextField
            name=field!(UpdateGroup.texts.description_pl)
            label=t!(collections.polish_description)
            value=texts.description_pl
        />
    }
    .erased()
}

#[component]
fn EmptyingDialog(collection: Group, others: Vec<Choice>) -> AnyView {
    let title = t!(collections.move_first);
    let explanation = t!(collections.holds_prompts, name = collection.name, prompts = collection.prompts);
    if others.is_empty() {
        let advice = t!(collections.make_another);
        return view! { <NewDialog title explanation=format!("{explanation} {advice}") /> }.erased();
    }
    let action = ServerAction::<MoveAllPrompts>::new();
    view! {
        <FormDialog action title explanation submit=t!(collections.move_prompts) opened_by=OPENED_BY>
            <OrgField />
            <Hidden name=field!(MoveAllPrompts.collection) value=collection.slug />
            <SelectField name=field!(MoveAllPrompts.to) label=t!(collections.move_to) choices=others autofocus=true />
        </FormDialog>
    }
    .erased()
}

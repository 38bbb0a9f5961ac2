//! One suggestion, as a diff with the buttons that decide it.

use domain::{PromptKind, Reference, SuggestionStatus, hidden};
use kit::{
    Erase,
    ui::{
        Address, Badge, Dialog, DialogFoot, Form, FormAlert, FormDialog, Hidden, Keyed, KindBadge, LinkButton, Loaded,
        Notice, OrgField, PageTitle, SuggestionBadge, TextArea, Tone, dialog_data, kind_name, revealed,
    },
    viewer::OrgSlug,
};
use leptos::prelude::*;

use super::{
    editing::{AcceptButtons, AcceptFields, EditingDialog},
    server::{Accept, Decline, Part, Review, load_review},
};
use crate::{
    admin::common::ChangedPart,
    writing::{WARNINGS, WarningsQuestion},
};

/// Holds a dialog while the address names a suggestion.
#[component]
pub fn ReviewSlot() -> AnyView {
    let address = Address::get();
    let wanted =
        Memo::new(move |_| Some((address.org(), Reference::optional(&address.param("open"))?, address.has("into"))));
    (move || wanted.get().map(|(org, suggestion, into_draft)| view! { <LinkedReview org suggestion into_draft /> }))
        .erased()
}

/// It loads once, so that the revision which is accepted is the one on screen.
#[component]
fn LinkedReview(org: OrgSlug, suggestion: Reference, into_draft: bool) -> AnyView {
    let address = Address::get();
    let review = dialog_data(move || load_review(org.clone(), suggestion.clone(), into_draft));
    let step = Memo::new(move |_| address.param("dialog"));
    let dialog = move |review: Review, step: String| match step.as_str() {
        "edit" => view! { <EditingDialog review into_draft /> }.erased(),
        "decline" => view! { <DeclineDialog review /> }.erased(),
        _ => view! { <ReviewDialog review into_draft /> }.erased(),
    };
    view! {
        <Loaded resource=review is_dialog=true let:review>
            <Keyed on=step let:step>{dialog(review.get(), step)}</Keyed>
        </Loaded>
    }
    .erased()
}

#[component]
fn ReviewDialog(review: Review, into_draft: bool) -> AnyView {
    let address = Address::get();
    let Review {
        suggestion,
        merged_into,
        waiting,
        misses_draft,
        is_withdrawn,
        warnings,
        changes,
        clashes,
        needs_new_push,
        opened,
        ..
    } = review;
    let is_open = suggestion.status == SuggestionStatus::Open;
    let has_clash = !clashes.is_empty();
    let from = format!("{} · {}", suggestion.author, suggestion.date);
    let above_title = view! { <p class="breadcrumb"><span>{from}</span></p> }.erased();
    let quoted =
        |text: &String| (!text.is_empty()).then(|| view! { <p class="review-note">{revealed(text.clone())}</p> });
    let (note, reason) = (quoted(&suggestion.note), quoted(&suggestion.reason));
    let status = suggestion.status;
    let remarks = opened.previews.into_iter().flat_map(|preview| preview.remarks).filter(move |_| is_open);
    let merging = match (has_clash, merged_into) {
        _ if needs_new_push => Some((Tone::Danger, t!(suggestions.details_clash).to_owned())),
        (true, _) => Some((Tone::Danger, t!(suggestions.clash_notice).to_owned())),
        (_, Some(version)) => Some((Tone::Neutral, t!(suggestions.merged, version))),
        _ => None,
    };
    let kind = suggestion.kind;
    let reach = match kind {
        PromptKind::Rule => Some(t!(suggestions.rule_notice)),
        PromptKind::Skill => Some(t!(suggestions.skill_notice)),
        PromptKind::Subagent => Some(t!(suggestions.subagent_notice)),
        PromptKind::Prompt | PromptKind::Chat => None,
    };
    let reach = reach.filter(|_| is_open).map(|text| (Tone::Accent, text.to_owned()));
    let tags = suggestion.tags.iter().map(|tag| view! { <Badge text=hidden::revealed(tag) /> }).collect_view();
    let standing = match is_withdrawn {
        true => Some(t!(suggestions.is_withdrawn)),
        false => (misses_draft && !into_draft).then(|| t!(suggestions.misses_draft)),
    };
    let standing = standing.filter(|_| is_open).map(|text| (Tone::Warning, text.to_owned()));
    let notices = standing.into_iter().chain(reach).chain(merging).chain(remarks.map(|remark| (Tone::Warning, remark)));
    let notices = notices.map(|(tone, text)| view! { <Notice tone>{text}</Notice> }).collect_view();
    let step = move |name: &str| untrack(|| address.with("dialog", name));
    let buttons = is_open.then(|| {
        let label = if has_clash { t!(suggestions.settle) } else { t!(suggestions.edit_and_accept) };
        view! {
            <DialogFoot>
                <LinkButton href=step("decline") label=t!(suggestions.decline) />
                {(!needs_new_push).then(|| view! {
                    <LinkButton class=if has_clash { "button primary" } else { "button" } href=step("edit") label />
                })}
                {(!has_clash).then(|| view! { <AcceptButtons waiting into_draft is_withdrawn /> })}
            </DialogFoot>
        }
    });
    let kind_badge = match kind {
        PromptKind::Prompt => view! { <Badge text=kind_name(kind) /> }.erased(),
        _ => view! { <KindBadge kind /> }.erased(),
    };
    let title = suggestion.title.clone();
    let action = ServerAction::<Accept>::new();
    view! {
        <PageTitle text=title.clone() of_dialog=true />
        <Dialog class="review" title above_title opened_by=&["open", "into"]>
            <Form action>
                <AcceptFields suggestion />
                <div class="dialog-body stack" tabindex="0">
                    <FormAlert except=&[WARNINGS] />
                    {(is_open && !has_clash).then(|| view! { <WarningsQuestion known=warnings /> })}
                    <div class="review-badges">{kind_badge} {tags}</div>
                    {note}
                    {(!is_open).then(|| view! { <div><SuggestionBadge status /></div> {reason} })}
                    {waiting.filter(|_| is_open && !is_withdrawn).map(|version| view! { <WaitingNotice version into_draft /> })}
                    {notices}
                    <Changes changes clashes />
                </div>
                {buttons}
            </Form>
        </Dialog>
    }
    .erased()
}

#[component]
fn WaitingNotice(version: i64, into_draft: bool) -> AnyView {
    let address = Address::get();
    let (text, label, href) = match into_draft {
        true => {
            (t!(suggestions.goes_into_draft, version), t!(suggestions.use_live), untrack(|| address.without(&["into"])))
        }
        false => {
            (t!(suggestions.draft_waits, version), t!(suggestions.use_draft), untrack(|| address.with("into", "draft")))
        }
    };
    view! { <Notice tone=Tone::Accent>{text} " " <a href=href data-noscroll="">{label}</a></Notice> }.erased()
}

#[component]
fn Changes(changes: Vec<Part>, clashes: Vec<[Part; 2]>) -> AnyView {
    let part = |Part { label, language, runs }: Part| view! { <div><ChangedPart label runs language /></div> };
    let nothing = (changes.is_empty() && clashes.is_empty()).then(|| view! { <p>{t!(suggestions.no_difference)}</p> });
    view! {
        <div class="diff">
            {nothing}
            {clashes.into_iter().map(|sides| view! { <div class="clash">{sides.map(part).collect_view()}</div> }).collect_view()}
            {changes.into_iter().map(part).collect_view()}
        </div>
    }
    .erased()
}

#[component]
fn DeclineDialog(review: Review) -> AnyView {
    let action = ServerAction::<Decline>::new();
    let title = t!(suggestions.ask_decline, title = review.suggestion.title);
    view! {
        <FormDialog action title submit=t!(suggestions.decline) opened_by=&["dialog"]>
            <OrgField />
            <Hidden name=field!(Decline.suggestion) value=review.suggestion.id.to_string() />
            <TextArea name=field!(Decline.reason) label=t!(suggestions.reason) hint=t!(suggestions.reason_hint) is_tall=true />
        </FormDialog>
    }
    .erased()
}

//! The tables of versions and of labels.

use domain::{Reference, Status, link::Params};
use icondata_lu as icons;
use kit::{
    Erase, paths,
    ui::{
        ActionButton, Actions, Address, Badge, Cell, Code, Column, Detail, IconLink, Muted, PagedList, Question, Row,
        RowLink, Section, Table, Tone,
    },
};
use leptos::prelude::*;

use super::server::{History, SetLabel, Version};
use crate::admin::common::{ActivateVersion, EndTrial, version_name};

#[component]
pub fn VersionTable(history: Signal<History>) -> AnyView {
    let address = Address::get();
    let here = Memo::new(move |_| address.query.get().without(&["dialog", "version"]));
    (move || {
        let history = history.read();
        let rows: Vec<AnyView> =
            history.versions.items.iter().map(|version| version_row(&history, version, &here.read())).collect();
        let columns = [t!(history.version_column), t!(history.saved)].map(Column::new);
        view! {
            <PagedList paging=history.versions.paging empty=().erased()>
                <Table columns with_actions=true>{rows}</Table>
            </PagedList>
        }
    })
    .erased()
}

fn version_row(history: &History, version: &Version, here: &Params) -> AnyView {
    let Version { number, is_live, trial_share, note, saved_at, author, suggested_by } = version.clone();
    let name = version_name(number);
    let compare_url = here.clone().without(&["from"]).with("to", &number.to_string()).url(paths::HISTORY);
    let labels = history.labels.iter().filter(|(_, labelled)| *labelled == number);
    let heading = view! {
        <RowLink href=compare_url label=&name />
        {is_live.then(|| view! { <Badge tone=Tone::Success text=t!(history.live) /> })}
        {trial_share.map(|share| view! { <Badge tone=Tone::Accent text=t!(history.on_trial, share) /> })}
        {labels.map(|(text, _)| view! { <Badge text /> }).collect_view()}
        <Detail text=note />
    };

    let org = history.org.clone();
    let prompt = Reference::new(&history.slug);
    let end_trial = trial_share.map(|_| {
        view! {
            <ActionButton label=t!(history.end_trial) call={EndTrial { org: org.clone(), prompt: prompt.clone() }} />
        }
    });
    let edit_url = org.query().with("edit", &history.slug).with("from", &number.to_string()).url(paths::ADMIN);
    let go_live = (!is_live && history.status != Status::Archived).then(|| {
        let ask = Question::new(t!(history.ask_live, version = number), t!(history.live_consequence));
        view! {
            <ActionButton
                label=t!(history.make_live)
                call={ActivateVersion { org, prompt, version: number }}
                ask=ask.harmless()
            />
        }
    });
    let dialog_url =
        |dialog: &str| here.clone().with("dialog", dialog).with("version", &number.to_string()).url(paths::HISTORY);
    let trial_url = (!is_live && history.status == Status::Published).then(|| dialog_url("trial"));
    let label_url = dialog_url("label");
    view! {
        <Row>
            <Cell>{heading}</Cell>
            <Cell><Muted text=saved_at /> <Detail text=author /> {suggested_by.map(|email| view! { <Detail text=t!(suggestions.by, email) /> })}</Cell>
            <Actions id=number.to_string() name>
                {end_trial}
                {go_live}
                {trial_url.map(|href| view! { <IconLink icon=icons::LuSplit label=t!(history.try_it) href /> })}
                <IconLink icon=icons::LuTag label=t!(history.label) href=label_url />
                <IconLink icon=icons::LuPencil label=t!(history.edit_from) href=edit_url />
            </Actions>
        </Row>
    }
    .erased()
}

#[component]
pub fn LabelTable(history: Signal<History>) -> AnyView {
    (move || {
        let history = history.read();
        let row = |(label, version): &(String, i64)| {
            let call = SetLabel {
                org: history.org.clone(),
                prompt: Reference::new(&history.slug),
                label: label.clone(),
                version: None,
            };
            view! { <LabelRow call version=*version /> }
        };
        let rows = history.labels.iter().map(row).collect_view();
        let columns = [t!(history.label), t!(history.points_at)].map(Column::new);
        (!history.labels.is_empty()).then(
            || view! { <Section title=t!(history.labels)><Table columns with_actions=true>{rows}</Table></Section> },
        )
    })
    .erased()
}

/// `call` removes the label.
#[component]
fn LabelRow(call: SetLabel, version: i64) -> AnyView {
    let name = call.label.clone();
    let text = name.clone();
    let ask = Question::new(t!(history.ask_remove_label, name), t!(history.label_consequence));
    view! {
        <Row>
            <Cell><Code text /></Cell>
            <Cell><Muted text=version_name(version) /></Cell>
            <Actions id=name.clone() name>
                <ActionButton icon=icons::LuTrash2 label=t!(common.remove) call ask />
            </Actions>
        </Row>
    }
    .erased()
}

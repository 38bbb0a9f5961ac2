use domain::{Language, Reference, Result, Status, TextSummary, Word, link::Params};
use service::{
    Admin,
    catalog::{LATEST, Label, PRODUCTION, Prompt, Version},
};

use super::{ActivateVersion, EndTrial, SetLabel, StartTrial, compare};
use crate::{
    paths,
    ui::{
        Choice, Field, Input, Symbol, Tone,
        sheet::{Call, Command, Control, FormSpec, Look, Part, Row, Sheet, Table, page_request},
    },
};

pub async fn sheet(admin: &Admin, query: &Params) -> Result<Sheet> {
    let prompt = admin.latest_prompt(&Reference::new(query.get("of"))).await?;
    let page = admin.versions(&prompt.id.into(), &page_request(query)).await?;
    let mut labels = admin.labels(&prompt.id.into()).await?;
    labels.retain(|label| ![PRODUCTION, LATEST].contains(&label.label.as_str()));
    let list = query.clone().without(&["dialog", "version"]);
    let target = query.only(&["org"]).with("prompt", &prompt.slug);

    let numbers = admin.version_numbers(prompt.id).await?;
    let chosen = |name: &str| query.get(name).parse().ok().filter(|version| numbers.contains(version));
    let to = chosen("to").unwrap_or(prompt.version);
    let previous = numbers.iter().copied().rfind(|number| *number < to).unwrap_or_default();
    let language = Language::parse(query.get("language")).unwrap_or_default();
    let rows = page.items.iter().map(|version| row(&prompt, version, &labels, &list, &target));
    let mut tables = vec![Table::new(&["Version", "Saved", ""], rows.collect()).paged(&page, &list, paths::HISTORY)];
    if !labels.is_empty() {
        tables.push(
            Table::new(&["Label", "Points at", ""], labels.iter().map(|label| label_row(label, &target)).collect())
                .titled("Labels"),
        );
    }
    let edit = Command::Open(query.only(&["org"]).with("edit", &prompt.slug).url(paths::ADMIN));
    Ok(Sheet {
        title: prompt.texts.en.title.clone(),
        intro: "Every save is kept. Making an older version live is the rollback, and loses nothing.".to_owned(),
        controls: vec![Control::new(Look::Button, "Edit", edit)],
        filters: filters(&numbers, query),
        html: compare::html(admin, &prompt, (chosen("from").unwrap_or(previous), to), language).await?,
        tables,
        dialog: chosen("version")
            .and_then(|version| dialog(query.get("dialog"), version, target, list.url(paths::HISTORY))),
        ..Sheet::default()
    })
}

fn filters(numbers: &[i64], query: &Params) -> Vec<Field> {
    let versions = |name: &str, label: &str, usual: &str| {
        let all = numbers.iter().rev().map(|version| Choice::new(version, &format!("{label} version {version}")));
        Field::select(name, label, [Choice::new("", usual)].into_iter().chain(all).collect()).value(query.get(name))
    };
    let language = Field::select("language", "Language", vec![Choice::new("", "English"), Choice::new("pl", "Polish")])
        .value(query.get("language"));
    vec![versions("from", "From", "From previous"), versions("to", "To", "To latest"), language]
}

fn row(prompt: &Prompt, version: &Version<TextSummary>, labels: &[Label], list: &Params, target: &Params) -> Row {
    let (number, name) = (version.version.to_string(), format!("Version {}", version.version));
    let trial = prompt.trial.filter(|trial| trial.version == version.version);
    let mut first = vec![Part::link(&name, list.clone().without(&["from"]).with("to", &number).url(paths::HISTORY))];
    first.extend(version.is_live.then(|| Part::Badge(Tone::Success, "Live".to_owned())));
    first.extend(trial.map(|trial| Part::Badge(Tone::Accent, format!("On trial with {}%", trial.percentage))));
    first.extend(
        labels
            .iter()
            .filter(|label| label.version == version.version)
            .map(|label| Part::Badge(Tone::Neutral, label.label.clone())),
    );
    first.push(Part::Detail(version.note.clone()));

    let button = |symbol: Symbol, label: &str, command: Command| Part::icon(symbol, label, (&number, &name), command);
    let dialog =
        |dialog: &str| Command::Open(list.clone().with("dialog", dialog).with("version", &number).url(paths::HISTORY));
    let can_go_live = !version.is_live && prompt.status != Status::Archived;
    let go_live = Command::ask::<ActivateVersion>(
        target.clone().with("version", &number),
        format!("Make version {number} live?"),
        "Members and programs get it at once.",
    );
    let edit = list.only(&["org"]).with("edit", &prompt.slug).with("from", &number).url(paths::ADMIN);
    let end_trial = trial.map(|_| Part::button("End trial", Command::post::<EndTrial>(target.clone())));
    let can_be_tried = can_go_live && prompt.live_version.is_some();
    let controls =
        end_trial.into_iter().chain(can_go_live.then(|| Part::button("Make live", go_live.harmless()))).chain([
            button(Symbol::Trial, "Try on some members", dialog("trial").only_if(can_be_tried)),
            button(Symbol::Tag, "Label", dialog("label")),
            button(Symbol::Edit, "Edit from", Command::Open(edit)),
        ]);
    let author = version.author.as_ref().map(ToString::to_string).unwrap_or_default();
    Row::new(vec![
        first,
        vec![Part::Muted(version.created_at.date_and_time(Default::default())), Part::Detail(author)],
        controls.collect(),
    ])
}

fn label_row(Label { label, version }: &Label, target: &Params) -> Row {
    let remove = Command::ask::<SetLabel>(
        target.clone().with("label", label),
        format!("Remove the label {label}?"),
        "Programs that ask for it will get 404.",
    );
    Row::of(
        [Part::Code(label.clone()), Part::Muted(format!("Version {version}"))],
        [Part::icon(Symbol::Delete, "Remove", (label, label), remove)],
    )
}

fn dialog(kind: &str, version: i64, target: Params, close: String) -> Option<FormSpec> {
    let target = target.with("version", &version.to_string());
    match kind {
        "label" => {
            let fields = vec![
                Field::new(Input::Text, "label", "Label")
                    .hint("Such as staging. If it is on another version, it moves here."),
            ];
            let form = FormSpec::new(
                &format!("Label version {version}"),
                Call::to::<SetLabel>(target),
                fields,
                "Set label",
                close,
            );
            Some(form.explained("A program with an admin's token can then ask for this version by its label."))
        }
        "trial" => {
            let fields = vec![Field::new(Input::Text, "percentage", "Percentage of members").value("50")];
            let form = FormSpec::new(
                &format!("Try version {version}"),
                Call::to::<StartTrial>(target),
                fields,
                "Start the trial",
                close,
            );
            Some(form.explained(
                "These members get it in place of the live version. The Usage page compares how often each is copied.",
            ))
        }
        _ => None,
    }
}

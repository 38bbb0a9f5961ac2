//! An import's progress, and then its report.

use domain::{Outcome, Status, Word, encodings::EncodingSample};
use kit::{
    Erase, paths,
    ui::{Address, Badge, Button, Cell, Column, Detail, EmptyState, LinkButton, Notice, Plain, Row, Table, Tone},
};
use leptos::prelude::*;

use super::{
    state::{Importing, Progress},
    upload::{Report, ReportLine},
};

#[component]
pub fn ImportOutcome(importing: Importing) -> AnyView {
    (move || match (importing.progress.get(), importing.outcome()) {
        (Some(progress), _) => view! { <ProgressBar progress /> }.erased(),
        (None, Some(Ok(report))) => view! { <ImportReport report importing /> }.erased(),
        (None, Some(Err(reason))) => {
            view! { <div class="import-summary"><Notice tone=Tone::Danger>{reason}</Notice></div> }.erased()
        }
        (None, None) => ().erased(),
    })
    .erased()
}

#[component]
fn ProgressBar(progress: Progress) -> AnyView {
    let Progress { is_saving, read, records } = progress;
    let text = match (read, records) {
        (None, _) => t!(import.sending).to_owned(),
        (Some(read), Some(records)) if is_saving => t!(import.saving, read, records),
        (Some(read), _) => t!(import.reading, read),
    };
    // With no value the bar only shows that something is going on.
    let (done, total) = read.zip(records).unzip();
    view! {
        <div class="import-progress">
            <p role="status">{text}</p>
            <progress aria-label=t!(import.progress) max=total value=done></progress>
        </div>
    }
    .erased()
}

#[component]
fn ImportReport(report: Report, importing: Importing) -> AnyView {
    let counts = &report.counts;
    let (tone, summary) = match report {
        Report { is_saved: true, .. } => (Tone::Success, t!(import.imported, counts)),
        Report { is_blocked: true, .. } => (Tone::Danger, t!(import.blocked, counts)),
        _ => (Tone::Accent, t!(import.preview, counts)),
    };
    let notes = notes(&report).into_iter().map(|note| view! { <p>{note}</p> }).collect_view();
    let can_import = !report.is_saved && !report.is_blocked && report.has_changes;
    let org = untrack(|| Address::get().org());
    let (label, href) = match report.drafts {
        0 => (t!(common.show_all_prompts), org.url(paths::ADMIN)),
        _ => (t!(import.show_drafts), org.query().with("status", Status::Draft.as_str()).url(paths::ADMIN)),
    };
    let next_step = report.is_saved.then(|| view! { <LinkButton href label /> });
    view! {
        <div class="import-summary">
            <Notice tone><strong>{summary}</strong> {notes}</Notice>
            {can_import.then(|| view! {
                <Button class="button primary" on_click=move || importing.save()>{t!(import.run)}</Button>
            })}
            {next_step}
        </div>
        <EncodingChoices samples=report.encoding_samples importing />
        <ReportTable lines=report.lines />
    }
    .erased()
}

/// The same words in each encoding that can read them.
#[component]
fn EncodingChoices(samples: Vec<EncodingSample>, importing: Importing) -> AnyView {
    if samples.is_empty() {
        return ().erased();
    }
    let choice = |EncodingSample { encoding, text }: EncodingSample| {
        let name = encoding.clone();
        view! {
            <Button on_click=move || importing.read_as(&encoding)><Plain text /> <Detail text=name /></Button>
        }
    };
    let label = t!(import.which_encoding);
    view! {
        <div class="import-encodings" role="group" aria-label=label>
            <p>{label}</p>
            {samples.into_iter().map(choice).collect_view()}
        </div>
    }
    .erased()
}

fn notes(report: &Report) -> Vec<String> {
    let mut notes: Vec<String> = Vec::new();
    if report.changed_for_members > 0 {
        notes.push(t!(import.change_for_members, prompts = report.changed_for_members));
    }
    if report.held_back > 0 {
        notes.push(t!(import.held_back, prompts = report.held_back));
    }
    if report.lookalikes > 0 {
        notes.push(t!(import.lookalikes, prompts = report.lookalikes));
    }
    if report.drafts > 0 && !report.is_blocked {
        let advice = match report.is_saved {
            true => t!(import.drafts_saved),
            false => t!(import.drafts),
        };
        notes.push(advice.to_owned());
    }
    notes.extend(report.notes.iter().cloned());
    notes.extend(report.are_lines_left_out.then(|| t!(import.first_listed).to_owned()));
    notes
}

#[component]
fn ReportTable(lines: Vec<ReportLine>) -> AnyView {
    if lines.is_empty() {
        return view! { <EmptyState title=t!(import.empty) text=t!(import.empty_text) /> }.erased();
    }
    let row = |ReportLine { outcome, title, origin, reason, warning, is_held_back }: ReportLine| {
        let (tone, text) = match outcome {
            Outcome::Created if warning.is_some() => (Tone::Warning, t!(import.created)),
            Outcome::Created => (Tone::Success, t!(import.created)),
            Outcome::Updated => (Tone::Accent, t!(import.updated)),
            Outcome::Skipped => (Tone::Neutral, t!(import.skipped)),
            Outcome::Refused => (Tone::Danger, t!(import.refused)),
        };
        let tone = if is_held_back { Tone::Warning } else { tone };
        view! {
            <Row>
                <Cell><Plain text=title /> <Detail text=origin /></Cell>
                <Cell><Badge tone text /></Cell>
                <Cell><Plain text=reason /> <Detail text=warning.unwrap_or_default() /></Cell>
            </Row>
        }
    };
    let columns = [t!(import.record), t!(import.outcome), t!(import.details)].map(Column::new);
    view! { <Table columns>{lines.into_iter().map(row).collect_view()}</Table> }.erased()
}

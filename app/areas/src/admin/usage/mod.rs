//! How the library is used, and how trials are going.

mod care;
mod chart;
mod server;

use domain::Reference;
use kit::{
    Erase,
    answer::Paged,
    ui::{
        ActionButton, Actions, Address, Cell, Column, Detail, EmptyState, FigureCell, Figures, Loaded, Muted,
        PageHeader, PagedList, Row, RowLink, Section, Table, page_data,
    },
    viewer::OrgSlug,
};
use leptos::prelude::*;

use self::{
    care::NeedsCare,
    chart::{Chart, series_names},
    server::{Counts, PromptName, Trial, Usage, load_usage},
};
use super::common::{ActivateVersion, EndTrial, history_url};

#[component]
pub fn UsagePage() -> AnyView {
    let address = Address::get();
    let usage = page_data(move || (address.org(), address.page()), |(org, page)| load_usage(org, page));
    view! {
        <Loaded resource=usage let:usage>
            <PageHeader title=t!(usage.title) intro=t!(usage.intro) />
            {move || view! { <Report usage=usage.get() org=untrack(|| address.org()) /> }}
        </Loaded>
        <NeedsCare />
    }
    .erased()
}

#[component]
fn Report(usage: Usage, org: OrgSlug) -> AnyView {
    let Usage { days, trials, most_used, never_used } = usage;
    let total = |index: usize| days.iter().map(|(_, counts)| counts.series()[index]).sum::<i64>().to_string();
    let figures: Vec<(&str, String)> =
        series_names().into_iter().enumerate().map(|(index, name)| (name, total(index))).collect();
    let trials = (!trials.is_empty()).then(|| view! { <Trials trials org=org.clone() /> });
    view! {
        <Figures figures />
        <Chart days />
        {trials}
        <MostUsed prompts=most_used org=org.clone() />
        <NeverUsed prompts=never_used org />
    }
    .erased()
}

#[component]
fn HistoryLink(prompt: PromptName, org: OrgSlug) -> AnyView {
    view! { <RowLink href=history_url(&org, &prompt.slug) label=prompt.title /> }.erased()
}

#[component]
fn Trials(trials: Vec<Trial>, org: OrgSlug) -> AnyView {
    let columns = [t!(common.prompt), t!(history.live), t!(usage.candidate)].map(Column::new);
    let rows = trials.into_iter().map(|trial| view! { <TrialRow trial org=org.clone() /> }).collect_view();
    view! { <Section title=t!(usage.trials)><Table columns with_actions=true>{rows}</Table></Section> }.erased()
}

#[component]
fn TrialRow(trial: Trial, org: OrgSlug) -> AnyView {
    let Trial { prompt, percentage, started_on, live, candidate } = trial;
    let result = |label: &'static str, (version, Counts { views, copies, .. }): (i64, Counts)| {
        let value = match (100 * copies).checked_div(views) {
            Some(count) => t!(usage.rate, count),
            None => t!(usage.no_views).to_owned(),
        };
        view! { <FigureCell label value detail=t!(usage.version_counts, version, copies, views) /> }
    };
    let keep = EndTrial { org: org.clone(), prompt: Reference::new(&prompt.slug) };
    let adopt = ActivateVersion { org: org.clone(), prompt: Reference::new(&prompt.slug), version: candidate.0 };
    let PromptName { slug: id, title: name } = prompt.clone();
    view! {
        <Row>
            <Cell>
                <HistoryLink prompt org />
                <Detail text=t!(usage.since, percentage, date = started_on) />
            </Cell>
            {result(t!(history.live), live)}
            {result(t!(usage.candidate), candidate)}
            <Actions id name>
                <ActionButton label=t!(usage.keep_live) call=keep />
                <ActionButton label=t!(usage.use_candidate) call=adopt />
            </Actions>
        </Row>
    }
    .erased()
}

#[component]
fn MostUsed(prompts: Vec<(PromptName, Counts)>, org: OrgSlug) -> AnyView {
    let row = |(prompt, counts): (PromptName, Counts)| {
        let org = org.clone();
        let figures = series_names()
            .into_iter()
            .zip(counts.series())
            .map(|(label, count)| view! { <FigureCell label value=count.to_string() /> });
        view! { <Row><Cell><HistoryLink prompt org /></Cell> {figures.collect_view()}</Row> }
    };
    let rows: Vec<AnyView> = prompts.into_iter().map(|used| row(used).erased()).collect();
    let columns: Vec<Column> = [t!(common.prompt)].into_iter().chain(series_names()).map(Column::new).collect();
    let content = match rows.is_empty() {
        true => view! {
            <EmptyState
                title=t!(usage.nothing_used)
                text=t!(usage.counts_appear)
            />
        }
        .erased(),
        false => view! { <Table columns>{rows}</Table> }.erased(),
    };
    view! { <Section title=t!(usage.most_used)>{content}</Section> }.erased()
}

/// Each prompt with the day on which it was made.
#[component]
fn NeverUsed(prompts: Paged<(PromptName, String)>, org: OrgSlug) -> AnyView {
    let row = |(prompt, text): (PromptName, String)| {
        let org = org.clone();
        view! { <Row><Cell><HistoryLink prompt org /></Cell> <Cell><Muted text /></Cell></Row> }
    };
    let rows = prompts.items.into_iter().map(row).collect_view();
    let empty = view! {
        <EmptyState
            title=t!(usage.all_used)
            text=t!(usage.all_used_text)
        />
    }
    .erased();
    view! {
        <Section title=t!(usage.never_used)>
            <PagedList paging=prompts.paging empty>
                <Table columns=[t!(common.prompt), t!(common.created)].map(Column::new)>{rows}</Table>
            </PagedList>
        </Section>
    }
    .erased()
}

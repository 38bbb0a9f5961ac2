//! How the library is used, and how trials are going.

#[cfg(feature = "ssr")]
mod chart;

use domain::link::Params;
use leptos::{prelude::*, server_fn::codec::Json};

use crate::{
    rpc::Failure,
    ui::sheet::{self, Sheet},
};
#[cfg(feature = "ssr")]
use {
    super::history::{ActivateVersion, EndTrial},
    crate::{
        paths,
        ui::sheet::{Command, Part, Row, Table, page_request},
        visit,
    },
    service::usage::{Counts, PromptUsage, TrialUsage},
};

pub fn page() -> AnyView {
    super::frame(|| sheet::view::<LoadUsage>(&["org", "page"]))
}

#[server(prefix = "/fn", endpoint = "admin/usage", input = Json)]
async fn load_usage(params: Params) -> Result<Sheet, Failure> {
    let (report, org) = (visit::admin(&params)?.usage(&page_request(&params)).await?, params.only(&["org"]));
    let link = |title: &str, slug: &str| Part::link(title, org.clone().with("of", slug).url(paths::HISTORY));
    let used_row = |PromptUsage { slug, title, counts }: &PromptUsage| {
        let figures = chart::series(counts).map(|count| vec![Part::Figure(count.to_string())]);
        Row::new([vec![link(title, slug)]].into_iter().chain(figures).collect())
    };
    let unused_rows = report.never_used.items.iter().map(|prompt| {
        Row::of([link(&prompt.texts.en.title, &prompt.slug)], [Part::Muted(prompt.created_at.date(Default::default()))])
    });
    let trials = Table::new(
        &["Prompt", "Live", "Candidate", ""],
        report.trials.iter().map(|trial| trial_row(trial, &org)).collect(),
    )
    .titled("Trials");
    let tables = Some(trials).filter(|trials| !trials.rows.is_empty()).into_iter().chain([
        Table::new(&[&["Prompt"], chart::NAMES.as_slice()].concat(), report.most_used.iter().map(used_row).collect())
            .titled("Most used")
            .or_empty(
                "Nothing was used in these 30 days",
                "Counts appear a few seconds after a prompt is opened.",
                None,
            ),
        Table::new(&["Prompt", "Created"], unused_rows.collect())
            .titled("Never used")
            .or_empty("Nothing is left unused", "Every published prompt has been opened at least once.", None)
            .paged(&report.never_used, &params, paths::USAGE),
    ]);
    let total =
        |index: usize| report.days.iter().map(|(_, counts)| chart::series(counts)[index]).sum::<i64>().to_string();
    Ok(Sheet {
        title: "Usage".to_owned(),
        intro: "The last 30 days, in UTC. Nothing records who used what.".to_owned(),
        figures: chart::NAMES.iter().enumerate().map(|(index, name)| ((*name).to_owned(), total(index))).collect(),
        html: chart::html(&report.days),
        tables: tables.collect(),
        ..Sheet::default()
    })
}

#[cfg(feature = "ssr")]
fn trial_row(TrialUsage { prompt, trial, live, candidate }: &TrialUsage, org: &Params) -> Row {
    let target = org.clone().with("prompt", &prompt.slug);
    let result = |version: i64, Counts { views, copies, .. }: &Counts| {
        let rate = (100 * copies)
            .checked_div(*views)
            .map_or("No views yet".to_owned(), |rate| format!("{rate} copies per 100 views"));
        vec![
            Part::Figure(rate),
            Part::Detail(format!("Version\u{a0}{version}, copies:\u{a0}{copies}, views:\u{a0}{views}")),
        ]
    };
    let adopt = Command::post::<ActivateVersion>(target.clone().with("version", &trial.version.to_string()));
    let since = format!("{}% of members since {}", trial.percentage, trial.started_at.date(Default::default()));
    Row::new(vec![
        vec![
            Part::link(&prompt.texts.en.title, org.clone().with("of", &prompt.slug).url(paths::HISTORY)),
            Part::Detail(since),
        ],
        result(prompt.version, live),
        result(trial.version, candidate),
        vec![Part::button("Keep live", Command::post::<EndTrial>(target)), Part::button("Use candidate", adopt)],
    ])
}

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use domain::{Status, Word};
use indicatif::ProgressBar;
use service::{
    Operator,
    transfer::import::{Effect, Line, Options, Outcome, Source},
};
use shelf::output;

use super::args::ImportArgs;

/// How often progress is told where no terminal shows it.
const QUIET_PROGRESS: Duration = Duration::from_secs(2);

pub async fn run(operator: &Operator, arguments: ImportArgs) -> Result<()> {
    let ImportArgs { path, org, collection, publish, prune, force, dry_run, skip_refused, encoding, map } = arguments;
    let options = Options { collection, publish, prune, force, dry_run, skip_refused, encoding, mapping: map };
    let progress = ProgressBar::new_spinner();
    let mut last_told = Instant::now();
    progress.set_style(indicatif::ProgressStyle::with_template("{spinner} {human_pos} records read")?);
    let mut on_line = |line: Line| {
        let warning = line.warning().map(|warning| format!(". {warning}")).unwrap_or_default();
        let is_held_back = line.is_held_back();
        let is_unpublished = line
            .effects
            .iter()
            .any(|effect| matches!(effect, Effect::Created(status, _) if *status != Status::Published));
        let Line { outcome, origin, title, reason, .. } = line;
        progress.inc(1);
        if progress.is_hidden() && last_told.elapsed() > QUIET_PROGRESS {
            last_told = Instant::now();
            shelf::tell!("{} records read", progress.position());
        }
        if dry_run || is_held_back || (publish && is_unpublished) || outcome != Outcome::Created {
            let title = if title.is_empty() { title } else { format!(" “{title}”") };
            let _ = progress.suspend(|| output!("{:<8} {origin}{title}: {reason}{warning}", outcome.to_string()));
        }
    };
    let report = operator.admin(&org).await?.import(Source::Path(path), &options, &mut on_line).await;
    progress.finish_and_clear();
    let report = report?;
    report.notes.iter().try_for_each(|note| output!("{note}"))?;
    ensure!(
        !report.is_blocked,
        "nothing was imported. It would be {report}. Mend what is refused{}. See --help for --map and --encoding",
        if report.has_changes() && !skip_refused { ", or pass --skip-refused" } else { "" }
    );
    if report.drafts > 0 {
        shelf::tell!("New prompts are drafts, which members do not see. To publish them, run this with --publish");
    }
    if report.held_back > 0 {
        shelf::tell!("Held back from members: {}. The lines above say why", report.held_back);
    }
    if report.changed_for_members > 0 {
        let verb = if dry_run { "would get" } else { "get" };
        shelf::tell!("Members {verb} something else for {} of the prompts that were here", report.changed_for_members);
    }
    if report.lookalikes > 0 {
        shelf::tell!("New prompts that are nearly the same as one that is here: {}", report.lookalikes);
    }
    if report.clashes > 0 {
        shelf::tell!(
            "Changed both here and in the file: {}. See the lines above, and the prompts' history. --force takes the text of a file or a table",
            report.clashes
        );
    }
    if Outcome::ALL.iter().all(|outcome| report.count(*outcome) == 0) {
        shelf::tell!("No prompts were found there. See --help for the kinds of file that are read");
    }
    Ok(output!("{report}{}", if dry_run { " (dry run: nothing was changed)" } else { "" })?)
}

use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use indicatif::ProgressBar;
use service::{
    Operator,
    transfer::import::{Line, Options, Source},
};
use shelf::{args::ImportFlags, output};

use super::args::ImportArgs;

/// How often progress is told where no terminal shows it.
const QUIET_PROGRESS: Duration = Duration::from_secs(2);

pub async fn run(operator: &Operator, ImportArgs { org, flags }: ImportArgs) -> Result<()> {
    let ImportFlags { path, collection, publish, prune, force, dry_run, skip_refused, encoding, map } = flags;
    let mapping = Options::mapping(map.iter().map(String::as_str))?;
    let options = Options { collection, publish, prune, force, dry_run, skip_refused, encoding, mapping };
    let progress = ProgressBar::new_spinner();
    let mut last_told = Instant::now();
    progress.set_style(indicatif::ProgressStyle::with_template("{spinner} {human_pos} records read")?);
    let mut on_line = |line: Line| {
        progress.inc(1);
        if progress.is_hidden() && last_told.elapsed() > QUIET_PROGRESS {
            last_told = Instant::now();
            shelf::tell!("{} records read", progress.position());
        }
        if dry_run || line.is_remarkable(&options) {
            let _ = progress.suspend(|| output!("{line}"));
        }
    };
    let report = operator.admin(&org).await?.import(Source::Path(path), &options, &mut on_line).await;
    progress.finish_and_clear();
    let report = report?;
    report.notes.iter().try_for_each(|note| output!("{note}"))?;
    if let Some(refusal) = report.refusal(&options) {
        bail!(refusal);
    }
    report.advice(&options).iter().for_each(|advice| shelf::tell!("{advice}"));
    Ok(output!("{report}{}", if dry_run { " (dry run: nothing was changed)" } else { "" })?)
}

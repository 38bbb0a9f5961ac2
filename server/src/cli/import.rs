use anyhow::{Context, Result, ensure};
use domain::limits;
use service::{
    Operator,
    import::{self, Options},
};

use super::{args::ImportArgs, output};

pub async fn run(operator: &Operator, arguments: ImportArgs) -> Result<()> {
    let ImportArgs { path, org, collection, publish, dry_run } = arguments;
    let admin = operator.admin(&org).await?;
    let unreadable = || format!("cannot read {}", path.display());
    ensure!(
        path.metadata().with_context(unreadable)?.len() <= limits::IMPORT_BYTES,
        "an import holds at most 256 MiB. Split the file"
    );
    let records = import::read_csv(&std::fs::read(&path).with_context(unreadable)?)?;
    let report = admin.import(records, &Options { collection, publish, dry_run }).await?;
    let outcome = if dry_run { " (dry run: nothing was changed)" } else { "" };
    Ok(output!("{} created, {} skipped{outcome}", report.created, report.skipped)?)
}

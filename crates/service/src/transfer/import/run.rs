//! Takes the items that were read: plans for each, and unless this is a preview applies the plan.

use domain::{Action, Phrase, Result, Status, Timestamp, limits, phrase};
use store::{dialect, sql};

use super::{
    Effect, Line, MOST_NOTES, Options, Outcome, Report, Source,
    apply::{
        Writer,
        includes::{self, HeldBack},
    },
    connection::{BackgroundWriter, Connection},
    decide::{
        Decider, Decision,
        pins::{self, Renumbering},
    },
    read::{self, Feed, Item, Record, staged::Staged},
};
use crate::{
    Admin,
    base::now,
    library::{
        Lookalike, Lookalikes, files,
        write::{Changes, VersionSource},
    },
};

/// Each comparison is a search, which for all of a large file would take longer than importing it.
const MOST_COMPARED: usize = 5_000;

impl Admin {
    /// Nothing is saved on a dry run, or when a record is refused and `skip_refused` is not set.
    pub async fn import(
        &self,
        source: Source,
        options: &Options,
        on_line: &mut (dyn FnMut(Line) + Send),
    ) -> Result<Report> {
        self.require_write()?;
        let feed = Feed::new(options);
        let (staged, _turn) = self.service.imports.turn().await?.run(move || read::files::read(source, feed)).await?;
        let staged = staged?;
        let mut run = Run::new(self, options, on_line);
        if options.dry_run {
            run.lookalikes = Some(self.lookalikes().await?);
            let staged = run.take_all(staged, None).await?;
            if run.may_break_includes {
                run.note_includes(Box::pin(self.rehearse(staged, options)).await?)?;
            }
            return Ok(run.report);
        }
        let mut background = BackgroundWriter::new(self.begin_bulk_changes().await?);
        run.started_at = now();
        run.take_all(staged, Some(&mut background)).await?;
        let mut changes = background.take().await?;
        let checked = run.check_includes(&mut changes).await;
        run.note_includes(checked)?;
        let mut report = run.report;
        report.is_saved = !report.is_blocked;
        if report.is_saved {
            // The files of skills that were refused or skipped.
            files::remove_unused(changes.tx(), self.org_id(), sql!("stored_at >= $1", run.started_at)).await?;
            if report.has_changes() {
                changes.log(Action::Imported, "Import", &report.to_string());
                dialect::refresh_statistics(changes.tx()).await?;
            }
            changes.commit().await?;
        }
        Ok(report)
    }

    /// Imports and takes it back, which is the one case in which a preview holds the lock.
    async fn rehearse(&self, staged: Staged, options: &Options) -> Result<CheckedIncludes> {
        let options = Options { dry_run: false, ..options.clone() };
        let mut ignore_line = |_| ();
        let mut run = Run::new(self, &options, &mut ignore_line);
        let mut background = BackgroundWriter::new(self.begin_bulk_changes().await?);
        run.take_all(staged, Some(&mut background)).await?;
        Ok(run.check_includes(&mut *background.take().await?).await)
    }
}

/// The prompts that are held back for their includes, or why the library would be left with a broken one.
type CheckedIncludes = Result<Vec<HeldBack>>;

struct Run<'a> {
    admin: &'a Admin,
    options: &'a Options,
    decider: Decider<'a>,
    /// Only a preview looks for them.
    lookalikes: Option<Lookalikes<'a>>,
    renumbering: Renumbering,
    writer: Writer<'a>,
    may_break_includes: bool,
    report: Report,
    /// When it got the lock.
    started_at: Timestamp,
    on_line: &'a mut (dyn FnMut(Line) + Send),
}

impl<'a> Run<'a> {
    fn new(admin: &'a Admin, options: &'a Options, on_line: &'a mut (dyn FnMut(Line) + Send)) -> Self {
        Self {
            admin,
            options,
            decider: Decider::new(admin, options),
            lookalikes: None,
            renumbering: Renumbering::default(),
            writer: Writer::new(admin, options),
            may_break_includes: false,
            report: Report::default(),
            started_at: now(),
            on_line,
        }
    }

    async fn check_includes(&mut self, changes: &mut Changes) -> CheckedIncludes {
        Box::pin(std::mem::take(&mut self.writer.include_checks).finish(changes, self.options.skip_refused)).await
    }

    /// No single record can be skipped for a broken include, so it always blocks.
    fn note_includes(&mut self, checked: CheckedIncludes) -> Result<()> {
        match checked {
            Err(error) if !error.fields().is_empty() => {
                self.add_to_report(Line::unplanned(
                    Outcome::Refused,
                    phrase!(includes.title),
                    String::new(),
                    error.phrase(),
                ));
                self.report.is_blocked = true;
            }
            held_back => {
                let held_back = held_back?;
                let report = &mut self.report;
                report.held_back += held_back.len();
                let were_here = held_back.iter().filter(|held| held.was_here).count();
                report.changed_for_members = report.changed_for_members.saturating_sub(were_here);
                report.notes.extend(held_back.into_iter().take(MOST_NOTES).map(|held| held.note));
            }
        }
        Ok(())
    }

    /// A preview has no `background`. It borrows a reader for one batch at a time, and so keeps nobody waiting.
    async fn take_all(&mut self, staged: Staged, mut background: Option<&mut BackgroundWriter>) -> Result<Staged> {
        self.decider.source = staged.source.clone();
        let staged = Box::pin(self.find_renumbering(staged, background.as_deref_mut())).await?;
        self.writer.include_checks.pinned_names = staged.pinned.clone();
        let mut batches = staged.into_batches();
        while let Some(batch) = batches.next().await {
            self.take_batch(&mut connection(self.admin, background.as_deref_mut()).await?, batch).await?;
        }
        if let Some(background) = background.as_deref_mut() {
            self.writer.finish(background).await?;
        }
        let staged = batches.finish().await?;
        if self.options.prune {
            Box::pin(self.prune(&mut connection(self.admin, background).await?)).await?;
        }
        Ok(staged)
    }

    async fn prune(&mut self, db: &mut Connection<'_>) -> Result<()> {
        // A file that was refused is still in the source.
        if self.report.count(Outcome::Refused) > 0 {
            self.report.notes.push(phrase!(import_report.not_pruned));
            return Ok(());
        }
        for prompt in self.decider.no_longer_held(db).await? {
            let (title, decision) = self.decider.prune(db, prompt).await?;
            let line = self.carry_out(db, decision.slug().into(), &Record::default(), decision).await?;
            self.add_to_report(Line { title, ..line });
        }
        Ok(())
    }

    /// Plans for the pinned parts ahead of all else, since an includer may stand before its part. A part may have pins
    /// itself, which decide whether its versions are ours, so this is repeated for each level of includes.
    async fn find_renumbering(
        &mut self,
        mut staged: Staged,
        mut background: Option<&mut BackgroundWriter>,
    ) -> Result<Staged> {
        let pinned = staged.pinned.clone();
        for _ in (0..=limits::INCLUDE_DEPTH).filter(|_| !pinned.is_empty()) {
            let mut decider = Decider::new(self.admin, self.options);
            decider.source = staged.source.clone();
            let mut found = Renumbering::default();
            let mut batches = staged.into_batches();
            while let Some(batch) = batches.next().await {
                for mut part in batch.into_iter().filter_map(Item::into_record).filter(|record| pinned.holds(record)) {
                    let fingerprint = pins::fingerprint(&part);
                    self.renumbering.apply(&mut part)?;
                    match decider.decide(&mut connection(self.admin, background.as_deref_mut()).await?, &part).await {
                        // It is reported in its turn.
                        Err(error) if !error.fields().is_empty() => {}
                        decision => found.note(&part, fingerprint, &decision?),
                    }
                }
            }
            staged = batches.finish().await?;
            if std::mem::replace(&mut self.renumbering, found) == self.renumbering {
                break;
            }
        }
        Ok(staged)
    }

    async fn take_batch(&mut self, db: &mut Connection<'_>, mut batch: Vec<Item>) -> Result<()> {
        let mut notes: Vec<Phrase> = Vec::new();
        for item in &mut batch {
            if let Item::Record { record, .. } = item {
                notes.extend(self.renumbering.apply(record)?);
            }
        }
        batch.extend(notes.into_iter().map(Item::Note));
        let records: Vec<&Record> = batch.iter().filter_map(Item::record).collect();
        self.decider.look_ahead(db, &records).await?;
        // The database stores the last batch while we decide on this one.
        if let Connection::Import(background) = db {
            self.writer.store_new_prompts(background).await?;
        }
        for item in batch {
            self.take(db, item).await?;
        }
        Ok(())
    }

    async fn take(&mut self, db: &mut Connection<'_>, item: Item) -> Result<()> {
        let report = &mut self.report;
        match item {
            Item::Record { origin, record } => {
                let line = self.take_record(db, origin, &record).await?;
                self.add_to_report(line);
            }
            Item::SkippedOrRefused { outcome, origin, title, reason } => {
                self.add_to_report(Line::unplanned(outcome, origin, title, reason))
            }
            Item::Collections(collections) => {
                if let Connection::Import(background) = db {
                    self.writer.places.add_missing(background, &collections, self.started_at).await?;
                }
            }
            Item::FilePart(part) => part.store(db.get().await?, self.admin.org_id()).await?,
            Item::Note(note) if report.notes.len() < MOST_NOTES && !report.notes.contains(&note) => {
                report.notes.push(note)
            }
            Item::Headings(headings) if report.headings.is_empty() => report.headings = headings,
            Item::EncodingSamples(samples) if report.encoding_samples.is_empty() => report.encoding_samples = samples,
            Item::Note(_) | Item::Headings(_) | Item::EncodingSamples(_) => {}
        }
        Ok(())
    }

    async fn take_record(&mut self, db: &mut Connection<'_>, origin: Phrase, record: &Record) -> Result<Line> {
        let decision = match self.decider.decide(db, record).await {
            Err(error) if !error.fields().is_empty() => {
                return Ok(Line::unplanned(Outcome::Refused, origin, record.title(), error.phrase_with_field_names()));
            }
            decision => decision?,
        };
        self.carry_out(db, origin, record, decision).await
    }

    async fn carry_out(
        &mut self,
        db: &mut Connection<'_>,
        origin: Phrase,
        record: &Record,
        decision: Decision,
    ) -> Result<Line> {
        let outcome = match &decision {
            Decision::Create { .. } => Outcome::Created,
            Decision::Update { plan, .. } if plan.has_changes() => Outcome::Updated,
            Decision::Update { .. } | Decision::RepeatsEarlierRecord | Decision::WasPulled { .. } => Outcome::Skipped,
        };
        let effects = decision.effects();
        let reason = Phrase::joined(effects.iter().map(|effect| effect.sentence(decision.slug())), "; ");
        self.report.drafts +=
            usize::from(matches!(effects[..], [Effect::Created(Status::Draft, _)]) && record.status.is_none());
        let lookalike = self.lookalike(db, &decision).await?;
        match db {
            Connection::Preview(_) if self.may_break_includes => {}
            Connection::Preview(reader) => {
                self.may_break_includes = includes::may_break_includes(reader, &decision).await?
            }
            Connection::Import(background) => self.writer.apply(background, record, decision).await?,
        }
        Ok(Line { outcome, origin, title: record.title(), reason, effects, lookalike })
    }

    async fn lookalike(&mut self, db: &mut Connection<'_>, decision: &Decision) -> Result<Option<Lookalike>> {
        let (Some(lookalikes), Decision::Create { plan, .. }) = (&mut self.lookalikes, decision) else {
            return Ok(None);
        };
        if self.report.count(Outcome::Created) == MOST_COMPARED {
            self.report
                .notes
                .extend(lookalikes.can_find_any().then(|| phrase!(import_report.first_compared, most = MOST_COMPARED)));
            self.lookalikes = None;
            return Ok(None);
        }
        match plan.new_versions.last() {
            Some(latest) => lookalikes.of(db.get().await?, &latest.load()?.content.texts.en.body).await,
            None => Ok(None),
        }
    }

    fn add_to_report(&mut self, line: Line) {
        self.report.add(&line);
        self.report.is_blocked |= line.outcome == Outcome::Refused && !self.options.skip_refused;
        (self.on_line)(line);
    }
}

async fn connection<'a>(admin: &Admin, background: Option<&'a mut BackgroundWriter>) -> Result<Connection<'a>> {
    match background {
        Some(background) => Ok(Connection::Import(background)),
        None => admin.read().await.map(Connection::Preview),
    }
}

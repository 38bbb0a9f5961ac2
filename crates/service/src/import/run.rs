//! Takes the items that were read: plans for each, and unless this is a preview applies the plan.

use domain::{Phrase, Result, Status, Timestamp, limits, phrase};

use super::{
    Effect, Feed, Item, Line, Options, Outcome, Record, Report, Source,
    apply::Writer,
    composing::{self, HeldBack},
    decide::{Decider, Decision},
    files,
    pins::{self, Renumbering},
    report::MOST_NOTES,
    staged::Staged,
};
use crate::{
    Admin,
    activity::Action,
    catalog::{self, Lookalike, Lookalikes},
    db::{Conn, dialect, sql},
    now,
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
        let (staged, _turn) = self.service.imports.turn().await?.run(move || files::read(source, feed)).await?;
        let staged = staged?;
        let mut run = Run::new(self, options, on_line);
        if options.dry_run {
            run.lookalikes = Some(self.lookalikes().await?);
            let staged = run.take_all(staged, None).await?;
            if run.has_includes_at_stake {
                run.note_includes(Box::pin(self.rehearse(staged, options)).await?)?;
            }
            return Ok(run.report);
        }
        let mut tx = self.begin_much().await?;
        run.started_at = now();
        run.take_all(staged, Some(&mut tx)).await?;
        let composed = run.finish_includes(&mut tx).await;
        run.note_includes(composed)?;
        let mut report = run.report;
        report.is_saved = !report.is_blocked;
        if report.is_saved {
            // Those of skills that were refused or skipped.
            catalog::files::remove_unused(&mut tx, self.org_id(), sql!("stored_at >= $1", run.started_at)).await?;
            if report.has_changes() {
                self.log(&mut tx, Action::Imported, "Import", &report.to_string()).await?;
                dialect::refresh_statistics(&mut tx).await?;
            }
            tx.commit().await?;
        }
        Ok(report)
    }

    /// Imports and takes it back, which is the one case in which a preview holds the lock.
    async fn rehearse(&self, staged: Staged, options: &Options) -> Result<Composed> {
        let options = Options { dry_run: false, ..options.clone() };
        let mut unheard = |_| ();
        let mut run = Run::new(self, &options, &mut unheard);
        let mut tx = self.begin_much().await?;
        run.take_all(staged, Some(&mut tx)).await?;
        Ok(run.finish_includes(&mut tx).await)
    }
}

/// The prompts that are held back for their includes, or why the library would be left with a broken one.
type Composed = Result<Vec<HeldBack>>;

struct Run<'a> {
    admin: &'a Admin,
    options: &'a Options,
    decider: Decider<'a>,
    /// Only a preview looks for them.
    lookalikes: Option<Lookalikes<'a>>,
    renumbering: Renumbering,
    writer: Writer<'a>,
    has_includes_at_stake: bool,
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
            has_includes_at_stake: false,
            report: Report::default(),
            started_at: now(),
            on_line,
        }
    }

    async fn finish_includes(&mut self, tx: &mut Conn) -> Composed {
        Box::pin(std::mem::take(&mut self.writer.composing).finish(tx, self.admin, self.options.skip_refused)).await
    }

    /// No single record can be skipped for a broken include, so it always blocks.
    fn note_includes(&mut self, composed: Composed) -> Result<()> {
        match composed {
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

    /// With no transaction, it borrows a reader for one batch at a time, and so keeps nobody waiting.
    async fn take_all(&mut self, staged: Staged, mut tx: Option<&mut Conn>) -> Result<Staged> {
        let staged = Box::pin(self.find_renumbering(staged, tx.as_deref_mut())).await?;
        self.writer.composing.pinned_names = staged.pinned.clone();
        let mut batches = staged.into_batches();
        while let Some(batch) = batches.next().await {
            match &mut tx {
                Some(tx) => self.take_batch(tx, batch).await?,
                None => self.take_batch(&mut self.admin.read().await?, batch).await?,
            }
        }
        if let Some(tx) = tx {
            self.writer.store_arrivals(tx).await?;
        }
        batches.finish().await
    }

    /// Plans for the pinned parts ahead of all else, since a whole may stand before its part. A part may have pins
    /// itself, which decide whether its versions are ours, so this is repeated for each level of includes.
    async fn find_renumbering(&mut self, mut staged: Staged, mut tx: Option<&mut Conn>) -> Result<Staged> {
        let pinned = staged.pinned.clone();
        for _ in (0..=limits::INCLUDE_DEPTH).filter(|_| !pinned.is_empty()) {
            let mut decider = Decider::new(self.admin, self.options);
            let mut found = Renumbering::default();
            let mut batches = staged.into_batches();
            while let Some(batch) = batches.next().await {
                for mut part in batch.into_iter().filter_map(Item::into_record).filter(|record| pinned.holds(record)) {
                    let fingerprint = pins::fingerprint(&part);
                    self.renumbering.apply(&mut part)?;
                    let decision = match &mut tx {
                        Some(tx) => decider.decide(tx, &part).await,
                        None => decider.decide(&mut self.admin.read().await?, &part).await,
                    };
                    match decision {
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

    async fn take_batch(&mut self, conn: &mut Conn, mut batch: Vec<Item>) -> Result<()> {
        let mut notes: Vec<Phrase> = Vec::new();
        for item in &mut batch {
            if let Item::Record { record, .. } = item {
                notes.extend(self.renumbering.apply(record)?);
            }
        }
        batch.extend(notes.into_iter().map(Item::Note));
        let records: Vec<&Record> = batch.iter().filter_map(Item::record).collect();
        self.decider.look_ahead(conn, &records).await?;
        // The database stores the last batch while we decide on this one.
        self.writer.store_arrivals(conn).await?;
        for item in batch {
            self.take(conn, item).await?;
        }
        Ok(())
    }

    async fn take(&mut self, conn: &mut Conn, item: Item) -> Result<()> {
        let report = &mut self.report;
        match item {
            Item::Record { origin, record } => {
                let line = self.take_record(conn, origin, &record).await?;
                self.add_to_report(line);
            }
            Item::SkippedOrRefused { outcome, origin, title, reason } => {
                self.add_to_report(Line::unplanned(outcome, origin, title, reason))
            }
            Item::Collections(_) if self.options.dry_run => {}
            Item::Collections(collections) => {
                self.writer.places.add_missing(conn, &collections, self.started_at).await?
            }
            Item::FilePart(part) => part.store(conn, self.admin.org_id()).await?,
            Item::Note(note) if report.notes.len() < MOST_NOTES && !report.notes.contains(&note) => {
                report.notes.push(note)
            }
            Item::Headings(headings) if report.headings.is_empty() => report.headings = headings,
            Item::EncodingSamples(samples) if report.encoding_samples.is_empty() => report.encoding_samples = samples,
            Item::Note(_) | Item::Headings(_) | Item::EncodingSamples(_) => {}
        }
        Ok(())
    }

    async fn take_record(&mut self, conn: &mut Conn, origin: Phrase, record: &Record) -> Result<Line> {
        let decision = match self.decider.decide(conn, record).await {
            Err(error) if !error.fields().is_empty() => {
                return Ok(Line::unplanned(Outcome::Refused, origin, record.title(), error.phrase_with_field_names()));
            }
            decision => decision?,
        };
        let outcome = match &decision {
            Decision::Create { .. } => Outcome::Created,
            Decision::Update { plan, .. } if plan.has_changes() => Outcome::Updated,
            Decision::Update { .. } | Decision::RepeatsEarlierRecord | Decision::WasPulled { .. } => Outcome::Skipped,
        };
        let effects = decision.effects();
        let reason = Phrase::joined(effects.iter().map(|effect| effect.sentence(decision.slug())), "; ");
        self.report.drafts +=
            usize::from(matches!(effects[..], [Effect::Created(Status::Draft, _)]) && record.status.is_none());
        let lookalike = self.lookalike(conn, &decision).await?;
        if self.options.dry_run {
            self.has_includes_at_stake = self.has_includes_at_stake || composing::is_at_stake(conn, &decision).await?;
        } else {
            self.writer.apply(conn, record, decision).await?;
        }
        Ok(Line { outcome, origin, title: record.title(), reason, effects, lookalike })
    }

    async fn lookalike(&mut self, conn: &mut Conn, decision: &Decision) -> Result<Option<Lookalike>> {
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
            Some(latest) => lookalikes.of(conn, &latest.load()?.content.texts.en.body).await,
            None => Ok(None),
        }
    }

    fn add_to_report(&mut self, line: Line) {
        self.report.add(&line);
        self.report.is_blocked |= line.outcome == Outcome::Refused && !self.options.skip_refused;
        (self.on_line)(line);
    }
}

//! The files that were chosen, and the run that is sending them.

use std::collections::BTreeSet;

use domain::{
    Locale,
    clutter::{self, Clutter},
};
use kit::{
    answer::Failure,
    browser::{self, Attempts, Held, events::Events, files::PickedFile, forms},
    locale, paths,
    ui::{Address, reload_if_outdated},
};
use leptos::{prelude::*, task::spawn_local};
use wasm_bindgen::JsValue;
use web_sys::{AbortController, AbortSignal, Blob};

use super::upload::{ImportEvent, Report, Upload};

pub const FORM_ID: &str = "import";
/// Starts the name of the field that says what a column holds.
pub const COLUMN_FIELD: &str = "column:";

#[derive(Clone, Copy, PartialEq)]
pub struct Progress {
    pub is_saving: bool,
    /// Absent until the server has the files.
    pub read: Option<usize>,
    /// Known once a preview has counted them.
    pub records: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Importing {
    address: Address,
    files: Held<Vec<PickedFile>>,
    /// The files' paths.
    pub chosen: RwSignal<Vec<String>>,
    /// Absent while nothing runs.
    pub progress: RwSignal<Option<Progress>>,
    outcome: RwSignal<Option<Result<Vec<Report>, String>>>,
    /// What the last preview was sent. Saving must send the same.
    previewed: StoredValue<Upload>,
    stopper: Held<AbortController>,
    attempts: Attempts,
}

impl Importing {
    pub fn new() -> Self {
        Self {
            address: Address::get(),
            files: Held::default(),
            chosen: RwSignal::default(),
            progress: RwSignal::new(None),
            outcome: RwSignal::new(None),
            previewed: StoredValue::default(),
            stopper: Held::default(),
            attempts: Attempts::default(),
        }
    }

    /// In the page's language.
    pub fn outcome(self) -> Option<Result<Report, String>> {
        let place = Locale::all().position(|each| each == locale::current())?;
        match self.outcome.read().as_ref()? {
            Ok(reports) => reports.get(place).cloned().map(Ok),
            Err(reason) => Some(Err(reason.clone())),
        }
    }

    pub fn is_saving(self) -> bool {
        self.progress.try_get().flatten().is_some_and(|progress| progress.is_saving)
    }

    /// `None` is for files that the browser could not read.
    pub fn choose(self, files: Option<Vec<PickedFile>>) {
        if self.chosen.is_disposed() || untrack(|| self.is_saving()) {
            return;
        }
        let Some(files) = files.filter(|files| !files.is_empty()) else {
            let reason = t!(import.unreadable);
            return self.outcome.set(Some(Err(reason.to_owned())));
        };
        if !self.chosen.read_untracked().is_empty() {
            // It was chosen for the last files, and would garble these.
            set_encoding("");
        }
        let files = without_bulk(files);
        self.chosen.set(files.iter().map(|picked| picked.path.clone()).collect());
        self.files.set(files);
        self.outcome.set(None);
        self.preview(false);
    }

    pub fn preview(self, keeps_mapping: bool) {
        let form = forms::values(FORM_ID);
        let mapped = |(name, word): (&str, &str)| Some((name.strip_prefix(COLUMN_FIELD)?.to_owned(), word.to_owned()));
        let files = self.files.get().unwrap_or_default();
        let upload = Upload {
            files: files.iter().map(|picked| (picked.path.clone(), picked.file.size() as u64)).collect(),
            folder: files.first().map(|picked| picked.folder.clone()).unwrap_or_default(),
            collection: form.optional("collection").map(str::to_owned),
            encoding: form.optional("encoding").map(str::to_owned),
            publish: form.has("publish"),
            skip_refused: form.has("skip_refused"),
            prune: form.has("prune"),
            force: form.has("force"),
            dry_run: true,
            mapping: form.iter().filter(|_| keeps_mapping).filter_map(mapped).collect(),
        };
        if !upload.files.is_empty() && !untrack(|| self.is_saving()) {
            self.previewed.set_value(upload.clone());
            self.run(&upload, !keeps_mapping);
        }
    }

    /// Once typing pauses. Until then the old preview is taken away, so that it cannot be saved.
    pub fn preview_soon(self, keeps_mapping: bool) {
        if self.files.get().is_some() && !untrack(|| self.is_saving()) {
            self.progress.set(Some(Progress { is_saving: false, read: None, records: None }));
            self.attempts.debounce(move || self.preview(keeps_mapping));
        }
    }

    pub fn read_as(self, encoding: &str) {
        set_encoding(encoding);
        self.preview(false);
    }

    pub fn save(self) {
        self.run(&Upload { dry_run: false, ..self.previewed.get_value() }, false);
    }

    fn run(self, upload: &Upload, reveals_outcome: bool) {
        let first_line = JsValue::from(serde_json::to_string(upload).unwrap_or_default() + "\n");
        let parts: js_sys::Array = [first_line]
            .into_iter()
            .chain(self.files.get().unwrap_or_default().into_iter().map(|picked| picked.file.into()))
            .collect();
        let (Ok(body), Ok(stopper)) = (Blob::new_with_blob_sequence(&parts), AbortController::new()) else { return };
        let stop = stopper.signal();
        // Only a preview is ever replaced.
        self.stopper.get().inspect(AbortController::abort);
        self.stopper.set(stopper);
        let attempt = self.attempts.begin();
        let records = untrack(|| self.outcome()).and_then(Result::ok).map(|report| report.records);
        self.progress.set(Some(Progress { is_saving: !upload.dry_run, read: None, records }));
        let url = untrack(|| self.address.org()).url(paths::IMPORT_RUN);
        spawn_local(async move {
            let outcome = self.follow(&url, body, &stop).await.inspect_err(reload_if_outdated);
            if self.attempts.is_newest(attempt) {
                self.progress.set(None);
                self.outcome.set(Some(outcome.unwrap_or_else(|failure| Err(failure.message))));
                if reveals_outcome {
                    browser::reveal(".import-summary");
                }
            }
        });
    }

    async fn follow(self, url: &str, body: Blob, stop: &AbortSignal) -> Result<Result<Vec<Report>, String>, Failure> {
        let mut events = Events::post(url, body.into(), Some(stop)).await?;
        loop {
            match events.next().await? {
                ImportEvent::RecordsRead(read) => {
                    _ = self
                        .progress
                        .try_update(|progress| progress.iter_mut().for_each(|progress| progress.read = Some(read)))
                }
                ImportEvent::Finished(reports) => return Ok(Ok(reports)),
                ImportEvent::Failed(reason) => return Ok(Err(t!(import.failed, reason))),
            }
        }
    }
}

fn set_encoding(name: &str) {
    forms::fill(FORM_ID, &forms::values(FORM_ID).without(&["encoding"]).with("encoding", name));
}

/// A repository's history and dependencies could pass the limit on their own. The smallest file of each such folder
/// is still sent, so that the report tells of it.
fn without_bulk(mut files: Vec<PickedFile>) -> Vec<PickedFile> {
    let paths: BTreeSet<String> = files.iter().map(|picked| picked.path.clone()).collect();
    let mut told: BTreeSet<String> = BTreeSet::new();
    files.sort_by_cached_key(|picked| picked.file.size() as u64);
    files.retain(|picked| match Clutter::find(&picked.path, |other| paths.contains(other)) {
        Some((folder, found)) if found.is_bulky() => {
            let shows_what_it_is = picked.path.ends_with("/pyvenv.cfg");
            told.insert(folder.to_owned()) || shows_what_it_is || clutter::may_be_exported(&picked.path, folder)
        }
        _ => true,
    });
    files
}

//! An editor's file beside the versions that are here. Line ends and a formatter's spacing are no difference.

use std::borrow::Cow;

use domain::{Details, Origin};
use editors::files::written;

use crate::{
    library::{TextInput, model::content::Content},
    transfer::import::{
        decide::present::Present,
        read::record::{GivenVersion, Record},
    },
};

/// The record's version, in the very words of ours wherever it says the same. With `force`, spacing counts.
pub fn as_known<'a>(record: &'a Record, present: &Present, force: bool) -> Cow<'a, GivenVersion> {
    let Some(origin) = record.origin() else { return Cow::Borrowed(&record.last) };
    let mut given = record.last.clone();
    given.details.files.clone_from(&present.known_files);
    let has_its_files = |ours: &Content| given.details.files.as_ref().is_none_or(|files| *files == ours.details.files);
    // A pull for another editor makes copies too.
    let has_its_copies = |ours: &Origin| {
        let has_all = ours.paths().all(|own| origin.paths().any(|path| path == own));
        has_all
            && (record.pulled.is_some() || ours.copies.len() == origin.copies.len())
            && ours.pointer_words() == origin.pointer_words()
    };
    let unchanged =
        present.prompt.last_said().filter(|last| last.said == record.digest().said).map(|last| last.version);
    let is_it = |(number, ours): &(i64, &Content)| {
        let is_its_file = || {
            has_its_files(ours)
                && ours.entry().current_origin().is_some_and(|ours| has_its_copies(&ours))
                && loose_hash(ours).as_ref() == origin.hashes.first()
        };
        (!force || given.en.body.as_ref() == Some(&ours.texts.en.body))
            && ((unchanged == Some(*number) && has_its_files(ours)) || is_its_file())
    };
    let in_use = [(present.prompt.shown_version(), &*present.shown), (present.prompt.latest_version, &*present.latest)];
    let title = |origin: &Origin| origin.fields.as_ref().map(|fields| fields.title.clone());
    if let Some((_, ours)) = in_use.into_iter().find(is_it) {
        given.en = TextInput::new(&ours.texts.en.title, &ours.texts.en.description, &ours.texts.en.body);
        given.details = given.details.with_values_of(&ours.details);
    } else if title(origin) == title(&present.latest.details.origin) {
        // It is mostly made from the file's name, and people give it a better one here.
        given.en.title = None;
    }
    Cow::Owned(given)
}

/// Whether a pull has written all our edits into the file, whatever became of it then.
pub fn was_pulled_from(record: &Record, ours: &Content) -> bool {
    let imported = &ours.details.origin.hashes;
    let has_no_edited_file =
        ours.details.files.iter().all(|file| imported.iter().any(|hash| file.sha256.starts_with(hash)));
    has_no_edited_file
        && record.pulled.as_ref().is_some_and(|pulled| Some(&pulled.loose_hash) == loose_hash(ours).as_ref())
}

/// `ours` as it is, but known to have come from the file of `given`.
pub fn with_origin_of(given: &Content, ours: &Content) -> Content {
    let details = if given.details.kind == ours.details.kind { &ours.details } else { &given.details };
    let details = Details { name: given.details.name.clone(), origin: given.details.origin.clone(), ..details.clone() };
    Content { details, ..ours.clone() }
}

/// Of the file that a pull writes for `content`.
fn loose_hash(content: &Content) -> Option<String> {
    Some(written::loose_hash(&content.details.origin.path, content.entry().original_text()?.as_bytes()))
}

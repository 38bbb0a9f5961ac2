//! What the page and the server send each other. The body of an upload is one line of JSON, and then the files.

use domain::{Outcome, encodings::EncodingSample};
use kit::ui::Choice;
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use {
    domain::{Locale, Word},
    service::transfer::import::{self, Line, Options},
};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Upload {
    /// Each one's path and length, in the order in which they follow.
    pub files: Vec<(String, u64)>,
    /// The name of the one folder that they are in, or empty.
    pub folder: String,
    pub collection: Option<String>,
    pub encoding: Option<String>,
    pub publish: bool,
    pub skip_refused: bool,
    pub prune: bool,
    pub force: bool,
    pub dry_run: bool,
    /// A header, and the word for what its column holds. An empty word leaves the column out.
    pub mapping: Vec<(String, String)>,
}

/// An import ends with one of the last two.
#[derive(Serialize, Deserialize)]
pub enum ImportEvent {
    RecordsRead(usize),
    /// One report for each of `Locale::all`, since the person may switch the language while reading it.
    Finished(Vec<Report>),
    Failed(String),
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub is_saved: bool,
    /// By a record that is refused.
    pub is_blocked: bool,
    pub has_changes: bool,
    pub records: usize,
    /// Such as `3 created, 0 updated, 0 skipped, 0 refused`.
    pub counts: String,
    pub drafts: usize,
    pub changed_for_members: usize,
    pub held_back: usize,
    pub lookalikes: usize,
    /// Of a file that could not be decoded.
    pub encoding_samples: Vec<EncodingSample>,
    pub notes: Vec<String>,
    pub mapping: Mapping,
    pub lines: Vec<ReportLine>,
    pub are_lines_left_out: bool,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Mapping {
    /// Each header of the first table, and the word for what its column was taken to hold.
    pub headers: Vec<(String, String)>,
    pub choices: Vec<Choice>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ReportLine {
    pub outcome: Outcome,
    pub title: String,
    pub origin: String,
    pub reason: String,
    pub warning: Option<String>,
    pub is_held_back: bool,
}

#[cfg(feature = "ssr")]
impl Upload {
    pub fn options(&self) -> Options {
        Options {
            collection: self.collection.clone(),
            publish: self.publish,
            dry_run: self.dry_run,
            skip_refused: self.skip_refused,
            prune: self.prune,
            force: self.force,
            encoding: self.encoding.clone(),
            mapping: self.mapping.iter().map(|(header, word)| (header.clone(), import::Column::parse(word))).collect(),
        }
    }
}

/// The first lines of each outcome.
#[cfg(feature = "ssr")]
#[derive(Default)]
pub struct KeptLines {
    /// Those that change what members get, are held back, clash, or nearly repeat a prompt. They come first.
    weighty: Vec<Line>,
    by_outcome: [Vec<Line>; 4],
    seen: usize,
}

#[cfg(feature = "ssr")]
impl KeptLines {
    const OF_A_KIND: usize = 100;
    /// Also for those that were skipped, among which someone may look for any one file.
    const WEIGHTY: usize = 2_000;

    /// Gives how many there have been.
    pub fn add(&mut self, line: Line) -> usize {
        let is_weighty = line.reaches_members() || line.is_held_back() || line.has_clash() || line.lookalike.is_some();
        let (kept, most) = match is_weighty {
            true => (&mut self.weighty, Self::WEIGHTY),
            false if line.outcome == Outcome::Skipped => (&mut self.by_outcome[line.outcome as usize], Self::WEIGHTY),
            false => (&mut self.by_outcome[line.outcome as usize], Self::OF_A_KIND),
        };
        if kept.len() < most {
            kept.push(line);
        }
        self.seen += 1;
        self.seen
    }

    pub fn report(&self, found: &import::Report, locale: Locale) -> Report {
        let in_words = |line: &Line| ReportLine {
            outcome: line.outcome,
            warning: line.warning().map(|warning| warning.get(locale)),
            is_held_back: line.is_held_back(),
            title: line.title.clone(),
            origin: line.origin.get(locale),
            reason: line.reason.get(locale),
        };
        let [created, updated, skipped, refused] = &self.by_outcome;
        let lines: Vec<ReportLine> =
            [&self.weighty, refused, updated, created, skipped].into_iter().flatten().map(in_words).collect();
        let header =
            |heading: &import::Heading| (heading.header.clone(), heading.column.map_or("", Word::as_str).to_owned());
        let choices = import::Column::ALL.iter().map(|column| Choice::new(column, column_name(*column).get(locale)));
        Report {
            is_saved: found.is_saved,
            is_blocked: found.is_blocked,
            has_changes: found.has_changes(),
            records: self.seen,
            counts: found.summary().get(locale),
            drafts: found.drafts,
            changed_for_members: found.changed_for_members,
            held_back: found.held_back,
            lookalikes: found.lookalikes,
            encoding_samples: found.encoding_samples.clone(),
            notes: found.notes.iter().map(|note| note.get(locale)).collect(),
            mapping: Mapping {
                headers: found.headings.iter().filter(|_| !found.is_saved).map(header).collect(),
                choices: choices.collect(),
            },
            are_lines_left_out: lines.len() < self.seen,
            lines,
        }
    }
}

#[cfg(feature = "ssr")]
fn column_name(column: import::Column) -> texts::Phrase {
    use texts::phrase;
    match column {
        import::Column::Slug => phrase!(import.slug),
        import::Column::Title
        | import::Column::Description
        | import::Column::Body
        | import::Column::TitlePl
        | import::Column::DescriptionPl
        | import::Column::BodyPl => domain::field_label(column.as_str()),
        import::Column::Collection => phrase!(common.collection),
        import::Column::CollectionSlug => phrase!(import.collection_slug),
        import::Column::Segment => phrase!(common.segment),
        import::Column::SegmentSlug => phrase!(import.segment_slug),
        import::Column::Tags => phrase!(common.tags),
        import::Column::Status => phrase!(prompts.status),
        import::Column::SortOrder => phrase!(import.sort_order),
        import::Column::Variables => phrase!(editor.variables),
        import::Column::Kind => phrase!(kinds.label),
        import::Column::Globs => phrase!(rule.globs),
        import::Column::AlwaysApply => phrase!(rule.always_apply),
        import::Column::Detect => phrase!(rule.detect),
        import::Column::Includes => phrase!(includes.title),
        import::Column::EditorName => phrase!(editor.name),
        import::Column::OriginFile => phrase!(editor.origin),
        import::Column::ModelSettings => phrase!(chat.config),
        import::Column::FrontMatter => phrase!(editor.front_matter),
    }
}

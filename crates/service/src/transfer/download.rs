//! Zips for the library's pages. The texts are made at once. They are zipped, and a skill's files are read, as the zip
//! is sent.

use std::{collections::VecDeque, sync::LazyLock};

use domain::{
    Error, Language, Result,
    editors::Editor,
    phrase,
    skill::{MAIN_FILE, SkillFile},
    weight::Weigh,
};
use editors::files::{EmptyFolder, Entry, OutFile, Plan, with_section};
use store::paging::PageRequest;

use crate::{
    Member,
    base::{queue::Queue, zipping::Zipper},
    library::{Prompt, PromptFilter},
    usage::Use,
};

const MOST_TEXT_BYTES: usize = 32 * 1024 * 1024;
const PORTION_BYTES: usize = 256 * 1024;
/// Holds what a pull would warn of.
const NOTES_FILE: &str = "promptshelf-warnings.txt";

/// Planning holds every text twice.
static PLANNING: LazyLock<Queue> = LazyLock::new(|| Queue::new(1, 100));

pub struct Download {
    member: Member,
    /// Absent once the zip has ended.
    zipper: Option<Zipper>,
    texts: VecDeque<OutFile>,
    waiting: VecDeque<SkillFile>,
}

impl Member {
    /// A zip to unpack in a repository's root, with what `pull` would write there.
    pub async fn editor_files(&self, filter: &PromptFilter, editor: &Editor) -> Result<Download> {
        let turn = PLANNING.turn().await?;
        let mut entries: Vec<Entry> = Vec::new();
        let mut bytes = 0;
        let mut request = PageRequest::default();
        loop {
            let mut page = self.full_prompts(filter, &request).await?;
            while let Some(prompts) = page.next_portion().await? {
                prompts.iter().for_each(|prompt| self.count(prompt, Use::Download));
                bytes += prompts
                    .iter()
                    .map(|prompt| prompt.text(filter.reader).body.len() + prompt.details.heap_bytes())
                    .sum::<usize>();
                if bytes > MOST_TEXT_BYTES {
                    return Err(Error::too_large("collection", phrase!(errors.download_too_large)));
                }
                entries.extend(prompts.iter().map(|prompt| prompt.entry(filter.reader)));
            }
            request.cursor = page.next_cursor;
            if request.cursor.is_none() {
                break;
            }
        }
        let editor = *editor;
        let (plan, _) = turn.run(move || Plan::new(&entries, &editor, &EmptyFolder, true)).await?;
        let mut files: Vec<OutFile> = plan.files.into_iter().map(|file| OutFile::text(file.path, file.text)).collect();
        if !plan.section.is_empty() {
            let own =
                files.iter().position(|file| file.path == editor.rules_file).map(|place| files.remove(place).content);
            let own = String::from_utf8_lossy(&own.unwrap_or_default()).into_owned();
            files.push(OutFile::text(editor.rules_file.to_owned(), with_section(own, &plan.section.text())));
        }
        files.extend(
            (!plan.notes.is_empty()).then(|| OutFile::text(NOTES_FILE.to_owned(), plan.notes.join("\n") + "\n")),
        );
        let mut download = Download::new(self);
        download.texts = files.into();
        download.waiting.extend(plan.skill_files.into_iter().map(|planned| planned.file));
        Ok(download)
    }

    /// One skill's folder. `skill` is one that this member was given.
    pub async fn skill_zip(&self, skill: &Prompt, language: Language) -> Result<Download> {
        let entry = skill.entry(language);
        let mut download = Download::new(self);
        let folder = format!("{}/", entry.plain_name());
        download.texts.push_back(OutFile::text(format!("{folder}{MAIN_FILE}"), entry.skill_text()));
        download.waiting.extend(entry.skill_files(&folder));
        Ok(download)
    }
}

impl Download {
    fn new(member: &Member) -> Self {
        Self {
            member: member.clone(),
            zipper: Some(Zipper::default()),
            texts: VecDeque::new(),
            waiting: VecDeque::new(),
        }
    }

    pub async fn next_bytes(&mut self) -> Result<Option<Vec<u8>>> {
        let Some(zipper) = &mut self.zipper else { return Ok(None) };
        if !self.texts.is_empty() {
            let mut bytes = 0;
            let is_within = |file: &&OutFile| {
                bytes += file.content.len();
                bytes <= PORTION_BYTES
            };
            let count = self.texts.iter().take_while(is_within).count().max(1);
            return zipper.add_off_thread(self.texts.drain(..count).collect()).await.map(Some);
        }
        let Some(file) = self.waiting.pop_front() else {
            return self.zipper.take().map(|mut zipper| zipper.finish()).transpose();
        };
        let content = self.member.file_content(&file).await?;
        zipper.add_off_thread(vec![OutFile::of_skill(file, content)]).await.map(Some)
    }
}

//! Zips for the library's pages. The texts are made at once, and a skill's files are read as the zip is sent.

use std::collections::VecDeque;

use domain::{
    Error, Language, Result,
    editors::Editor,
    phrase,
    skill::{MAIN_FILE, SkillFile},
};
use editors::files::{OutFile, Section};
use store::paging::PageRequest;

use crate::{
    Member,
    base::zipping::Zipper,
    library::{Prompt, PromptFilter},
    usage::Use,
};

const MOST_TEXT_BYTES: usize = 32 * 1024 * 1024;

pub struct Download {
    member: Member,
    /// Absent once the zip has ended.
    zipper: Option<Zipper>,
    zipped_texts: Vec<u8>,
    waiting: VecDeque<SkillFile>,
}

impl Member {
    /// A zip to unpack in a repository's root, with what `pull` would write there.
    pub async fn editor_files(&self, filter: &PromptFilter, editor: &Editor) -> Result<Download> {
        let mut download = Download::new(self);
        let mut section = Section::default();
        let mut request = PageRequest::default();
        loop {
            let mut page = self.full_prompts(filter, &request).await?;
            while let Some(prompts) = page.next_portion().await? {
                prompts.iter().for_each(|prompt| self.count(prompt, Use::Download));
                let mut files: Vec<OutFile> = Vec::new();
                for entry in prompts.iter().map(|prompt| prompt.entry(filter.reader)) {
                    section.add(&entry, editor);
                    files.extend(entry.file(editor));
                    download.waiting.extend(entry.skill_files(entry.skill_folder(editor)));
                }
                download.add(files).await?;
                if download.zipped_texts.len().max(section.bytes()) > MOST_TEXT_BYTES {
                    return Err(Error::too_large("collection", phrase!(errors.download_too_large)));
                }
            }
            request.cursor = page.next_cursor;
            if request.cursor.is_none() {
                break;
            }
        }
        if section.is_needed(editor) {
            download.add(vec![OutFile::text(editor.rules_file.to_owned(), section.text() + "\n")]).await?;
        }
        Ok(download)
    }

    /// One skill's folder. `skill` is one that this member was given.
    pub async fn skill_zip(&self, skill: &Prompt, language: Language) -> Result<Download> {
        let entry = skill.entry(language);
        let mut download = Download::new(self);
        download.add(vec![OutFile::text(format!("{}/{MAIN_FILE}", entry.slug), entry.skill_text())]).await?;
        download.waiting.extend(entry.skill_files(entry.slug.clone()));
        Ok(download)
    }
}

impl Download {
    fn new(member: &Member) -> Self {
        Self {
            member: member.clone(),
            zipper: Some(Zipper::default()),
            zipped_texts: Vec::new(),
            waiting: VecDeque::new(),
        }
    }

    async fn add(&mut self, files: Vec<OutFile>) -> Result<()> {
        let piece = self.zipper.get_or_insert_default().add_off_thread(files).await?;
        self.zipped_texts.extend(piece);
        Ok(())
    }

    pub async fn next_bytes(&mut self) -> Result<Option<Vec<u8>>> {
        let Some(zipper) = &mut self.zipper else { return Ok(None) };
        if !self.zipped_texts.is_empty() {
            return Ok(Some(std::mem::take(&mut self.zipped_texts)));
        }
        let Some(file) = self.waiting.pop_front() else {
            return self.zipper.take().map(|mut zipper| zipper.finish()).transpose();
        };
        let content = self.member.file_content(&file).await?;
        zipper.add_off_thread(vec![OutFile::of_skill(file, content)]).await.map(Some)
    }
}

//! The index and its ranking, on small libraries.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod beginnings;
mod folder;
mod forms;
mod likeness;
mod passages;
mod properties;
mod ranking;
mod spelling;
mod syntax;

use domain::{PromptText, Translated, search::Marked};
use search::{Among, Document, Index, Query, Ranking, Snapshot};

fn text(title: &str, body: &str) -> PromptText {
    PromptText { title: title.into(), description: String::new(), body: body.into() }
}

fn english(title: &str, body: &str) -> Document {
    Document { key: 0, name: String::new(), texts: Translated { en: text(title, body), pl: None }, tags: Vec::new() }
}

fn fill(index: &Index, stale: &[u64], documents: &[Document]) {
    let mut writer = index.writer(stale.iter().copied()).unwrap();
    documents.iter().for_each(|document| writer.add(document).unwrap());
    writer.finish().unwrap();
}

struct Library {
    snapshot: Snapshot,
    titles: Vec<String>,
}

impl Library {
    fn of(prompts: &[(&str, &str)]) -> Self {
        Self::holding(prompts.iter().map(|(title, body)| english(title, body)))
    }

    fn holding(documents: impl IntoIterator<Item = Document>) -> Self {
        let documents: Vec<Document> =
            documents.into_iter().zip(0..).map(|(old, key)| Document { key, ..old }).collect();
        let index = Index::in_memory().unwrap();
        fill(&index, &[], &documents);
        let keys: Vec<u64> = documents.iter().map(|document| document.key).collect();
        let titles = documents.into_iter().map(|document| document.texts.en.title).collect();
        Self { snapshot: index.snapshot(&keys).unwrap(), titles }
    }

    fn ranking(&self, typed: &str) -> Ranking {
        let mut ranking = Query::parse(typed).unwrap().find(&self.snapshot, Among::All).unwrap();
        ranking.hits.sort_by_key(|hit| hit.key());
        ranking
    }

    fn find(&self, typed: &str) -> Vec<&str> {
        self.ranking(typed).hits.iter().map(|hit| self.titles[hit.place as usize].as_str()).collect()
    }

    #[track_caller]
    fn assert_finds(&self, cases: &[(&str, &[&str])]) {
        for (typed, titles) in cases {
            assert_eq!(self.find(typed), *titles, "{typed}");
        }
    }
}

/// With each mark in brackets.
fn bracketed(marked: &Marked) -> String {
    marked.pieces().into_iter().map(|(piece, is_marked)| if is_marked { format!("[{piece}]") } else { piece }).collect()
}

//! A prompt as the index takes it.

use std::collections::BTreeSet;

use domain::{Language, PromptText, Translated};
use tantivy::TantivyDocument;

use super::field::{Field, KEY};
use crate::{
    Key,
    forms::polish::looks_polish,
    words::{camel_parts, name_key, symbols, title_keys, words},
};

pub struct Document {
    pub key: Key,
    /// What an editor calls it.
    pub name: String,
    pub texts: Translated<PromptText>,
    pub tags: Vec<String>,
}

impl Document {
    pub(super) fn bytes(&self) -> usize {
        self.texts.iter().map(|(_, text)| text.title.len() + text.description.len() + text.body.len()).sum()
    }

    pub(super) fn fields(&self) -> TantivyDocument {
        let mut fields = TantivyDocument::new();
        fields.add_u64(KEY, self.key);
        let mut add = |field: Field, text: &str| fields.add_text(field.id(), text);
        let mut title_symbols: BTreeSet<char> = BTreeSet::new();
        let mut all_symbols: BTreeSet<char> = BTreeSet::new();
        let mut is_all_polish = true;
        for (language, text) in self.texts.iter() {
            let parts: [&str; 3] = [&text.title, &text.description, &text.body];
            let is_polish = language == Language::Pl || looks_polish(parts);
            is_all_polish &= is_polish;
            let places = match is_polish {
                true => [Field::PolishTitle, Field::PolishDescription, Field::PolishBody],
                false => [Field::Title, Field::Description, Field::Body],
            };
            for (field, part) in places.into_iter().zip(parts) {
                add(field, part);
                all_symbols.extend(symbols(part));
            }
            add(Field::TitleParts, &parts_of_words(&text.title));
            for key in title_keys(&text.title) {
                add(Field::TitleKeys, &key);
            }
            title_symbols.extend(symbols(&text.title));
        }
        // With its folders or without, as editors differ.
        for name in [Some(self.name.as_str()), self.name.rsplit_once('/').map(|(_, last)| last)]
            .into_iter()
            .flatten()
            .filter(|name| !name.is_empty())
        {
            add(Field::TitleKeys, &name_key(name, name == self.name));
        }
        for tag in &self.tags {
            add(if is_all_polish || looks_polish([tag.as_str()]) { Field::PolishTags } else { Field::Tags }, tag);
            all_symbols.extend(symbols(tag));
        }
        for (field, held) in [(Field::TitleSymbols, title_symbols), (Field::Symbols, all_symbols)] {
            held.into_iter().for_each(|symbol| add(field, &symbol.to_string()));
        }
        fields
    }
}

fn parts_of_words(title: &str) -> String {
    let parts = words(title).flat_map(|word| {
        let written = &title[word.span];
        camel_parts(written).into_iter().map(|part| &written[part])
    });
    parts.collect::<Vec<&str>>().join(" ")
}

//! The parts of a prompt that are indexed apart, and how much each counts.

use strum::{IntoStaticStr, VariantArray};
use tantivy::{
    schema::{FAST, INDEXED, IndexRecordOption, Schema, TextFieldIndexing, TextOptions},
    tokenizer::{Token, TokenStream, Tokenizer},
};

use crate::words::words;

pub const WORDS_TOKENIZER: &str = "words";
pub const KEY_NAME: &str = "key";
pub const KEY: tantivy::schema::Field = tantivy::schema::Field::from_field_id(Field::VARIANTS.len() as u32);

/// Polish has fields of its own, since its endings would join English words that are not related.
#[derive(Clone, Copy, Debug, PartialEq, IntoStaticStr, VariantArray)]
pub enum Field {
    Title,
    Tags,
    Description,
    Body,
    PolishTitle,
    PolishTags,
    PolishDescription,
    PolishBody,
    /// Of words in the title such as `ResearchHelper`.
    TitleParts,
    TitleKeys,
    TitleSymbols,
    Symbols,
}

use Field::*;

impl Field {
    pub const ENGLISH: &[Self] = &[Title, Tags, Description, Body, TitleParts];
    pub const POLISH: &[Self] = &[PolishTitle, PolishTags, PolishDescription, PolishBody];
    /// Those that hold words as they were written.
    pub const WRITTEN: &[Self] =
        &[Title, Tags, Description, Body, PolishTitle, PolishTags, PolishDescription, PolishBody];
    pub const WORDS: &[Self] =
        &[Title, Tags, Description, Body, PolishTitle, PolishTags, PolishDescription, PolishBody, TitleParts];

    /// How many words in the body one word here is worth.
    pub fn weight(self) -> f32 {
        match self {
            Title | PolishTitle => 3.0,
            Tags | PolishTags | TitleParts => 2.0,
            Description | PolishDescription => 1.5,
            Body | PolishBody | TitleKeys | TitleSymbols | Symbols => 1.0,
        }
    }

    pub fn is_title(self) -> bool {
        matches!(self, Title | PolishTitle | TitleParts)
    }

    pub(super) fn id(self) -> tantivy::schema::Field {
        tantivy::schema::Field::from_field_id(self as u32)
    }
}

pub fn schema() -> Schema {
    let mut schema = Schema::builder();
    for field in Field::VARIANTS {
        let (tokenizer, record) = match Field::WORDS.contains(field) {
            true => (WORDS_TOKENIZER, IndexRecordOption::WithFreqsAndPositions),
            false => ("raw", IndexRecordOption::WithFreqs),
        };
        let indexing = TextFieldIndexing::default().set_tokenizer(tokenizer).set_index_option(record);
        schema.add_text_field(field.into(), TextOptions::default().set_indexing_options(indexing));
    }
    schema.add_u64_field(KEY_NAME, INDEXED | FAST);
    schema.build()
}

/// Gives Tantivy our words. A name such as `c++` shares the position of its word.
#[derive(Clone)]
pub struct WordsTokenizer;

pub struct Tokens<'a> {
    terms: Box<dyn Iterator<Item = (usize, String)> + 'a>,
    token: Token,
}

impl Tokenizer for WordsTokenizer {
    type TokenStream<'a> = Tokens<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> Tokens<'a> {
        let terms = words(text).enumerate().flat_map(|(position, word)| {
            [word.text].into_iter().chain(word.name.map(|name| name.text)).map(move |term| (position, term))
        });
        Tokens { terms: Box::new(terms), token: Token::default() }
    }
}

impl TokenStream for Tokens<'_> {
    fn advance(&mut self) -> bool {
        let Some(next) = self.terms.next() else { return false };
        (self.token.position, self.token.text) = next;
        true
    }

    fn token(&self) -> &Token {
        &self.token
    }

    fn token_mut(&mut self) -> &mut Token {
        &mut self.token
    }
}

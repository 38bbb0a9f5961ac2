//! The names by which people and programs call our fields.

use std::{collections::HashMap, sync::LazyLock};

use domain::{Status, Word, search::fold};

use super::Column;

const HEADER_BYTES: usize = 100;

impl Column {
    /// Its other names, the likeliest first: in English, Polish, German, French and Spanish, and then the main ones in
    /// Russian, Chinese, Japanese and Korean.
    fn synonyms(self) -> &'static str {
        match self {
            Self::Title => {
                "title, prompt title, act, name, prompt name, tytuł, nazwa, Titel, Bezeichnung, titre, nom, intitulé, \
                 título, nombre, название, заголовок, 标题, 名称, タイトル, 名前, 제목, 이름"
            }
            Self::Body => {
                "markdown body, prompt, prompt text, body, content, text, treść, treść promptu, tekst, zawartość, \
                 instructions, system prompt, Inhalt, Anweisung, Eingabeaufforderung, contenu, texte, invite, consigne, \
                 contenido, texto, indicación, instrucción, instrucciones, промпт, текст, 提示词, 内容, プロンプト, 本文, \
                 프롬프트, 내용"
            }
            Self::Description => "description, opis, Beschreibung, descripción, описание, 描述, 説明, 설명",
            Self::TitlePl => "Polish title, tytuł pl",
            Self::BodyPl => "prompt pl, body pl, Polish prompt, treść pl",
            Self::DescriptionPl => "Polish description, opis pl",
            Self::Collection => {
                "category, kolekcja, kategoria, Kategorie, Sammlung, catégorie, categoría, colección, категория, 分类, \
                 カテゴリ, 카테고리"
            }
            Self::Segment => "sekcja, Unterkategorie, Abschnitt, sous-catégorie, subcategoría, sección, segmento",
            Self::Tags => {
                "tag, tagi, etykiety, Schlagwörter, Schlagworte, Stichwörter, mots-clés, étiquettes, etiquetas, \
                 palabras clave, теги, 标签, タグ, 태그"
            }
            Self::Status => "stan, statut, état, estado",
            Self::SortOrder => "kolejność, Reihenfolge, ordre, orden",
            Self::Slug
            | Self::CollectionSlug
            | Self::SegmentSlug
            | Self::Variables
            | Self::Kind
            | Self::Globs
            | Self::AlwaysApply
            | Self::Detect
            | Self::FrontMatter
            | Self::EditorName
            | Self::OriginFile
            | Self::ModelSettings
            | Self::Includes => "",
        }
    }
}

/// What each of `headers` holds. Where two could be one field, the likelier name wins, and then the first.
pub fn recognise<'a>(headers: impl Iterator<Item = &'a str>) -> Vec<Option<Column>> {
    static RANKED: LazyLock<HashMap<String, (Column, usize)>> = LazyLock::new(|| {
        let ranked = |column: &'static Column| {
            let names = [column.as_str()].into_iter().chain(column.synonyms().split_terminator(','));
            names.enumerate().map(|(rank, name)| (key(name), (*column, rank)))
        };
        Column::ALL.iter().flat_map(ranked).collect()
    });
    let guesses: Vec<Option<&(Column, usize)>> =
        headers.map(|header| (header.len() <= HEADER_BYTES).then(|| RANKED.get(&key(header)))?).collect();
    let mut columns: Vec<Option<Column>> = vec![None; guesses.len()];
    for column in Column::ALL {
        let rivals = guesses
            .iter()
            .enumerate()
            .filter_map(|(place, guess)| guess.filter(|(guessed, _)| guessed == column).map(|(_, rank)| (rank, place)));
        if let Some((_, place)) = rivals.min() {
            columns[place] = Some(*column);
        }
    }
    columns
}

/// Whether `columns` include the two that every prompt needs.
pub fn make_a_prompt(columns: impl Iterator<Item = Option<Column>> + Clone) -> bool {
    [Column::Title, Column::Body].into_iter().all(|needed| columns.clone().any(|column| column == Some(needed)))
}

pub fn status(word: &str) -> domain::Result<Status> {
    match key(word).as_str() {
        "szkic" | "roboczy" | "wersjarobocza" | "entwurf" | "brouillon" | "borrador" => Ok(Status::Draft),
        "opublikowany" | "opublikowane" | "veroffentlicht" | "publie" | "publicado" => Ok(Status::Published),
        "zarchiwizowany" | "zarchiwizowane" | "archiwum" | "archiviert" | "archive" | "archivado" => {
            Ok(Status::Archived)
        }
        other => Status::parse_field("status", other),
    }
}

/// Without case, accents or spacing.
fn key(header: &str) -> String {
    fold(header).chars().filter(|c| c.is_alphanumeric()).collect()
}

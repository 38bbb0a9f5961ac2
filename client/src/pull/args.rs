//! The flags of `pull`.

use std::path::PathBuf;

use clap::{
    Args,
    builder::{PossibleValue, PossibleValuesParser, TypedValueParser},
};
use domain::{Language, Word, editors::Editor};

#[derive(Args)]
#[command(group = clap::ArgGroup::new("rules").multiple(true).conflicts_with_all(["collection", "personal", "language"]))]
pub struct PullArgs {
    /// The server, such as https://prompts.example.com
    #[arg(long, value_parser = web_url)]
    pub url: url::Url,
    /// The editor, in whose own folders the files go
    #[arg(long, value_parser = editor(), ignore_case = true)]
    pub format: Editor,
    /// The repository's root
    #[arg(long, default_value = ".")]
    pub dir: PathBuf,
    /// Only this collection
    #[arg(long, value_name = "SLUG", conflicts_with = "personal")]
    pub collection: Option<String>,
    /// Only this personal collection, such as favourites
    #[arg(long, value_name = "SLUG")]
    pub personal: Option<String>,
    /// en, or pl for the Polish text where there is one
    #[arg(long, default_value = "en", value_parser = word::<Language>)]
    pub language: Language,
    /// Write only the rules, built-in and the team's, that the manifests under --dir call for. The token is optional
    #[arg(long, group = "rules")]
    pub detect: bool,
    /// Write only the rules of this choice, which you saved in the Rules Builder
    #[arg(long, value_name = "NAME", group = "rules")]
    pub rule_collection: Option<String>,
    /// Write only these rules, as the Rules Builder's command names them. The token is optional
    #[arg(long = "rules", value_name = "ID,…", value_delimiter = ',', group = "rules")]
    pub rule_ids: Vec<String>,
    /// Put those rules in one file, and not in one for each stack
    #[arg(long, requires = "rules")]
    pub single_file: bool,
    /// Also convert what a repository has for other editors, though it has its own files for this one
    #[arg(long, conflicts_with = "rules")]
    pub convert: bool,
    /// Write nothing, and fail if the files are out of date
    #[arg(long, conflicts_with = "force")]
    pub check: bool,
    /// Overwrite and remove files that someone changed
    #[arg(long)]
    pub force: bool,
}

fn web_url(text: &str) -> Result<url::Url, &'static str> {
    text.parse()
        .ok()
        .filter(|url: &url::Url| ["http", "https"].contains(&url.scheme()))
        .ok_or("Start it with https:// or http://.")
}

/// Reads one of an enum's words. The error lists them.
pub fn word<W: Word>(text: &str) -> Result<W, String> {
    W::parse_field("", text).map_err(|error| error.phrase().to_string())
}

/// Its help lists the editors.
fn editor() -> impl TypedValueParser<Value = Editor> {
    let words = Editor::ALL.iter().map(|editor| PossibleValue::new(editor.word));
    PossibleValuesParser::new(words).try_map(|text| word::<Editor>(&text))
}

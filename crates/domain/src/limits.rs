//! The limits that the manual states.

pub const TITLE_CHARS: usize = 300;
pub const DESCRIPTION_CHARS: usize = 2_000;
pub const NOTE_CHARS: usize = 1_000;
pub const BODY_BYTES: usize = 1024 * 1024;
pub const TAG_CHARS: usize = 50;
pub const TAGS_PER_PROMPT: usize = 50;
pub const VARIABLE_SETTINGS_BYTES: usize = 64 * 1024;
pub const FRONT_MATTER_BYTES: usize = 256 * 1024;
pub const NAME_CHARS: usize = 300;
/// What is kept of a source file besides its body, as JSON.
pub const ORIGIN_BYTES: usize = 128 * 1024;
/// The other paths at which a repository has the same file.
pub const ORIGIN_COPIES: usize = 100;
/// For a rule's globs, the packages that suggest it, and a subagent's tools.
pub const RULE_LIST_ITEMS: usize = 200;
pub const RULE_LIST_CHARS: usize = 500;
/// This and the next are the Agent Skills specification's.
pub const SKILL_NAME_CHARS: usize = 64;
pub const SKILL_DESCRIPTION_CHARS: usize = 1_024;
pub const SKILL_FILES: usize = 1_000;
pub const SKILL_FILE_BYTES: u64 = 16 * 1024 * 1024;
pub const SKILL_BYTES: u64 = 64 * 1024 * 1024;
pub const MESSAGES: usize = 1_000;
pub const CONFIG_BYTES: usize = 256 * 1024;
pub const CONFIG_DEPTH: usize = 32;
/// Of one prompt, besides `production` and `latest`.
pub const LABELS: usize = 100;
/// Of one prompt, and the next is for all of them together.
pub const SAMPLE_SETS: usize = 100;
pub const SAMPLE_SETS_BYTES: usize = 4 * 1024 * 1024;
pub const INCLUDE_DEPTH: usize = 5;
/// That one version names. Each is a query.
pub const INCLUDED_PROMPTS: usize = 200;
pub const RESOLVED_BYTES: usize = 16 * 1024 * 1024;
pub const INVITED_ADDRESSES: usize = 200;
/// That one organization or one invite is open to.
pub const DOMAINS: usize = 50;
pub const MANIFESTS: usize = 20;
pub const MANIFEST_BYTES: usize = 1024 * 1024;
/// In one choice of the Rules Builder. Their ids must fit in a link.
pub const CHOSEN_RULES: usize = 150;
pub const PERSONAL_NAME_CHARS: usize = 50;
pub const PERSONAL_DESCRIPTION_CHARS: usize = 200;
pub const PERSONAL_COLLECTIONS: i64 = 200;
/// Of one member in one organization.
pub const OPEN_SUGGESTIONS: i64 = 50;
/// The files of a skill that one suggestion changes, and the size of each.
pub const SUGGESTED_FILES: usize = 100;
pub const SUGGESTED_FILE_BYTES: usize = 256 * 1024;
/// That a list's `ids` names.
pub const NAMED_PROMPTS: usize = 200;
/// That one request asks about.
pub const FILE_HASHES: usize = 1_000;
/// Of one organization, and the next two are for the report of each.
pub const REPOSITORIES: i64 = 2_000;
pub const REPORTED_ITEMS: usize = 10_000;
pub const REPORTED_COLLECTIONS: usize = 200;
pub const FILLED_BYTES: usize = 16 * 1024 * 1024;
pub const SLUG_CHARS: usize = 100;
pub const SEARCH_CHARS: usize = 500;
pub const PREVIEW_CHARS: usize = 150;
pub const REQUEST_BYTES: usize = 8 * 1024 * 1024;
/// A page's form takes three bytes for each that is not a Latin letter or a digit, and six for a line break.
pub const FORM_BYTES: usize = 16 * 1024 * 1024;
/// The keys and values of one JSON or TOML text. It leaves room for the densest `config`, which has 131,072.
pub const VALUES: usize = 200_000;
/// How many of those may be tables and lists in TOML, whose parser takes over a kilobyte for each.
pub const TOML_TABLES: usize = 50_000;
pub const FORM_FIELDS: usize = 20_000;
/// The variables of one text, with their choices. Only includes can make a text that has more.
pub const VARIABLES: usize = 200_000;
/// Of a variable that lists them in the text.
pub const TYPED_CHOICES: usize = 1_000;
/// What is read from a file in one piece, such as a JSON record or a line of a backup. A skill's file takes 22 MiB.
pub const PIECE_BYTES: usize = 40 * 1024 * 1024;
/// The texts of a workbook that its cells share, each of which takes about 60 bytes.
pub const SHARED_TEXTS: usize = 1_000_000;
pub const TABLE_COLUMNS: usize = 2_000;
/// Room for two bodies of nothing but quotes.
pub const TABLE_ROW_BYTES: usize = 8 * 1024 * 1024;
pub const IMPORT_BYTES: u64 = 256 * 1024 * 1024;
pub const IMPORT_PROMPTS: usize = 200_000;
/// The collections and segments that one import names. Pages hold all of an organization's.
pub const IMPORT_PLACES: usize = 10_000;
/// Of one prompt in an import.
pub const IMPORT_VERSIONS: usize = 100_000;
/// In one folder or zip, and the next two are for the path of each.
pub const IMPORT_FILES: usize = 200_000;
pub const PATH_BYTES: usize = 4_096;
pub const PATH_DEPTH: usize = 100;
/// What is read to list a zip's files.
pub const ZIP_LIST_BYTES: usize = 16 * 1024 * 1024;
pub const BULK_PROMPTS: usize = 1_000;
/// How many uses of variables stand out in one text, and how many runs of hidden characters. More would swamp a browser.
pub const MARKED_USES: usize = 1_000;
pub const PAGE_ROWS: i64 = 1_000;
/// Far from overflow, and exact as a JavaScript number.
pub const SORT_ORDER: i64 = 9_000_000_000_000_000;
/// In another program's file. Saves count on from there, so our own export may hold higher ones.
pub const VERSION_NUMBER: i64 = 1_000_000_000;
pub const INVITE_DAYS: i64 = 365;
const USES: i64 = 1_000_000_000;

/// How many times an invite or a beta code may be used.
pub fn uses(count: i64) -> crate::Result<i64> {
    if (1..=USES).contains(&count) {
        Ok(count)
    } else {
        Err(crate::Error::invalid("maxUses", crate::phrase!(errors.number_range, least = 1, most = USES)))
    }
}

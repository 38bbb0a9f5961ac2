//! Notion's "Markdown & CSV" export. Every name ends in an id, a database is a CSV beside a folder with a page for each
//! row, and such a page starts with its title and its properties.

use std::collections::{BTreeMap, BTreeSet};

use domain::{Result, limits, phrase};
use editors::front_matter::{Document, Field};
use percent_encoding::percent_decode_str;

use super::{
    delimited,
    digest::{Hash, hash},
    document,
    feed::check_prompt_count,
    files::Walk,
    filing::{Filing, Purpose},
    spool::{Store, Stored},
    tree::Tree,
};
use crate::transfer::formats::{Column, headers};

const ID_BYTES: usize = 32;
const MOST_RELATED: usize = 100;

struct Database {
    /// The first is the title's.
    headers: Stored,
    /// The database's rows that no page has taken yet, by their titles and then in their order.
    rows: BTreeMap<(Hash, usize), Stored>,
}

/// Takes all that is Notion's out of `waiting`.
pub fn read_all(walk: &mut Walk<'_>, tree: &mut Tree, waiting: &mut BTreeSet<String>) -> Result<()> {
    let has_id = |path: &String| id_of(path).is_some() && tree.entry(path).is_some_and(|entry| !entry.is_link());
    let (tables, pages): (Vec<String>, Vec<String>) =
        waiting.extract_if(.., has_id).partition(|path| path.ends_with(".csv"));
    // By its folder. `_all.csv` sorts last and so counts: it also has the rows that a view hides.
    let mut databases: BTreeMap<Vec<String>, (&str, Database)> = BTreeMap::new();
    let store = Store::default();
    let mut row_count = 0;
    for path in &tables {
        let read = Database::read(walk, tree, path, &store, &mut row_count)
            .map(|database| databases.insert(names(path), (path, database)));
        match read {
            Ok(Some((replaced, _))) => walk.skip(replaced, phrase!(import_report.skipped_view))?,
            outcome => walk.refuse_on_error(path, outcome.map(drop))?,
        }
    }
    for path in &pages {
        let mut folders = names(path);
        let name = folders.pop().unwrap_or_default();
        let outcome = walk.short_text(tree, path).and_then(|text| {
            let page = read_page(&text.text, databases.get_mut(&folders).map(|(_, database)| database), &store)?;
            if only_links_to_pages(&page.body) {
                return walk.skip(path, phrase!(import_report.skipped_pointer));
            }
            send(walk, path, folders, name, id_of(path), page)
        });
        walk.refuse_on_error(path, outcome)?;
    }
    for (folders, (path, Database { headers, rows })) in databases {
        if rows.is_empty() {
            walk.skip(path, phrase!(import_report.skipped_index))?;
        }
        let headers: Vec<String> = store.get(headers)?;
        for (_, row) in rows.into_iter().map(|((_, number), row)| (number, row)).collect::<BTreeMap<usize, Stored>>() {
            let row: Vec<String> = store.get(row)?;
            let title = row.first().cloned().unwrap_or_default();
            let page = with_properties(&title, headers.iter().cloned().zip(row).skip(1).collect(), "");
            send(walk, &format!("{path}, {title}"), folders.clone(), title, None, page)?;
        }
    }
    Ok(())
}

impl Database {
    /// `row_count` is that of all databases.
    fn read(walk: &mut Walk<'_>, tree: &mut Tree, path: &str, store: &Store, row_count: &mut usize) -> Result<Self> {
        let mut rows = delimited::rows(b',', walk.text(tree, path)?);
        let headers = rows.next().transpose()?.map(|(_, cells)| cells).unwrap_or_default();
        let names: Vec<String> =
            headers.iter().map(|header| header.chars().take(limits::TITLE_CHARS).collect()).collect();
        let mut database = Self { headers: store.put(&names)?, rows: BTreeMap::new() };
        for row in rows {
            let (number, cells) = row?;
            let cells: Vec<String> = cells.iter().map(|cell| cell.replace("\r\n", "\n")).collect();
            database.rows.insert((hash(cells.first().map_or("", |title| title.trim())), number), store.put(&cells)?);
            *row_count += 1;
            // Each may be in a view and in the file of all rows.
            check_prompt_count(*row_count / 2)?;
        }
        Ok(database)
    }
}

fn send(
    walk: &mut Walk<'_>,
    origin: &str,
    folders: Vec<String>,
    name: String,
    id: Option<&str>,
    page: Document,
) -> Result<()> {
    let name = page.get("title").map(Field::text).filter(|title| !title.is_empty()).unwrap_or(name);
    let filing = Filing {
        purpose: if id.is_some() { Purpose::Command } else { Purpose::Note },
        folders,
        name,
        is_nameless: true,
        is_in_tool_folder: false,
        is_whole_rules_file: false,
        inner_folders: Vec::new(),
        source: format!("notion/{}", id.unwrap_or_default()),
    };
    document::send(origin, &filing, page.into(), walk.feed)
}

/// Takes the page's row out of `database`.
fn read_page(text: &str, database: Option<&mut Database>, store: &Store) -> Result<Document> {
    let heading = text.strip_prefix("# ").map(|rest| rest.split_once('\n').unwrap_or((rest, "")));
    let (title, mut rest) = heading.map_or(("", text), |(title, rest)| (title.trim(), rest.trim_start_matches('\n')));
    let (headers, row): (Vec<String>, Vec<String>) = match database {
        Some(Database { headers, rows }) => {
            let first = rows.extract_if((hash(title), 0)..=(hash(title), usize::MAX), |_, _| true).next();
            (store.get(*headers)?, first.map(|(_, row)| store.get(row)).transpose()?.unwrap_or_default())
        }
        None => (guessed_headers(rest), Vec::new()),
    };
    let mut properties: Vec<(String, String)> = Vec::new();
    while properties.len() < limits::TABLE_COLUMNS
        && let Some((place, after)) = headers
            .iter()
            .enumerate()
            .find_map(|(place, header)| Some((place, rest.strip_prefix(header.as_str())?.strip_prefix(": ")?)))
    {
        // Only the row tells where a value of several lines ends.
        let whole = row.get(place).filter(|cell| cell.contains('\n') && after.starts_with(cell.as_str()));
        let (value, next) = after.split_at(whole.map(String::len).or(after.find('\n')).unwrap_or(after.len()));
        properties.push((headers[place].clone(), value.to_owned()));
        rest = next.strip_prefix('\n').unwrap_or(next);
    }
    Ok(with_properties(title, properties, rest.trim_start_matches('\n')))
}

/// For a page whose database is in another part of the export.
fn guessed_headers(text: &str) -> Vec<String> {
    let lines = text.lines().take_while(|line| !line.is_empty()).take(limits::TABLE_COLUMNS);
    let keys: Option<Vec<&str>> = lines.map(|line| Some(line.split_once(": ")?.0)).collect();
    // A text may well open with a line such as `Instructions: …`, and go on.
    let is_all_there_is = !text.trim_end().contains("\n\n");
    let is_telling = |column: Column| column != Column::Body || is_all_there_is;
    let has_ours = |keys: &Vec<&str>| headers::recognise(keys.iter().copied()).into_iter().flatten().any(is_telling);
    keys.filter(has_ours).unwrap_or_default().into_iter().map(str::to_owned).collect()
}

/// Where a property holds the prompt, the page's own text is a note on it.
fn with_properties(title: &str, mut properties: Vec<(String, String)>, text: &str) -> Document {
    properties.retain(|(_, value)| !value.is_empty());
    let columns = headers::recognise(properties.iter().map(|(key, _)| key.as_str()));
    for ((_, value), column) in properties.iter_mut().zip(&columns) {
        *value = column.iter().fold(std::mem::take(value), |value, column| without_links(*column, value));
    }
    let prompt =
        columns.iter().position(|column| *column == Some(Column::Body)).map(|place| properties.remove(place).1);
    if prompt.is_some() && !text.trim().is_empty() {
        properties.push(("page".to_owned(), text.to_owned()));
    }
    let all = [("title".to_owned(), title.to_owned())].into_iter().chain(properties);
    Document {
        fields: all.map(|(key, value)| Field::new(&key, &value.into())).collect(),
        body: prompt.unwrap_or_else(|| text.to_owned()),
    }
}

/// A relation gives the names of its pages, and for a collection or a segment only the first.
pub fn without_links(column: Column, value: String) -> String {
    match (column, related_names(&value)) {
        (Column::Collection | Column::Segment, Some(names)) => names.into_iter().next().unwrap_or_default(),
        (Column::Tags, Some(names)) => names.join(", "),
        _ => value,
    }
}

/// Notion writes each page of a relation as its path, or as `Name (path)` or `Name (URL)`, with commas between them.
fn related_names(value: &str) -> Option<Vec<String>> {
    let mut names: Vec<String> = Vec::new();
    let mut start = 0;
    // A name may hold a comma too, and so may a path.
    for end in value.match_indices(", ").map(|(comma, _)| comma).chain([value.len()]).take(MOST_RELATED) {
        if let Some(name) = related_name(&value[start..end]) {
            names.push(name);
            start = end + 2;
        }
    }
    (start > value.len()).then_some(names)
}

fn related_name(page: &str) -> Option<String> {
    let name_in_path = |path: &str| {
        let file = percent_decode_str(path.rsplit('/').next()?).decode_utf8().ok()?;
        Some(split_id(without_ending(&file)?)?.0.to_owned()).filter(|_| !path.contains(' '))
    };
    let is_notions = |link: &str| {
        let is_host = |host: &str| ["notion.so", "notion.site", "notion.com"].iter().any(|own| host.ends_with(own));
        url::Url::parse(link).is_ok_and(|url| url.host_str().is_some_and(is_host)) && !link.contains(' ')
    };
    match page.strip_suffix(')').and_then(|page| page.rsplit_once(" (")) {
        Some((name, link)) if is_notions(link) || name_in_path(link).is_some() => Some(name.to_owned()),
        _ => name_in_path(page),
    }
}

fn only_links_to_pages(body: &str) -> bool {
    let is_link = |line: &str| line.starts_with('[') && (line.ends_with(".md)") || line.ends_with(".csv)"));
    !body.trim().is_empty() && body.lines().map(str::trim).all(|line| line.is_empty() || is_link(line))
}

fn id_of(path: &str) -> Option<&str> {
    split_id(without_ending(path)?).map(|(_, id)| id)
}

fn without_ending(path: &str) -> Option<&str> {
    [".md", "_all.csv", ".csv"].iter().find_map(|ending| path.strip_suffix(ending))
}

fn split_id(name: &str) -> Option<(&str, &str)> {
    name.rsplit_once(' ').filter(|(_, id)| id.len() == ID_BYTES && id.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

/// Its folders and its own name, with no ids, and without the folders that wrap a whole export.
fn names(path: &str) -> Vec<String> {
    let parts: Vec<&str> = without_ending(path).unwrap_or(path).split('/').collect();
    let is_wrapper =
        |part: &&str| part.starts_with("Export-") || part.starts_with("ExportBlock-") || *part == "Private & Shared";
    let start = parts.iter().rposition(is_wrapper).map_or(0, |wrapper| wrapper + 1);
    parts[start..].iter().map(|part| split_id(part).map_or(*part, |(name, _)| name).trim().to_owned()).collect()
}

//! Files that were chosen or dropped, each with its path inside the folder that it came in, and files to save.

use std::time::Duration;

use js_sys::{Array, Promise, Reflect};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Blob, DataTransfer, File, FileList, FileReader, FileSystemDirectoryEntry, FileSystemEntry, FileSystemFileEntry,
    HtmlElement, HtmlInputElement, Url,
};

#[derive(Clone)]
pub struct PickedFile {
    pub path: String,
    /// The name of the one folder that all were picked in, or empty.
    pub folder: String,
    pub file: File,
}

impl PickedFile {
    /// As UTF-8, unless a byte-order mark names another encoding. `Blob.text` would ignore the mark.
    pub async fn text(&self) -> Option<String> {
        let reader = FileReader::new().ok()?;
        let ended = Promise::new(&mut |resolve, _| reader.set_onloadend(Some(&resolve)));
        reader.read_as_text(&self.file).ok()?;
        JsFuture::from(ended).await.ok()?;
        reader.result().ok()?.as_string()
    }
}

/// Has the browser download `text`.
pub fn save(name: &str, text: &str) -> Option<()> {
    let url = Url::create_object_url_with_blob(&Blob::new_with_str_sequence(&Array::of1(&text.into())).ok()?).ok()?;
    let link = leptos::prelude::document().create_element("a").ok()?;
    link.set_attribute("href", &url).ok()?;
    link.set_attribute("download", name).ok()?;
    link.unchecked_into::<HtmlElement>().click();
    // The browser may first ask where to put it.
    super::after(Duration::from_secs(60), move || _ = Url::revoke_object_url(&url));
    Some(())
}

pub fn chosen(input: &HtmlInputElement) -> Vec<PickedFile> {
    listed(input.files())
}

/// `None` if a file or a folder could not be read. It takes what it needs at once, since a drop's data does not last.
pub fn dropped(data: &DataTransfer) -> impl Future<Output = Option<Vec<PickedFile>>> + use<> {
    let items = data.items();
    let entries: Vec<FileSystemEntry> =
        (0..items.length()).filter_map(|index| items.get(index)?.webkit_get_as_entry().ok()?).collect();
    let plain = listed(data.files());
    async move { if entries.iter().any(FileSystemEntry::is_directory) { walk(entries).await } else { Some(plain) } }
}

fn listed(list: Option<FileList>) -> Vec<PickedFile> {
    let picked = |file: File| {
        let relative = Reflect::get(&file, &"webkitRelativePath".into())
            .ok()
            .and_then(|path| path.as_string())
            .unwrap_or_default();
        match relative.split_once('/') {
            Some((folder, path)) => PickedFile { path: path.to_owned(), folder: folder.to_owned(), file },
            None => PickedFile { path: file.name(), folder: String::new(), file },
        }
    };
    list.iter().flat_map(|list| (0..list.length()).filter_map(|index| list.get(index))).map(picked).collect()
}

async fn walk(mut waiting: Vec<FileSystemEntry>) -> Option<Vec<PickedFile>> {
    // A folder that is dropped alone is left out of the paths, as one that is chosen is.
    let outer_folders = usize::from(waiting.len() == 1);
    let folder = waiting.first().filter(|_| outer_folders == 1).map(FileSystemEntry::name).unwrap_or_default();
    let mut files: Vec<PickedFile> = Vec::new();
    while let Some(entry) = waiting.pop() {
        if entry.is_directory() {
            waiting.extend(children(entry.unchecked_ref()).await?);
            continue;
        }
        let path: Vec<String> = entry.full_path().split('/').skip(1 + outer_folders).map(str::to_owned).collect();
        let entry: FileSystemFileEntry = entry.unchecked_into();
        let file = Promise::new(&mut |resolve, reject| entry.file_with_callback_and_callback(&resolve, &reject));
        files.push(PickedFile {
            path: path.join("/"),
            folder: folder.clone(),
            file: JsFuture::from(file).await.ok()?.unchecked_into(),
        });
    }
    files.sort_by(|a, b| a.path.cmp(&b.path));
    Some(files)
}

/// A reader gives a folder in batches, and then an empty one.
async fn children(folder: &FileSystemDirectoryEntry) -> Option<Vec<FileSystemEntry>> {
    let reader = folder.create_reader();
    let mut all: Vec<FileSystemEntry> = Vec::new();
    loop {
        let batch = Promise::new(&mut |resolve, reject| {
            if let Err(cause) = reader.read_entries_with_callback_and_callback(&resolve, &reject) {
                let _ = reject.call1(&JsValue::NULL, &cause);
            }
        });
        let batch: Array = JsFuture::from(batch).await.ok()?.unchecked_into();
        if batch.length() == 0 {
            return Some(all);
        }
        all.extend(batch.iter().map(JsCast::unchecked_into));
    }
}

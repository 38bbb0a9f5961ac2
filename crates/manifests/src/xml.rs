//! Maven's and MSBuild's projects.

use std::collections::HashMap;

use domain::phrase;
use quick_xml::{
    Reader,
    events::{BytesStart, Event},
};

use crate::{Dependencies, Dependency, Fault};

/// A longer property is something else, and would be read again for each dependency that names it.
const LONGEST_VERSION: usize = 100;

/// With all that it holds itself, and the texts of the elements right inside it.
#[derive(Default)]
struct Element {
    /// In small letters, as are the names of its values.
    name: String,
    values: Vec<(String, String)>,
    text: String,
    start: usize,
}

impl Element {
    fn opened(tag: &BytesStart<'_>, start: usize) -> Self {
        let mut attributes = tag.attributes();
        attributes.with_checks(false);
        let values =
            attributes.flatten().map(|attribute| (small(attribute.key.as_ref()), plain(attribute.value.as_ref())));
        Self { name: small(tag.local_name().as_ref()), values: values.collect(), text: String::new(), start }
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.values.iter().find(|(known, _)| known == name).map(|(_, value)| value.trim())
    }
}

pub fn pom(text: &str) -> Dependencies {
    let mut properties: HashMap<String, String> = HashMap::new();
    let mut listed: Vec<(String, String)> = Vec::new();
    visit(text, |element| match (element.name.as_str(), element.get("groupid"), element.get("artifactid")) {
        ("dependency" | "parent" | "plugin", Some(group), Some(artifact)) => {
            listed.push((format!("{group}:{artifact}"), element.get("version").unwrap_or_default().to_owned()));
        }
        ("properties", ..) => {
            properties.extend(element.values.iter().filter(|(_, value)| value.len() <= LONGEST_VERSION).cloned())
        }
        _ => {}
    })?;
    let property = |name: &str| Some(properties.get(&small(name))?.trim());
    let dependency = |(name, version): (String, String)| {
        let named = version.strip_prefix("${").and_then(|rest| property(rest.strip_suffix('}')?));
        Dependency::new(name, named.unwrap_or(&version))
    };
    let java = ["java.version", "maven.compiler.release", "maven.compiler.source"].into_iter().filter_map(property);
    Ok(listed.into_iter().map(dependency).chain(java.map(Dependency::java)).collect())
}

pub fn csproj(text: &str) -> Dependencies {
    let mut found: Vec<Dependency> = Vec::new();
    visit(text, |element| {
        let list = match element.name.as_str() {
            "project" | "import" => element.get("sdk"),
            "sdk" => element.get("name"),
            "packagereference" | "packageversion" | "globalpackagereference" | "frameworkreference" | "reference" => {
                element.get("include").or(element.get("update"))
            }
            "targetframework" | "targetframeworks" => return found.extend(element.text.split(';').filter_map(dotnet)),
            _ => None,
        };
        let version = Dependency::new("", element.get("version").unwrap_or_default()).version;
        // An SDK may have its version after a slash, and an assembly after a comma.
        let named = |item: &str| Some(Dependency { name: item.split(['/', ',']).next()?.trim().to_owned(), version });
        found.extend(list.into_iter().flat_map(|list| list.split(';')).filter_map(named));
    })?;
    Ok(found)
}

/// Such as `net8.0` or `netcoreapp3.1`. The old .NET Framework has no dot, as in `net48`.
fn dotnet(framework: &str) -> Option<Dependency> {
    let version = framework.trim().strip_prefix("net")?.trim_start_matches("coreapp");
    Some(Dependency::new("dotnet", if version.contains('.') { version } else { version.get(..1)? }))
}

/// `on_close` sees each element when it closes.
fn visit(text: &str, mut on_close: impl FnMut(&Element)) -> Result<(), Fault> {
    let not_xml = |place: usize| Fault::at(text, place, phrase!(manifests.not_valid, syntax = "XML"));
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut open: Vec<Element> = Vec::new();
    let mut has_root = false;
    loop {
        let place = reader.buffer_position() as usize;
        match reader.read_event().map_err(|_| not_xml(reader.error_position() as usize))? {
            Event::Start(tag) => open.push(Element::opened(&tag, place)),
            Event::Text(text) => open.last_mut().into_iter().for_each(|element| element.text += &plain(text.as_ref())),
            Event::End(_) => {
                let closed = open.pop().unwrap_or_default();
                on_close(&closed);
                has_root = true;
                if let Some(parent) = open.last_mut() {
                    parent.values.push((closed.name, closed.text));
                }
            }
            Event::Eof => {
                return match open.pop() {
                    Some(element) => {
                        Err(Fault::at(text, element.start, phrase!(manifests.never_closed, opening = "<…>")))
                    }
                    None if has_root => Ok(()),
                    None => Err(not_xml(0)),
                };
            }
            _ => {}
        }
    }
}

fn plain(text: &(impl AsRef<[u8]> + ?Sized)) -> String {
    String::from_utf8_lossy(text.as_ref()).into_owned()
}

fn small(name: &(impl AsRef<[u8]> + ?Sized)) -> String {
    plain(name).to_lowercase()
}

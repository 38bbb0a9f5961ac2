//! Turns `locales/*.toml` into Rust. A key or a placeholder that one catalog lacks fails the build.

use std::{
    collections::{BTreeMap, BTreeSet},
    env,
    error::Error,
    fmt::Write as _,
    fs,
    path::{Path, PathBuf},
};

use toml::{Table, Value};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The catalog that the others must match, and the locale of anyone who asks for none that we have.
const REFERENCE: &str = "en";
/// The placeholder that chooses among a text's plural forms.
const COUNT: &str = "count";

struct Catalog {
    code: String,
    name: String,
    /// Each plural form but `other`, with a Rust condition on `n`.
    plural_rules: Vec<(String, String)>,
    /// By section and key. A text has one form, or one for each rule and then `other`.
    texts: BTreeMap<(String, String), Vec<String>>,
}

fn main() -> Result<()> {
    let folder = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("../../locales");
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut catalogs: Vec<Catalog> = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "toml") {
            catalogs.push(read(&path).map_err(|cause| format!("{}: {cause}", path.display()))?);
        }
    }
    catalogs.sort_by_key(|catalog| (catalog.code != REFERENCE, catalog.code.clone()));
    for catalog in &catalogs {
        compare(catalog, &catalogs[0]).map_err(|cause| format!("locales/{}.toml: {cause}", catalog.code))?;
    }
    let code = locales(&catalogs)? + &sections(&catalogs)?;
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("catalogs.rs"), code)?)
}

fn read(path: &Path) -> Result<Catalog> {
    let mut sections: Table = fs::read_to_string(path)?.parse()?;
    let header = sections.remove("locale").ok_or("it has no [locale]")?;
    let mut plural_rules: Vec<(String, String)> = Vec::new();
    for (form, rule) in header.get("plural").and_then(Value::as_table).ok_or("it has no locale.plural")? {
        plural_rules.push((form.clone(), string(Some(rule), form)?));
    }
    let mut texts: BTreeMap<(String, String), Vec<String>> = BTreeMap::new();
    for (section, keys) in &sections {
        for (key, text) in keys.as_table().ok_or_else(|| format!("{section} is no section"))? {
            let forms = plural_rules.iter().map(|(form, _)| form.as_str()).chain(["other"]);
            let forms = match text {
                Value::Table(given) => forms.map(|form| string(given.get(form), &format!("{key}.{form}"))).collect(),
                _ => string(Some(text), key).map(|only| vec![only]),
            };
            texts.insert((section.clone(), key.clone()), forms?);
        }
    }
    let code = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    Ok(Catalog { code, name: string(header.get("name"), "locale.name")?, plural_rules, texts })
}

fn string(value: Option<&Value>, key: &str) -> Result<String> {
    Ok(value.and_then(Value::as_str).ok_or_else(|| format!("{key} must be a string"))?.to_owned())
}

fn compare(catalog: &Catalog, reference: &Catalog) -> Result<()> {
    if let Some((section, key)) = catalog.texts.keys().find(|key| !reference.texts.contains_key(key)) {
        return Err(format!("{section}.{key} is not in {REFERENCE}.toml").into());
    }
    for (name @ (section, key), model) in &reference.texts {
        let forms = catalog.texts.get(name).ok_or_else(|| format!("{section}.{key} is missing"))?;
        let wanted = placeholders(model);
        if placeholders(forms) != wanted || (forms.len() > 1 && !wanted.contains(COUNT)) {
            return Err(format!("{section}.{key} must have the placeholders {wanted:?}, and plurals a count").into());
        }
    }
    Ok(())
}

/// Braces around anything but a lower-case name are text.
fn placeholders(forms: &[String]) -> BTreeSet<&str> {
    let names = forms.iter().flat_map(|form| form.split('{').skip(1)).filter_map(|rest| Some(rest.split_once('}')?.0));
    names
        .filter(|name| !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_'))
        .collect()
}

fn locales(catalogs: &[Catalog]) -> Result<String> {
    let mut code = format!("const LOCALES: [Rules; {}] = [\n", catalogs.len());
    for Catalog { code: tag, name, plural_rules, .. } in catalogs {
        write!(code, "Rules {{ code: {tag:?}, name: {name:?}, plural_form: |n| ")?;
        for (index, (_, rule)) in plural_rules.iter().enumerate() {
            write!(code, "if {rule} {{ {index} }} else ")?;
        }
        writeln!(code, "{{ {} }} }},", plural_rules.len())?;
    }
    Ok(code + "];\n")
}

/// A text is an item of its own, so the wasm holds only those that its pages use.
fn sections(catalogs: &[Catalog]) -> Result<String> {
    let mut sections: BTreeMap<&str, String> = BTreeMap::new();
    for (name @ (section, key), model) in &catalogs[0].texts {
        let code = sections.entry(section).or_default();
        let forms: Vec<String> = catalogs.iter().map(|catalog| catalog.texts[name].join("\0")).collect();
        let text = format!("crate::Text(&{forms:?})");
        let names = placeholders(model);
        if names.is_empty() {
            writeln!(code, "pub const {key}: crate::Text = {text};")?;
            continue;
        }
        let fields: String = names.iter().map(|name| format!("pub {name}: crate::Value, ")).collect();
        let values: String = names.iter().map(|name| format!("({name:?}, self.{name}), ")).collect();
        writeln!(code, "pub struct {key} {{ {fields}}}")?;
        writeln!(code, "impl {key} {{ pub fn phrase(self) -> crate::Phrase {{ {text}.with(vec![{values}]) }} }}")?;
    }
    let modules: String = sections.iter().map(|(name, code)| format!("pub mod {name} {{\n{code}}}\n")).collect();
    Ok(format!(
        "#[doc(hidden)]\n#[allow(non_camel_case_types, non_upper_case_globals)]\npub mod catalog {{\n{modules}}}\n"
    ))
}

//! Reads a crate's modules, and finds which of them each path leads to.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Item, ItemUse, UseTree, visit::Visit};

/// From the crate's root, which is empty.
pub type ModulePath = Vec<String>;
/// A path as it is written, such as `super::a::B`.
type Written = Vec<String>;

/// Globs may lead to each other without end.
const MOST_HOPS: usize = 6;

#[derive(Default)]
struct Module {
    /// What `use` brings in, by the name that it gets.
    bindings: BTreeMap<String, Written>,
    globs: Vec<Written>,
    defined: BTreeSet<String>,
    mentioned: BTreeSet<Written>,
}

#[derive(Default)]
pub struct Crate(BTreeMap<ModulePath, Module>);

impl Crate {
    pub fn read(src: &Path) -> Self {
        let mut source = Self::default();
        source.add(src, Vec::new(), parse(&src.join("lib.rs")));
        source
    }

    /// Each module with each that it names, and with each that a re-export then leads to.
    pub fn imports(&self) -> BTreeSet<(ModulePath, ModulePath)> {
        let mut imports = BTreeSet::new();
        for (from, module) in &self.0 {
            for path in &module.mentioned {
                let reached = self.follow(from, path, MOST_HOPS).unwrap_or_default();
                imports.extend(reached.into_iter().map(|to| (from.clone(), to)));
            }
        }
        imports
    }

    fn add(&mut self, src: &Path, path: ModulePath, items: Vec<Item>) {
        let mut module = Module::default();
        for item in items {
            match item {
                Item::Mod(child) if child.attrs.iter().any(is_for_tests) => {}
                Item::Mod(child) => {
                    let path = [&path[..], &[child.ident.to_string()]].concat();
                    let base = src.join(path.join("/"));
                    let file =
                        Some(base.join("mod.rs")).filter(|file| file.exists()).unwrap_or(base.with_extension("rs"));
                    self.add(src, path, child.content.map_or_else(|| parse(&file), |(_, items)| items));
                }
                Item::Use(import) => module.visit_item_use(&import),
                other => {
                    module.defined.extend(name_of(&other));
                    module.visit_item(&other);
                    module.note_paths(other.to_token_stream());
                }
            }
        }
        self.0.insert(path, module);
    }

    /// The modules that `path` passes through. `None` when its first name means nothing in `from`.
    fn follow(&self, from: &[String], path: &[String], hops: usize) -> Option<Vec<ModulePath>> {
        let Some((name, rest)) = path.split_first() else { return Some(Vec::new()) };
        let module = self.0.get(from)?;
        let enter = |next: ModulePath| {
            let mut reached = self.follow(&next, rest, hops).unwrap_or_default();
            reached.push(next);
            Some(reached)
        };
        let child = [from, std::slice::from_ref(name)].concat();
        match name.as_str() {
            "crate" => enter(Vec::new()),
            "self" => enter(from.to_vec()),
            "super" => enter(from.split_last()?.1.to_vec()),
            _ if self.0.contains_key(&child) => enter(child),
            _ if module.defined.contains(name) => Some(Vec::new()),
            _ => match module.bindings.get(name) {
                Some(bound) => self.follow(from, &[bound, rest].concat(), hops.checked_sub(1)?).or(Some(Vec::new())),
                None => module.globs.iter().find_map(|glob| self.follow_glob(from, glob, path, hops.checked_sub(1)?)),
            },
        }
    }

    fn follow_glob(&self, from: &[String], glob: &Written, path: &[String], hops: usize) -> Option<Vec<ModulePath>> {
        // A glob of another crate's would otherwise be looked for in every glob beside it.
        let opened = self.follow(from, glob, hops.min(1))?.into_iter().next()?;
        let mut reached = self.follow(&opened, path, hops)?;
        reached.push(opened);
        Some(reached)
    }
}

impl Module {
    fn note_use(&mut self, mut path: Written, tree: &UseTree) {
        let (name, alias) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.note_use(path, &step.tree);
            }
            UseTree::Group(group) => return group.items.iter().for_each(|tree| self.note_use(path.clone(), tree)),
            UseTree::Glob(_) => {
                self.mentioned.insert(path.clone());
                return self.globs.push(path);
            }
            UseTree::Name(leaf) => (&leaf.ident, None),
            UseTree::Rename(leaf) => (&leaf.ident, Some(leaf.rename.to_string())),
        };
        if name != "self" {
            path.push(name.to_string());
        }
        self.bindings.insert(alias.unwrap_or_else(|| path.last().unwrap().clone()), path.clone());
        self.mentioned.insert(path);
    }

    /// It reads tokens, so that it also sees inside macros.
    fn note_paths(&mut self, tokens: TokenStream) {
        let mut path = Written::new();
        let mut colons = 0;
        for token in tokens {
            if matches!(&token, TokenTree::Punct(mark) if mark.as_char() == ':') {
                colons += 1;
                continue;
            }
            if colons != 2 || !matches!(token, TokenTree::Ident(_)) {
                self.note_path(std::mem::take(&mut path));
            }
            colons = 0;
            match token {
                TokenTree::Ident(name) => path.push(name.to_string()),
                TokenTree::Group(group) => self.note_paths(group.stream()),
                _ => {}
            }
        }
        self.note_path(path);
    }

    /// A lone name in lower case is more often a variable than an import.
    fn note_path(&mut self, path: Written) {
        if path.len() > 1 || path.first().is_some_and(|name| name.starts_with(char::is_uppercase)) {
            self.mentioned.insert(path);
        }
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, import: &ItemUse) {
        self.note_use(Vec::new(), &import.tree);
    }
}

fn parse(file: &Path) -> Vec<Item> {
    syn::parse_file(&fs::read_to_string(file).unwrap_or_else(|cause| panic!("{file:?}: {cause}"))).unwrap().items
}

fn is_for_tests(attribute: &syn::Attribute) -> bool {
    attribute.meta.require_list().is_ok_and(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
}

fn name_of(item: &Item) -> Option<String> {
    let name = match item {
        Item::Const(item) => &item.ident,
        Item::Enum(item) => &item.ident,
        Item::Fn(item) => &item.sig.ident,
        Item::Macro(item) => item.ident.as_ref()?,
        Item::Static(item) => &item.ident,
        Item::Struct(item) => &item.ident,
        Item::Trait(item) => &item.ident,
        Item::Type(item) => &item.ident,
        _ => return None,
    };
    Some(name.to_string())
}

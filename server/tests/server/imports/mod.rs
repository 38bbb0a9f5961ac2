//! No folder is in a circle of imports, in any crate, and those of `service` import one way.
//!
//! The files and folders that share a parent are compared with each other, a folder as one whole. Files alone may need
//! each other, and each may use what its parent's `mod.rs` or `lib.rs` defines. Method calls are not followed.

mod modules;

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

use modules::{Crate, ModulePath};

/// For each module, the siblings that it imports, each with one example.
type Graph = BTreeMap<ModulePath, BTreeMap<ModulePath, String>>;

fn sibling_imports(source: &Crate) -> Graph {
    let mut graph = Graph::new();
    for (from, to) in source.imports() {
        let Some(shared) = from.iter().zip(&to).position(|(ours, theirs)| ours != theirs) else { continue };
        let example = format!("{} uses {}", from.join("::"), to.join("::"));
        graph.entry(from[..=shared].to_vec()).or_default().entry(to[..=shared].to_vec()).or_insert(example);
    }
    graph
}

/// The shortest way from `start` back to it.
fn circle_through(graph: &Graph, start: &ModulePath) -> Option<String> {
    let mut seen: BTreeSet<&ModulePath> = BTreeSet::new();
    let mut ways = std::collections::VecDeque::from([(start, format!("{}:", start.join("::")))]);
    while let Some((module, way)) = ways.pop_front() {
        for (next, example) in graph.get(module).into_iter().flatten() {
            if next == start {
                return Some(format!("{way} {example}."));
            }
            if seen.insert(next) {
                ways.push_back((next, format!("{way} {example},")));
            }
        }
    }
    None
}

fn circles(src: &Path) -> Vec<String> {
    let source = Crate::read(src);
    let graph = sibling_imports(&source);
    let folders = graph.keys().filter(|module| src.join(module.join("/")).is_dir());
    folders.filter_map(|folder| circle_through(&graph, folder)).collect()
}

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

#[test]
fn no_folder_is_in_an_import_circle() {
    let libraries = fs::read_dir(workspace().join("crates")).unwrap().map(|entry| entry.unwrap().path());
    let crates = libraries
        .chain(["app", "app/areas", "app/kit", "client", "frontend", "server"].map(|name| workspace().join(name)));
    let found: Vec<String> = crates.flat_map(|folder| circles(&folder.join("src"))).collect();
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_module_of_service_imports_only_those_that_are_declared_above_it() {
    let src = workspace().join("crates/service/src");
    let root = syn::parse_file(&fs::read_to_string(src.join("lib.rs")).unwrap()).unwrap();
    let name = |item: &syn::Item| if let syn::Item::Mod(module) = item { Some(module.ident.to_string()) } else { None };
    let order: Vec<String> = root.items.iter().filter_map(name).collect();
    let place = |module: &ModulePath| order.iter().position(|name| *name == module[0]).unwrap();
    let graph = sibling_imports(&Crate::read(&src));
    let top_level = graph.iter().filter(|(from, _)| from.len() == 1);
    let imports =
        top_level.flat_map(|(from, all)| all.iter().map(move |(to, example)| (place(to) < place(from), example)));
    let (upwards, downwards): (Vec<_>, Vec<_>) = imports.partition(|(is_upwards, _)| *is_upwards);
    assert!(upwards.len() > order.len() && downwards.is_empty(), "{downwards:#?}");
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    for (in_b, is_circle) in [
        ("use crate::a::A;", true),
        ("use super::{a::{self as other}};", true),
        ("use crate::Renamed;", true),
        ("use crate::Globbed;", true),
        ("use crate::a::*;", true),
        ("fn f() { use crate::{a::A}; }", true),
        ("fn f() { view! { <p>{crate::a::A}</p> } }", true),
        ("macro_rules! m { () => { $crate::Renamed } }", true),
        ("use crate::*; fn f(_: Renamed) {}", true),
        ("mod inline { fn f(_: super::super::a::A) {} }", true),
        ("use crate::file::F;", true),
        ("use crate::{Root, Foreign}; use other::a::A; fn f(a: u8) {}", false),
        ("#[cfg(test)] mod tests { use crate::a::A; }", false),
    ] {
        let src = tempfile::tempdir().unwrap();
        let root = "mod a; mod b; mod file; pub use a::A as Renamed; pub use a::inner::*; pub use other::Foreign; struct Root;";
        for (path, code) in [
            ("lib.rs", root),
            ("a/mod.rs", "pub mod inner; pub struct A;"),
            ("a/inner.rs", "pub struct Globbed(crate::b::B);"),
            ("b/mod.rs", in_b),
            ("file.rs", "pub struct F(crate::Renamed);"),
        ] {
            let path = src.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, code).unwrap();
        }
        assert_eq!(!circles(src.path()).is_empty(), is_circle, "{in_b}");
    }
}

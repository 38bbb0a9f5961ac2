//! Follows the links that end inside the folder, at files that the import may read anyway.

use std::{cmp::Reverse, collections::BTreeSet};

use domain::Result;

use super::tree::Tree;

/// A link that is not followed stays in `waiting`, and is reported in its turn.
pub fn follow_all(tree: &mut Tree, waiting: &mut BTreeSet<String>) -> Result<()> {
    let is_link = |tree: &Tree, path: &str| tree.entry(path).is_some_and(|entry| entry.is_link());
    let links = waiting.iter().filter(|path| is_link(tree, path) && tree.clutter(path).is_none());
    let mut links: Vec<(String, String)> =
        links.filter_map(|link| Some((link.clone(), tree.target_of(link)?))).collect();
    links.retain(|(link, target)| !target.is_empty() && !link.starts_with(&format!("{target}/")));
    // A folder that is linked to may hold links itself.
    links.sort_by_cached_key(|(link, target)| (tree.entry(target).is_none(), Reverse(link.matches('/').count())));
    for (link, target) in links {
        let folder = format!("{target}/");
        let inside = waiting.range(folder.clone()..).take_while(|path| path.starts_with(&folder));
        let targets: Vec<String> = waiting
            .get(&target)
            .into_iter()
            .chain(inside)
            .filter(|path| tree.clutter(path).is_none())
            .cloned()
            .collect();
        if !targets.is_empty() {
            waiting.remove(&link);
            waiting.extend(tree.follow(&link, &target, &targets)?);
        }
    }
    tree.check_limits()
}

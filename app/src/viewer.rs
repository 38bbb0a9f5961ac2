//! Who is looking at the page. The server decides it once for each document.

use domain::{Language, OrgId, Reference, Theme, flags::Flag, link::Params};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{paths, rpc::Failure};

pub const LANGUAGE_COOKIE: &str = "promptshelf_language";

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Viewer {
    pub language: Language,
    /// Empty when nobody is signed in.
    pub email: String,
    pub is_owner: bool,
    /// The first is the one meant by a link that names none.
    pub organizations: Vec<ViewerOrg>,
    pub theme: Theme,
    /// The pages of these features are not offered.
    pub switched_off: Vec<Flag>,
    pub rejected: Option<Rejected>,
    /// A token that a form made before the wasm arrived.
    pub secret: Option<String>,
    /// Shown in place of the page that was asked for.
    pub problem: Option<Failure>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ViewerOrg {
    pub id: OrgId,
    pub slug: String,
    pub name: String,
    pub is_admin: bool,
}

/// A form that was posted without the wasm and refused. The page shows it again as it was filled in.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rejected {
    pub values: Params,
    pub failure: Failure,
}

impl Viewer {
    pub fn is_signed_in(&self) -> bool {
        !self.email.is_empty()
    }

    pub fn has(&self, flag: Flag) -> bool {
        !self.switched_off.contains(&flag)
    }

    /// The organization that a page at this address shows.
    pub fn organization(&self, path: &str, query: &Params) -> Option<&ViewerOrg> {
        let named = Reference::optional(query.get("org"));
        let wanted = |org: &&ViewerOrg| match &named {
            Some(named) => named.names(org.id, &org.slug),
            None => org.is_admin && paths::is_under(path, paths::ADMIN),
        };
        self.organizations.iter().find(wanted).or(self.organizations.first())
    }
}

/// The language of the surrounding part of the page.
#[derive(Clone, Copy)]
pub(crate) struct PageLanguage(pub Signal<Language>);

pub(crate) fn language() -> Signal<Language> {
    use_context::<PageLanguage>().map_or_else(|| Signal::stored(Language::En), |language| language.0)
}

/// A text that follows the page's language.
pub(crate) fn t(en: &'static str, pl: &'static str) -> Signal<&'static str> {
    let language = language();
    Signal::derive(move || language.get().pick(en, pl))
}

/// A text in the page's present language, for messages and for views that are drawn again anyway.
pub(crate) fn tr(en: &'static str, pl: &'static str) -> &'static str {
    language().try_get_untracked().unwrap_or_default().pick(en, pl)
}

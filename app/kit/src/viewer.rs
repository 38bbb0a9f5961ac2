//! Who is looking at the page. The server decides it once for each document.

use domain::{OrgId, Reference, Theme, flags::Flag, link::Params};
use serde::{Deserialize, Serialize};

use crate::{answer::Failure, paths};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Viewer {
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
    /// The sign-in page that leads on to where the person was going, if that is the way out of the problem.
    pub sign_in: Option<String>,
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

/// An organization as a link names it. An empty one is the visitor's first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct OrgSlug(pub String);

impl OrgSlug {
    /// The start of a link into it.
    pub fn query(&self) -> Params {
        Params::default().with("org", &self.0)
    }

    pub fn url(&self, path: &str) -> String {
        self.query().url(path)
    }
}

impl Viewer {
    pub fn is_signed_in(&self) -> bool {
        !self.email.is_empty()
    }

    pub fn has(&self, flag: Flag) -> bool {
        !self.switched_off.contains(&flag)
    }

    pub fn has_library(&self) -> bool {
        self.has(Flag::PromptLibrary) && !self.organizations.is_empty()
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

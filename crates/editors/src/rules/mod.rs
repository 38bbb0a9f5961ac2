//! The Rules Builder's rules as the API lists them, and which of them a project's manifests call for.

mod versions;

use domain::{
    PromptId, serde_as_word,
    version::{self, Version},
    weight::Weigh,
};
use manifests::Manifest;
use serde::{Deserialize, Serialize};
use strum::{Display, IntoStaticStr, VariantArray};
pub use versions::{Chosen, RuleVersions};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Layer {
    Practices,
    Frontend,
    Backend,
    Database,
    Infrastructure,
    Testing,
    Accessibility,
}

serde_as_word!(Layer);

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Rule {
    /// A team's copy of a built-in rule has that rule's, so that links and saved choices lead to the copy.
    pub id: String,
    pub title: String,
    pub description: String,
    /// A team's rule has one only if it is such a copy.
    #[cfg_attr(feature = "openapi", schema(value_type = Option<String>))]
    pub layer: Option<Layer>,
    /// For a team's rule, its collection.
    pub stack: String,
    pub globs: Vec<String>,
    pub always_apply: bool,
    pub detect: Vec<String>,
    /// For a built-in rule that has points which hold only from some version on.
    pub versions: Option<RuleVersions>,
    /// A team's rule is this prompt of its library.
    pub prompt_id: Option<PromptId>,
    /// The name of that prompt's file.
    #[serde(skip)]
    pub file_name: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Suggestion {
    pub id: String,
    pub title: String,
    /// The dependency that suggested it. For a language's own rule, it is the manifest's name.
    pub because: String,
    pub manifest: String,
    /// The project's version, where that leaves some of the rule's points out. To build for it, choose `ID@VERSION`.
    #[cfg_attr(feature = "openapi", schema(value_type = Option<String>))]
    pub version: Option<Version>,
}

impl Weigh for Rule {
    fn heap_bytes(&self) -> usize {
        let texts = [&self.id, &self.title, &self.description, &self.stack].map(Weigh::heap_bytes);
        texts.into_iter().sum::<usize>()
            + self.globs.heap_bytes()
            + self.detect.heap_bytes()
            + self.file_name.heap_bytes()
    }
}

impl Rule {
    /// With or without a version.
    pub fn answers_to(&self, chosen: &str) -> bool {
        let (id, _) = version::split(chosen);
        self.id.eq_ignore_ascii_case(id) || self.prompt_id.is_some_and(|own| PromptId::parse(id) == Some(own))
    }
}

impl Suggestion {
    /// What chooses the rule for this project.
    pub fn choice(&self) -> String {
        version::join(&self.id, self.version)
    }
}

pub fn suggestions<'a>(rules: impl Iterator<Item = &'a Rule>, manifests: &[Manifest]) -> Vec<Suggestion> {
    let suggestion = |rule: &Rule| {
        let (because, manifest) =
            manifests.iter().find_map(|manifest| Some((manifest.reason_for(&rule.detect)?, manifest)))?;
        Some(Suggestion {
            id: rule.id.clone(),
            title: rule.title.clone(),
            because: because.to_owned(),
            manifest: manifest.name.clone(),
            version: rule.versions.as_ref().and_then(|versions| versions.older_in(manifests)),
        })
    };
    rules.filter_map(suggestion).collect()
}

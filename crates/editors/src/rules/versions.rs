//! Fitting a built-in rule to a project that is on an older version.

use super::Rule;
use domain::version::{self, Version};
use manifests::Manifest;
use serde::{Deserialize, Serialize};

/// Which versions a built-in rule tells apart.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct RuleVersions {
    /// What they are versions of, such as `Spring Boot`.
    pub product: String,
    /// The dependencies that have its version.
    pub packages: Vec<String>,
    /// The versions from which some point of the rule holds, oldest first.
    #[cfg_attr(feature = "openapi", schema(value_type = Vec<String>))]
    pub steps: Vec<Version>,
}

impl RuleVersions {
    /// The oldest that any of `manifests` allows, if that leaves a point out.
    pub(super) fn older_in(&self, manifests: &[Manifest]) -> Option<Version> {
        self.older(manifests.iter().filter_map(|manifest| manifest.version_of(&self.packages)).min()?)
    }

    /// Absent where every point holds. It keeps its minor number only where that matters, so a file does not change
    /// with each update of the package.
    fn older(&self, version: Version) -> Option<Version> {
        let minor_matters = self.steps.iter().any(|step| step.major == version.major && step.minor.is_some());
        let minor = (minor_matters || version.major == 0).then(|| version.minor.unwrap_or(0));
        self.steps.iter().any(|step| version.is_before(*step)).then_some(Version { minor, ..version })
    }
}

/// A rule as someone chose it.
#[derive(Clone, Copy)]
pub struct Chosen<'a> {
    pub rule: &'a Rule,
    /// The project's version, if it is old enough to leave a point of the rule out.
    pub version: Option<Version>,
}

impl<'a> Chosen<'a> {
    pub fn new(rule: &'a Rule, version: Option<Version>) -> Self {
        Self { rule, version: rule.versions.as_ref().zip(version).and_then(|(known, version)| known.older(version)) }
    }

    /// Such as `express@4`.
    pub fn id(self) -> String {
        version::join(&self.rule.id, self.version)
    }

    /// Such as `Express 4`, or `FastAPI (Pydantic 1)`.
    pub fn title(self) -> String {
        let title = &self.rule.title;
        match self.product() {
            Some(product) if product.starts_with(title.as_str()) => product,
            Some(product) => format!("{title} ({product})"),
            None => title.clone(),
        }
    }

    /// With the version.
    pub fn product(self) -> Option<String> {
        Some(format!("{} {}", self.rule.versions.as_ref()?.product, self.version?))
    }
}

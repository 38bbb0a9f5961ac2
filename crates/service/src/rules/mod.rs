//! The Rules Builder: the built-in rules and a team's own, chosen by hand or by manifests, as an editor's files.

mod built_in;
mod collections;
mod files;
mod team;

use std::{
    net::IpAddr,
    sync::{Arc, LazyLock},
};

pub use collections::{RuleCollection, RuleCollectionInput};
use domain::{Error, Result, UserId, limits, phrase, version};
pub use editors::rules::{Chosen, Layer, Rule, RuleVersions, Suggestion, suggestions};
pub use files::{RuleFile, zipped};
pub use manifests::{Dependency, Ecosystem, Manifest};
use serde::Deserialize;
use store::paging::{Page, PageRequest};

use crate::{
    Member, Service,
    base::{
        queue::Queue,
        rate_limits::{MANIFEST_REQUESTS, RULE_REQUESTS},
    },
    usage::Use,
};

#[derive(Deserialize, utoipa::ToSchema)]
pub struct GivenManifest {
    /// With none, its content tells what it is.
    #[serde(default)]
    pub name: String,
    pub content: String,
}

/// The rules that one caller can reach.
pub struct Rulebook {
    member: Option<Member>,
    team: Arc<Vec<Rule>>,
    counted_as: Option<Use>,
}

impl Service {
    /// Counts a request to the Rules Builder, which needs no sign-in.
    pub fn admit_to_rules(&self, user: Option<UserId>, from: IpAddr, has_manifests: bool) -> Result<()> {
        let limit = if has_manifests { MANIFEST_REQUESTS } else { RULE_REQUESTS };
        user.map_or_else(|| limit.of_network(from), |user| limit.of(user)).hit_on_this_node(self)
    }
}

impl Rulebook {
    pub async fn open(member: Option<Member>) -> Result<Self> {
        let team = match &member {
            Some(member) => member.team_rules().await?,
            None => Arc::default(),
        };
        Ok(Self { member, team, counted_as: None })
    }

    /// For a caller who takes the rules' text away, and does not only look at it.
    pub fn counted_as(self, kind: Use) -> Self {
        Self { counted_as: Some(kind), ..self }
    }

    /// The team's first, and then the built-in ones by layer and stack.
    pub fn all(&self) -> impl Iterator<Item = &Rule> {
        let built_in = built_in::all().iter().map(|built_in| &built_in.rule);
        self.team.iter().chain(built_in.filter(|rule| self.team.iter().all(|own| own.id != rule.id)))
    }

    pub fn page(&self, request: &PageRequest) -> Result<Page<Rule>> {
        request.check()?;
        let start = match &request.cursor {
            Some(id) => self
                .all()
                .position(|rule| rule.id == *id)
                .ok_or_else(|| Error::invalid("cursor", "Start again with no cursor."))?,
            None => usize::try_from(request.offset).unwrap_or(usize::MAX),
        };
        let mut rest = self.all().skip(start);
        let items = rest.by_ref().take(request.limit.unsigned_abs() as usize).cloned().collect();
        let total = request.count.then(|| self.all().count() as i64);
        Ok(Page { next_cursor: rest.next().map(|rule| rule.id.clone()), total, ..Page::single(items) })
    }

    /// The rules that `ids` name, each once and in the order of [`Self::all`]. If a rule is named with two versions,
    /// the older counts.
    pub fn among(&self, ids: &[String]) -> Vec<Chosen<'_>> {
        let chosen = |rule| {
            let mut own = ids.iter().filter(|id| Rule::answers_to(rule, id)).peekable();
            own.peek().is_some().then(|| Chosen::new(rule, own.filter_map(|id| version::split(id).1).min()))
        };
        self.all().filter_map(chosen).collect()
    }

    /// Like `among`, but an unknown id is an error.
    pub fn exactly(&self, field: &str, ids: &[String]) -> Result<Vec<Chosen<'_>>> {
        let found = self.among(within_limit(field, ids)?);
        match ids.iter().find(|id| !found.iter().any(|chosen| chosen.rule.answers_to(id))) {
            Some(id) => Err(no_such_rule(field, id)),
            None => Ok(found),
        }
    }

    /// The manifests are held only while this runs.
    pub async fn suggest(&self, given: Vec<GivenManifest>) -> Result<Vec<Suggestion>> {
        if given.len() > limits::MANIFESTS {
            return Err(Error::too_large("manifests", phrase!(manifests.too_many, most = limits::MANIFESTS)));
        }
        /// Anyone can send manifests, so they have a queue of their own.
        static READING: LazyLock<Queue> = LazyLock::new(|| Queue::new(1, 100));
        let versioned = self.all().flat_map(|rule| &rule.versions).flat_map(|versions| &versions.packages);
        let wanted: Vec<String> = self.all().flat_map(|rule| &rule.detect).chain(versioned).cloned().collect();
        let read = move |given: GivenManifest| Ok(Manifest::read(&given.name, &given.content)?.narrowed_to(&wanted));
        let manifests: Result<Vec<Manifest>> = READING.run(move || given.into_iter().map(read).collect()).await?;
        Ok(suggestions(self.all(), &manifests?))
    }
}

fn within_limit<'a>(field: &str, ids: &'a [String]) -> Result<&'a [String]> {
    let too_many = || Error::invalid(field, phrase!(rules.too_many, most = limits::CHOSEN_RULES));
    Some(ids).filter(|ids| ids.len() <= limits::CHOSEN_RULES).ok_or_else(too_many)
}

fn no_such_rule(field: &str, id: &str) -> Error {
    Error::invalid(field, phrase!(rules.no_such_rule, id = format!("{id:.100}")))
}

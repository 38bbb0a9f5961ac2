//! Why an include cannot be put in.

use domain::{OrgId, Phrase, PromptId, Result, include::Target, limits, phrase};
use store::{Conn, sql};

/// When an include names no prompt, how many slugs are compared with it, and how alike a suggestion must be.
const MOST_COMPARED: i64 = 5_000;
const LEAST_LIKENESS: f64 = 0.7;

#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    Missing(Target),
    Unpublished {
        part: PromptId,
        slug: String,
    },
    /// It has no such version or label.
    BadPin {
        part: PromptId,
        slug: String,
        pin: String,
    },
    NotText {
        part: PromptId,
        slug: String,
    },
    /// The slugs of the prompts on the way.
    Circle(Vec<String>),
    TooDeep,
    TooLarge,
    TooManyVariables,
}

impl Fault {
    /// Whether a change to other prompts than the includer, which `is_changed` tells, can have brought it about.
    pub fn may_come_from(&self, is_changed: impl Fn(PromptId) -> bool) -> bool {
        match self {
            Self::Missing(_) => false,
            Self::Unpublished { part, .. } | Self::BadPin { part, .. } | Self::NotText { part, .. } => {
                is_changed(*part)
            }
            Self::Circle(_) | Self::TooDeep | Self::TooLarge | Self::TooManyVariables => true,
        }
    }

    fn phrase(&self) -> Phrase {
        match self {
            Self::Missing(target) => phrase!(includes.missing, name = target.as_written()),
            Self::Unpublished { slug, .. } => phrase!(includes.unpublished, slug),
            Self::BadPin { slug, pin, .. } => phrase!(includes.bad_pin, slug, pin),
            Self::NotText { slug, .. } => phrase!(includes.not_text, slug),
            Self::Circle(slugs) => phrase!(includes.circle, slugs = slugs.join(" → ")),
            Self::TooDeep => phrase!(includes.too_deep, most = limits::INCLUDE_DEPTH),
            Self::TooLarge => phrase!(includes.too_large),
            Self::TooManyVariables => phrase!(includes.too_many_variables),
        }
    }
}

/// Says what each fault is and, for an include that leads nowhere, what may have been meant.
pub async fn explain(conn: &mut Conn, org: OrgId, faults: &[Fault]) -> Result<Vec<Phrase>> {
    let mut reasons: Vec<Phrase> = Vec::new();
    for fault in faults {
        let mut sentences = vec![fault.phrase()];
        if let Fault::Missing(target) = fault {
            let nearest = nearest_slug(conn, org, target.as_written()).await?;
            sentences.extend(nearest.map(|slug| phrase!(includes.nearest, slug)));
        }
        if let Fault::Missing(Target::Slug(slug)) = fault {
            sentences.push(phrase!(includes.keep_as_text, form = format!("\\{{{{> {slug}}}}}")));
        }
        reasons.push(Phrase::joined(sentences, " "));
    }
    Ok(reasons)
}

async fn nearest_slug(conn: &mut Conn, org: OrgId, typed: &str) -> Result<Option<String>> {
    let select = "SELECT slug FROM prompts WHERE organization_id = $1 AND status <> 'archived'
                  ORDER BY CASE WHEN substr(slug, 1, 1) = substr($2, 1, 1) THEN 0 ELSE 1 END,
                      abs(length(slug) - length($2)), slug LIMIT $3";
    let slugs: Vec<String> = sql!(select, org, typed, MOST_COMPARED).all(conn).await?;
    let compared = slugs.into_iter().map(|slug| (strsim::jaro_winkler(typed, &slug), slug));
    let near = compared.filter(|(likeness, _)| *likeness >= LEAST_LIKENESS);
    Ok(near.max_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, slug)| slug))
}

//! One action on many prompts.

use domain::{Error, Reference, Result, bulk::BulkAction};
use serde::{Deserialize, Serialize};

use super::{
    envelope::{Data, ok},
    extract::{AsAdmin, Body},
};

#[derive(Clone, Copy, PartialEq, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
enum BulkVerb {
    Publish,
    Unpublish,
    Archive,
    Restore,
    Move,
    Tag,
}

#[derive(Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
pub struct BulkRequest {
    /// Ids or slugs.
    #[schema(value_type = Vec<String>, min_items = 1, max_items = 1000)]
    ids: Vec<Reference>,
    action: BulkVerb,
    /// For `move`.
    collection_id: Option<String>,
    /// For `move`. With none, the prompts are in no segment.
    segment_id: Option<String>,
    /// For `tag`.
    add: Option<Vec<String>>,
    /// For `tag`.
    remove: Option<Vec<String>>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct BulkResult {
    /// Prompts that were already as asked are not counted.
    changed: usize,
    /// The slugs of those that `publish` left as drafts, because they have warnings.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    held_back: Vec<String>,
}

pub async fn run(AsAdmin(admin): AsAdmin, Body(request): Body<BulkRequest>) -> Data<BulkResult> {
    let outcome = admin.bulk(&request.ids, &request.action()?).await.map_err(|error| {
        error.renamed("prompts", "ids").renamed("collection", "collection_id").renamed("segment", "segment_id")
    })?;
    let held_back = outcome.held_back.into_iter().map(|prompt| prompt.slug).collect();
    Ok(ok(BulkResult { changed: outcome.changed, held_back }))
}

impl BulkRequest {
    fn action(&self) -> Result<BulkAction> {
        self.refuse_fields_of_other_actions()?;
        let reference = |given: &Option<String>| given.as_deref().and_then(Reference::optional);
        Ok(match self.action {
            BulkVerb::Publish => BulkAction::Publish,
            BulkVerb::Unpublish => BulkAction::Unpublish,
            BulkVerb::Archive => BulkAction::Archive,
            BulkVerb::Restore => BulkAction::Restore,
            BulkVerb::Move => BulkAction::Move {
                collection: reference(&self.collection_id)
                    .ok_or_else(|| Error::invalid("collection_id", "Give this field."))?,
                segment: reference(&self.segment_id),
            },
            BulkVerb::Tag => BulkAction::Tag {
                add: self.add.clone().unwrap_or_default(),
                remove: self.remove.clone().unwrap_or_default(),
            },
        })
    }

    /// Ignoring one would let its sender believe that it was applied.
    fn refuse_fields_of_other_actions(&self) -> Result<()> {
        let fields = [
            ("collection_id", self.collection_id.is_some(), BulkVerb::Move),
            ("segment_id", self.segment_id.is_some(), BulkVerb::Move),
            ("add", self.add.is_some(), BulkVerb::Tag),
            ("remove", self.remove.is_some(), BulkVerb::Tag),
        ];
        match fields.into_iter().find(|(_, is_given, action)| *is_given && *action != self.action) {
            Some((field, ..)) => Err(Error::invalid(field, "This action takes no such field.")),
            None => Ok(()),
        }
    }
}

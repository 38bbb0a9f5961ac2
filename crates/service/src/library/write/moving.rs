//! Moving prompts within a collection's order, and all of a collection's or a segment's at once.

use domain::{Action, Direction, Error, Reference, Result, phrase};
use store::sql;

use super::Changes;
use crate::{
    Admin,
    library::{
        groups::ordering::{self, Destination, not_a_sibling},
        model::row::PromptRow,
    },
};

impl Admin {
    /// Moves a prompt past its neighbour in its collection, or in its segment alone.
    pub async fn move_prompt(&self, prompt: &Reference, direction: Direction, within_segment: bool) -> Result<()> {
        let mut changes = self.begin_changes().await?;
        let row = self.require_row(changes.tx(), prompt).await?;
        reorder(changes, &row, Destination::PastNeighbour(direction), within_segment).await
    }

    /// Puts a prompt where `target` is in its collection, or in its segment alone. Those between shift by one.
    pub async fn place_prompt(&self, prompt: &Reference, target: &Reference, within_segment: bool) -> Result<()> {
        let mut changes = self.begin_changes().await?;
        let row = self.require_row(changes.tx(), prompt).await?;
        let target = self.find_row(changes.tx(), target).await?.ok_or_else(not_a_sibling)?;
        reorder(changes, &row, Destination::PlaceOf(target.id.to_string()), within_segment).await
    }

    /// Moves every prompt of one collection into another, where they have no segment.
    pub async fn move_all_prompts(&self, from: &Reference, to: &Reference) -> Result<()> {
        let mut changes = self.begin_changes().await?;
        let from = self.find_collection(changes.tx(), from).await?;
        let to = self.find_collection(changes.tx(), to).await?;
        if from.id == to.id {
            return Err(Error::invalid("to", phrase!(errors.choose_another_collection)));
        }
        changes.move_all(from.id, None, to.id).await?;
        changes.log(Action::Changed, &from.title, &format!("prompts moved to {}", to.title));
        changes.commit().await
    }

    /// Its prompts stay in the collection.
    pub async fn delete_segment(&self, collection: &Reference, segment: &Reference) -> Result<()> {
        let mut changes = self.begin_changes().await?;
        let found = self.find_segment(changes.tx(), collection, segment).await?;
        changes.move_all(found.collection_id, Some(found.id), found.collection_id).await?;
        sql!("DELETE FROM segments WHERE id = $1", found.id).execute(changes.tx()).await?;
        changes.log(Action::Erased, &found.title, "segment");
        changes.commit().await
    }
}

async fn reorder(mut changes: Changes, prompt: &PromptRow, to: Destination, within_segment: bool) -> Result<()> {
    let mut source = sql!("FROM prompts WHERE collection_id = $1 AND status <> 'archived'", prompt.collection_id);
    if within_segment {
        source.push(prompt.segment_id.map_or(sql!("AND segment_id IS NULL"), |id| sql!("AND segment_id = $1", id)));
    }
    let siblings = ordering::ordered(changes.tx(), source).await?;
    changes.reorder(&ordering::new_sort_orders(siblings, &prompt.id.to_string(), to)?).await?;
    changes.commit().await
}

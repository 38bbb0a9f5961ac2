use domain::{OrgId, Reference, Result};
use store::{Sql, sql};

use crate::User;

impl User {
    /// For a link that names no organization: the first of the user's that holds its most specific part.
    pub async fn organization_holding(
        &self,
        prompt: Option<Reference>,
        collection: Option<Reference>,
        segment: Option<Reference>,
    ) -> Result<Option<OrgId>> {
        let parts = [
            (prompt, "SELECT 1 FROM prompts WHERE status = 'published' AND organization_id = $1"),
            (collection, "SELECT 1 FROM collections WHERE organization_id = $1"),
            (segment, "SELECT 1 FROM segments WHERE organization_id = $1"),
        ];
        for (reference, select) in parts {
            let Some(reference) = reference else { continue };
            for membership in self.memberships() {
                let member = self.member(Some(&membership.organization.id.into()))?;
                if sql!(select, member.org_id()).then(Sql::named(&reference)).exists(&mut member.read().await?).await? {
                    return Ok(Some(member.org_id()));
                }
            }
        }
        Ok(None)
    }
}

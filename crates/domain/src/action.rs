use crate::words;

words! {
    /// What an entry of the activity log tells of.
    pub enum Action {
        Created = "created",
        Changed = "changed",
        Published = "published",
        Unpublished = "unpublished",
        Archived = "archived",
        Restored = "restored",
        Erased = "erased",
        Imported = "imported",
        Invited = "invited",
        Revoked = "revoked",
        Joined = "joined",
        ChangedRole = "changed_role",
        Removed = "removed",
        Left = "left",
    }
}

use crate::words;

words! {
    /// What an import does with a record.
    pub enum Outcome {
        Created = "created",
        Updated = "updated",
        Skipped = "skipped",
        Refused = "refused",
    }
}

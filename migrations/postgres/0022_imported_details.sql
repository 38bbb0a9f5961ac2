-- Fingerprints of the place, the tags and the position that the last imported file gave.
ALTER TABLE prompts ADD COLUMN imported_details TEXT NOT NULL DEFAULT '';

-- What admins have said about this version's variables, as a JSON array.
ALTER TABLE prompt_versions ADD COLUMN variables TEXT NOT NULL DEFAULT '[]';
-- Tells text that is waiting from text that was rolled back or withdrawn.
ALTER TABLE prompt_versions ADD COLUMN was_live BIGINT NOT NULL DEFAULT 0;

-- A random mark for each of the last changes to one aspect of a prompt, newest first, with spaces between them.
-- An export carries them, so that an import can tell which side has seen the other's changes.
CREATE TABLE prompt_lineage (
    prompt_id TEXT NOT NULL REFERENCES prompts (id) ON DELETE CASCADE,
    aspect TEXT NOT NULL,
    marks TEXT NOT NULL,
    PRIMARY KEY (prompt_id, aspect)
);

-- Null when the operator made it, or the account is gone.
ALTER TABLE beta_codes ADD COLUMN created_by TEXT REFERENCES users (id) ON DELETE SET NULL;

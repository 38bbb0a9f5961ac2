-- What admins have said about this version's variables, as a JSON array.
ALTER TABLE prompt_versions ADD COLUMN variables TEXT NOT NULL DEFAULT '[]';
-- Tells text that is waiting from text that was rolled back or withdrawn.
ALTER TABLE prompt_versions ADD COLUMN was_live BIGINT NOT NULL DEFAULT 0;

-- A random mark for each of the last changes to one aspect of a prompt, newest first, with spaces between them.
-- An export carries them, so that an import can tell which side has seen the other's changes.
CREATE TABLE prompt_lineage (
    prompt_id TEXT COLLATE "C" NOT NULL REFERENCES prompts (id) ON DELETE CASCADE,
    aspect TEXT COLLATE "C" NOT NULL,
    marks TEXT NOT NULL,
    PRIMARY KEY (prompt_id, aspect)
);
ALTER TABLE prompt_lineage ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY system ON prompt_lineage USING ((SELECT scope_is_system()));
CREATE POLICY own ON prompt_lineage
    USING (EXISTS (SELECT 1 FROM prompts p WHERE p.id = prompt_id AND scope_manages(p.organization_id)));

-- Null when the operator made it, or the account is gone.
ALTER TABLE beta_codes ADD COLUMN created_by TEXT COLLATE "C" REFERENCES users (id) ON DELETE SET NULL;

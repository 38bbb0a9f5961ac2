-- The organization's revision when a prompt was last erased. Each node compares it with its own files.
ALTER TABLE organizations ADD COLUMN erased_revision BIGINT NOT NULL DEFAULT 0;
-- The last of those whose text has left the database's own files.
ALTER TABLE organizations ADD COLUMN vacuumed_revision BIGINT NOT NULL DEFAULT 0;

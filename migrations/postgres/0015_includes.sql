-- Which prompt each include of a version stands for. What has no row here is plain text.
CREATE TABLE prompt_includes (
    prompt_id TEXT COLLATE "C" NOT NULL,
    version BIGINT NOT NULL,
    -- `slug:` and a slug, or `name:` and the name in Langfuse's tag.
    target TEXT COLLATE "C" NOT NULL,
    -- Null while there is no such prompt.
    part_id TEXT COLLATE "C" REFERENCES prompts (id) ON DELETE SET NULL,
    PRIMARY KEY (prompt_id, version, target),
    FOREIGN KEY (prompt_id, version) REFERENCES prompt_versions (prompt_id, version) ON DELETE CASCADE
);
CREATE INDEX prompt_includes_by_part ON prompt_includes (part_id);

ALTER TABLE prompt_includes ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY system ON prompt_includes USING ((SELECT scope_is_system()));
CREATE POLICY own ON prompt_includes
    USING (EXISTS (SELECT 1 FROM prompts p WHERE p.id = prompt_id AND scope_manages(p.organization_id)));

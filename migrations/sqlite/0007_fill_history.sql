-- Restoring an older backup runs this too, on the rows that it has loaded.

UPDATE prompt_versions SET variables = p.variables FROM prompts p WHERE p.id = prompt_id AND p.variables <> '[]';
ALTER TABLE prompts DROP COLUMN variables;

-- Which versions were live was not kept. Text counts as waiting only if nothing but saves came after it,
-- so that no import undoes a rollback.
UPDATE prompt_versions SET was_live = 1 FROM prompts p
WHERE p.id = prompt_id
    AND (p.status <> 'draft' OR p.resume_version IS NOT NULL OR p.latest_version > 1)
    AND (version <= coalesce(p.live_version, p.resume_version, 0) OR prompt_versions.created_at <= p.live_updated_at);

-- Nor was it kept who changed a release. Two copies share this mark only if neither has changed since they agreed.
INSERT INTO prompt_lineage (prompt_id, aspect, marks) SELECT id, 'release', CAST(live_updated_at AS TEXT) FROM prompts;

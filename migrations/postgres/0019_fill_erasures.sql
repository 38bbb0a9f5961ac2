-- Takes what was erased earlier out of the previews of the prompts that included it, and out of the files.
WITH RECURSIVE includers (prompt_id) AS (
    SELECT prompt_id FROM prompt_includes WHERE part_id IS NULL
    UNION
    SELECT i.prompt_id FROM prompt_includes i JOIN includers ON includers.prompt_id = i.part_id
)
UPDATE prompt_texts SET preview = substr(body, 1, 150)
WHERE preview <> '' AND (prompt_id, version) IN (
    SELECT i.prompt_id, i.version FROM prompt_includes i JOIN prompts p ON p.id = i.prompt_id
    WHERE i.prompt_id IN (SELECT prompt_id FROM includers)
        AND i.version <> coalesce(p.live_version, 0) AND i.version <> coalesce(p.trial_version, 0)
);

UPDATE organizations SET erased_revision = revision
WHERE id IN (SELECT organization_id FROM activity WHERE action = 'erased');

-- Binds the Langfuse tags that are stored already. A prompt answers to its slug too, unless that is another's name.
WITH tagged AS MATERIALIZED (
    SELECT p.organization_id, t.prompt_id, t.version, t.body FROM prompt_texts t JOIN prompts p ON p.id = t.prompt_id
    WHERE instr(t.body, '@@@langfusePrompt:name=') > 0
), named AS MATERIALIZED (
    SELECT organization_id, id, external_name AS name FROM prompts WHERE external_name IS NOT NULL
    UNION ALL
    SELECT organization_id, id, slug FROM prompts p
    WHERE NOT EXISTS (SELECT 1 FROM prompts o WHERE o.organization_id = p.organization_id AND o.external_name = p.slug)
)
INSERT INTO prompt_includes (prompt_id, version, target, part_id)
SELECT DISTINCT t.prompt_id, t.version, 'name:' || n.name, n.id
FROM tagged t JOIN named n ON n.organization_id = t.organization_id
WHERE instr(t.body, '@@@langfusePrompt:name=' || n.name || '|') > 0;

-- Work that any node does later, such as sending a mail. A job holds an id, and no text or secret.
CREATE TABLE jobs (
    kind TEXT COLLATE "C" NOT NULL,
    -- What it is about. It has no foreign key: a job whose subject has gone is dropped when it is claimed.
    subject_id TEXT COLLATE "C" NOT NULL,
    queued_at BIGINT NOT NULL,
    run_after BIGINT NOT NULL,
    attempts BIGINT NOT NULL,
    PRIMARY KEY (kind, subject_id)
);
CREATE INDEX jobs_by_time ON jobs (kind, run_after);

-- The organization's revision, which orders the entries. Older entries have 0, and are ordered by their ids.
ALTER TABLE activity ADD COLUMN revision BIGINT NOT NULL DEFAULT 0;
-- For an event of a prompt: what happened, to which prompt and to which version. The prompt may have been erased.
ALTER TABLE activity ADD COLUMN event TEXT COLLATE "C";
ALTER TABLE activity ADD COLUMN prompt_id TEXT COLLATE "C";
ALTER TABLE activity ADD COLUMN version BIGINT;
DROP INDEX activity_by_organization;
CREATE INDEX activity_by_organization ON activity (organization_id, revision, id);

ALTER TABLE jobs ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY system ON jobs USING ((SELECT scope_is_system()));
-- An admin's change can queue a job, and sees none.
CREATE POLICY queue ON jobs FOR INSERT WITH CHECK (current_setting('promptshelf.manages', true) <> '');

-- Work that any node does later, such as sending a mail. A job holds an id, and no text or secret.
CREATE TABLE jobs (
    kind TEXT NOT NULL,
    -- What it is about. It has no foreign key: a job whose subject has gone is dropped when it is claimed.
    subject_id TEXT NOT NULL,
    queued_at BIGINT NOT NULL,
    run_after BIGINT NOT NULL,
    attempts BIGINT NOT NULL,
    PRIMARY KEY (kind, subject_id)
);
CREATE INDEX jobs_by_time ON jobs (kind, run_after);

-- The organization's revision, which orders the entries. Older entries have 0, and are ordered by their ids.
ALTER TABLE activity ADD COLUMN revision BIGINT NOT NULL DEFAULT 0;
-- For an event of a prompt: what happened, to which prompt and to which version. The prompt may have been erased.
ALTER TABLE activity ADD COLUMN event TEXT;
ALTER TABLE activity ADD COLUMN prompt_id TEXT;
ALTER TABLE activity ADD COLUMN version BIGINT;
DROP INDEX activity_by_organization;
CREATE INDEX activity_by_organization ON activity (organization_id, revision, id);

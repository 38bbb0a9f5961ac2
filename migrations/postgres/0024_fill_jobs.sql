-- Mail that is waiting becomes jobs.
INSERT INTO jobs (kind, subject_id, queued_at, run_after, attempts)
SELECT 'link_mail', id, created_at, send_after, attempts FROM sign_in_links WHERE send_after IS NOT NULL;
INSERT INTO jobs (kind, subject_id, queued_at, run_after, attempts)
SELECT CASE WHEN suggestion_id IS NULL THEN 'digest_mail' ELSE 'decision_mail' END, id, since, send_after, attempts FROM notices;

-- An invite's mail signs nobody in, and from now on has a row only until it is sent.
DELETE FROM sign_in_links WHERE invited_to IS NOT NULL AND send_after IS NULL;

DROP TABLE notices;
DROP INDEX sign_in_links_by_due_time;
ALTER TABLE sign_in_links DROP COLUMN send_after;
ALTER TABLE sign_in_links DROP COLUMN attempts;

-- Until then a refresh token that is spent still works. Null for one that is not spent, and for a code.
ALTER TABLE app_tokens ADD COLUMN reusable_until BIGINT;

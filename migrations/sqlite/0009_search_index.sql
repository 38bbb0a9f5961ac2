-- Each node keeps a search index of its own.
DROP TRIGGER listings_leave_search;
DROP TABLE listing_search;

-- A random number for each listing that is written, by which an index tells that its copy is stale.
ALTER TABLE listings ADD COLUMN stamp BIGINT;

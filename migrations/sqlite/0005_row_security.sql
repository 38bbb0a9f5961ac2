-- SQLite has no row security. This file keeps the version numbers of the two engines equal.
SELECT 1;

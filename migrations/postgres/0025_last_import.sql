-- As JSON: which source last gave the prompt, a hash of what it said, and the version that says the same.
ALTER TABLE prompts ADD COLUMN last_import TEXT;

"""Looking after an office: checking it, rebuilding its index, backing it up, restoring and upgrading it."""

"""Paper stock: the ledger, corrections owed, and the audit."""

"""The engine, its transactions and the schema version."""

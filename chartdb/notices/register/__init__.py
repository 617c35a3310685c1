"""The notice register: drafts, published notices, and the corrections of each edition."""

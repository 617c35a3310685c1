"""Catalogue files of every format, in as entries and out again."""

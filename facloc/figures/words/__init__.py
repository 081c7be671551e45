"""Sentences, numbers and tables, in the case's own words."""

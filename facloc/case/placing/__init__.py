"""Giving positions to rows that have only a town, a postal code, an address or a region."""

"""Moves for deliveries that are all or nothing: places change supplier."""

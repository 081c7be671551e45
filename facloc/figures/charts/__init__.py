"""Charts, with the findings that are their titles."""

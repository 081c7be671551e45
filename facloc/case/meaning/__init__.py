"""What headings, units, numbers and the names of towns mean."""

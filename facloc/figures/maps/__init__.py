"""What is on each map, where it goes, and how it is drawn."""

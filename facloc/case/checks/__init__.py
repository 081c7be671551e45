"""What is wrong with a case, or looks so."""

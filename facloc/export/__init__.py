"""Files to take away, made from the same tables and wording as the pages."""

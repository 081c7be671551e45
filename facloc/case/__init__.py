"""The facts of a study: the tables' schema, and reading and checking them."""

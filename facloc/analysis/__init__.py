"""Results in, tables out. Pages, exports and the command line all read the same ones."""

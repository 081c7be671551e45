"""The default method. Each subpackage is one family of moves."""

"""Compiled inner loops. Their drivers, one folder up, allocate everything that they use."""

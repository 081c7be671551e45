"""Asking an OSRM server for a case's kilometres and minutes. They go into its tables, so solving never needs one."""

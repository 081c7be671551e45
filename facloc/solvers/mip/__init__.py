"""Mixed-integer models, and HiGHS."""

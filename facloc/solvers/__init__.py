"""`solve`, and the methods behind it: one to a file, with their compiled kernels apart."""

"""`python -m facloc`."""

from facloc.cli.main import main

main()

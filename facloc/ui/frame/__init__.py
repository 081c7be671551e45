"""What every page stands in: the server, sign-in, the menu and the link."""

"""The cheapest flows for plants that are already chosen, kept up to date as plants change."""

"""Programs that build the bundled data. They need `pip install -r scripts/requirements.txt`."""

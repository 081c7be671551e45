"""The Data page: uploading, correcting, adding to and editing a case."""

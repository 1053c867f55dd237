"""The distance between two samples in files."""

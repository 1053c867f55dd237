"""Reading and writing files, for every application."""

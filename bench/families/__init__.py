"""The families of the coverage study. Each module has FAMILIES, by name."""

"""Transport between labelled tables."""

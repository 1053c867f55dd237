"""Colocalization: from two images to the share of mass within each distance."""

"""Bike rebalancing: from trip files to the routes on which bikes must be moved."""

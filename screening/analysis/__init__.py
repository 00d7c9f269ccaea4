"""Queued calculations and their results. A building's own one joins its assessment when it ends."""

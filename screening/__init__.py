"""The Django apps, one job each."""

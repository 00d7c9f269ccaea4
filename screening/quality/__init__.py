"""Checks on the screening itself: second screenings, and signs of surveys made at a desk."""

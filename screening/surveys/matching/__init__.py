"""Finding the school and the stored survey that a submission means."""

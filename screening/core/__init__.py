"""What any app may need, and that knows nothing of schools or surveys."""

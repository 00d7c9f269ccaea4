"""Many rows at once. The ORM spends far longer on each value than the database does."""

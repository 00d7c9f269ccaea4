"""Making a few engineers go a long way: type plans, their worklist, and what their findings teach."""

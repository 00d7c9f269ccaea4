"""Lists, the dashboard, the map, exports and PDFs."""

"""PDFs. Typst sets them, because it shapes Sinhala and Tamil correctly."""

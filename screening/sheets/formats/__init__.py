"""From the bytes of a file to its grid of cells, for each format that is read."""

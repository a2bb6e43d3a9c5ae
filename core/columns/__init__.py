"""What a column is, and reading a cell: the vocabulary, units and headers."""

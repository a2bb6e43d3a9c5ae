"""The column vocabulary, units, and the joins that bring data to cross-sections."""

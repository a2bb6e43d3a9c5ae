"""One file format a file, in or out."""

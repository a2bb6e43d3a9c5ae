"""D-Stability's files, in and out."""

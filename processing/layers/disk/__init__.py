"""The way to disk: where an output may go, each format's writer, and moving whole files into place."""

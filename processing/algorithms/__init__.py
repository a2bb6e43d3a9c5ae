"""One algorithm a file. Each imports `core` only when it runs, so that the toolbox loads without its libraries."""

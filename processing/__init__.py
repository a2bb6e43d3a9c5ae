"""The Processing provider, the boundary between layers and tables, and the command line."""

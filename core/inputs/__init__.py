"""Which data hold at which place."""

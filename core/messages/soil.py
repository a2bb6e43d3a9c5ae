"""What is said of soil layers and soundings."""

"""What a first assessment starts from: terrain from a web service, and empty layers to fill in."""

"""Length effect, classes and assembly."""

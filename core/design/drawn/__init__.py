"""The advised measures as they lie on the map: whether they hold there, and what they cost."""

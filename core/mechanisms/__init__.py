"""The physics: pure functions over arrays that broadcast across cross-sections and samples."""

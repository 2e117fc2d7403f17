"""Writing and reading xlsx."""

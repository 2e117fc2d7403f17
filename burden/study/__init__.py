"""YAML and tables in, one validated and immutable Study out."""

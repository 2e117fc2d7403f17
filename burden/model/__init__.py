"""The equations, one short file a stage, in the report's order. Nothing here reads a file or checks an input."""

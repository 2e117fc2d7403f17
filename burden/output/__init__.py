"""The files that each command leaves in its output folder."""

"""`python -m burden`, for when the `burden` program is not on the path."""

from burden.cli.app import main

main()

"""One module or package for each family, with a `SUITE`."""

"""One declared solver a file. They load at start-up, so each imports its machinery only when it runs."""

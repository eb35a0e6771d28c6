"""Decides what is established: by the solution check, by certificates, and by Z3."""

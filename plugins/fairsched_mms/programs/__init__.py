"""The n-fold programs, their linear relaxation, and their solution by CP-SAT."""

"""CP-SAT models. Each of these modules imports OR-Tools."""

"""What several families of solvers use. Private: reach the solvers through `fairsched_registry`."""

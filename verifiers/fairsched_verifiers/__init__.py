"""The built-in verifiers. They share no logic with any solver. Private: reach them through `fairsched_registry`."""

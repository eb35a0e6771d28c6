"""The search that brings one client after another exactly to its cap."""

"""The search behind `repetitive-cases`."""

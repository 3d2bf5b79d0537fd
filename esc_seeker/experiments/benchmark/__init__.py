"""A frozen suite of scenarios, and the shipped seekers' results on it."""

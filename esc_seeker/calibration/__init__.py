"""Fitting the light model to a table, and the arm's zero and the sensor's lag to a sweep."""

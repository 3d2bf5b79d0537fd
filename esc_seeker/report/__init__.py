"""Plots, tables and the report's page."""

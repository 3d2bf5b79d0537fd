"""Comparisons and tuning."""

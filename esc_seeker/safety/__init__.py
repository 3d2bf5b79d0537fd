"""Limits, timeouts and the obstacle stop, as pure logic."""

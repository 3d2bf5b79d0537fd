"""Stand-ins for the hardware, for dry runs and tests. Time is always passed in."""

"""Source seeking for the TurtleBot3 Burger, by extremum seeking with a swept sensor."""

__version__ = "0.1.0"

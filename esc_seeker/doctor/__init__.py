"""Checks of the installation, the serial ports and the ROS graph. They only look."""

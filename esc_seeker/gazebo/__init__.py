"""Gazebo Classic as a body for the simulated robot: find it, build the plugin, run the server."""

"""Which nodes make up a run, and how they are started and stopped. Needs no ROS."""

"""The arm servo and the light input of the real robot, and their emulators. Free of ROS."""

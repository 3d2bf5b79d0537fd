"""The theory of extremum seeking as a library. It needs numpy and scipy, and no ROS."""

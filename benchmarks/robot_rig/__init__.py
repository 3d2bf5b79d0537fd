"""The robot's graph on the virtual robot, watched from outside. For benchmarks and tests."""

"""The ROS nodes: messages in, messages out. The only place for rclpy."""

import os

# Before numpy loads. A law's arrays are small, and idle BLAS threads spin on the robot's few cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")

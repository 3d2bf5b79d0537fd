"""The ROS nodes: messages in, messages out. The only place for rclpy."""

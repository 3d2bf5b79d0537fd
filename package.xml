<?xml version="1.0"?>
<?xml-model href="http://download.ros.org/schema/package_format3.xsd" schematypens="http://www.w3.org/2001/XMLSchema"?>
<package format="3">
  <name>esc_seeker</name>
  <version>0.1.0</version>
  <description>Source seeking for the TurtleBot3 Burger, by extremum seeking with a swept sensor.</description>
  <maintainer email="maintainers@esc-seeker.invalid">esc_seeker maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>builtin_interfaces</exec_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>nav_msgs</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>rosgraph_msgs</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>
  <exec_depend>tf2_msgs</exec_depend>
  <exec_depend>visualization_msgs</exec_depend>

  <exec_depend>ament_index_python</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>ros2bag</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>robot_state_publisher</exec_depend>
  <exec_depend>xacro</exec_depend>

  <!-- Humble has no gazebo_ros for ARM. The README's rosdep line sets ARCH from `uname -m`. -->
  <exec_depend condition="$ROS_DISTRO == humble and $ARCH != aarch64">gazebo_ros</exec_depend>
  <exec_depend condition="$ROS_DISTRO != humble and $ROS_DISTRO != iron">gz_sim_vendor</exec_depend>
  <!-- The Gazebo plugin is compiled on first use. g++-static is rosdep's key for plain g++. -->
  <exec_depend>cmake</exec_depend>
  <exec_depend>g++-static</exec_depend>

  <exec_depend>dynamixel_sdk</exec_depend>
  <!-- Lyrical and Rolling have no release of it. -->
  <exec_depend condition="$ROS_DISTRO == humble or $ROS_DISTRO == jazzy or $ROS_DISTRO == kilted">turtlebot3_bringup</exec_depend>
  <exec_depend>turtlebot3_msgs</exec_depend>

  <!-- No key may be pip's: from Ubuntu 24.04 on, rosdep fails at the first such key. -->
  <exec_depend>python3-jinja2</exec_depend>
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-serial</exec_depend>
  <exec_depend>python3-tqdm</exec_depend>
  <exec_depend>python3-yaml</exec_depend>

  <test_depend>python3-pytest</test_depend>
  <test_depend>python3-pytest-timeout</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>

<?xml version="1.0"?>
<!-- The Burger as Gazebo needs it: with friction, and with the plugin from gazebo/. -->
<robot name="burger" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="burger.urdf.xacro"/>

  <xacro:macro name="surface" params="link friction">
    <gazebo reference="${link}">
      <mu1>${friction}</mu1>
      <mu2>${friction}</mu2>
      <kp>500000</kp>
      <kd>1000</kd>
      <minDepth>0.0005</minDepth>
      <maxVel>0.1</maxVel>
    </gazebo>
  </xacro:macro>
  <xacro:surface link="wheel_left_link" friction="1"/>
  <xacro:surface link="wheel_right_link" friction="1"/>
  <xacro:surface link="caster_back_link" friction="0"/>

  <!-- Gazebo merges links on fixed joints, so the sensor and the lidar are given as offsets. -->
  <gazebo>
    <plugin name="light_source" filename="liblight_source.so">
      <wheel_radius>${wheel_radius}</wheel_radius>
      <track>${track}</track>
      <wheel_torque>1.4</wheel_torque>
      <arm_torque>1.4</arm_torque>
      <sensor_on_arm>${arm_length} 0 0</sensor_on_arm>
      <lidar_on_base>${middle_x} 0 ${lidar_z}</lidar_on_base>
    </plugin>
  </gazebo>
</robot>

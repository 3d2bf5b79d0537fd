<?xml version="1.0"?>
<!-- Paints, primitives and inertias for burger.urdf.xacro. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <material name="black"><color rgba="0.06 0.06 0.07 1"/></material>
  <material name="grey"><color rgba="0.33 0.34 0.36 1"/></material>
  <material name="metal"><color rgba="0.75 0.77 0.80 1"/></material>
  <material name="white"><color rgba="0.95 0.95 0.92 1"/></material>
  <material name="blue"><color rgba="0.08 0.28 0.75 1"/></material>
  <material name="green"><color rgba="0.08 0.55 0.22 1"/></material>
  <material name="orange"><color rgba="1.00 0.42 0.05 1"/></material>

  <!-- Gazebo drops URDF colours but keeps a visual's name, so the name carries the paint too. -->
  <xacro:macro name="painted" params="paint xyz rpy *shape">
    <visual name="paint_${paint}">
      <origin xyz="${xyz}" rpy="${rpy}"/>
      <geometry><xacro:insert_block name="shape"/></geometry>
      <material name="${paint}"/>
    </visual>
  </xacro:macro>

  <xacro:macro name="box" params="paint size xyz:='0 0 0' rpy:='0 0 0'">
    <xacro:painted paint="${paint}" xyz="${xyz}" rpy="${rpy}"><box size="${size}"/></xacro:painted>
  </xacro:macro>

  <xacro:macro name="cylinder" params="paint radius length xyz:='0 0 0' rpy:='0 0 0'">
    <xacro:painted paint="${paint}" xyz="${xyz}" rpy="${rpy}">
      <cylinder radius="${radius}" length="${length}"/>
    </xacro:painted>
  </xacro:macro>

  <xacro:macro name="sphere" params="paint radius">
    <xacro:painted paint="${paint}" xyz="0 0 0" rpy="0 0 0">
      <sphere radius="${radius}"/>
    </xacro:painted>
  </xacro:macro>

  <!-- One of the Burger's layers: four bars, each turned 45 degrees, make its octagon. -->
  <xacro:macro name="plate" params="z">
    <xacro:plate_bar z="${z}" eighths="0"/>
    <xacro:plate_bar z="${z}" eighths="1"/>
    <xacro:plate_bar z="${z}" eighths="2"/>
    <xacro:plate_bar z="${z}" eighths="3"/>
  </xacro:macro>

  <xacro:macro name="plate_bar" params="z eighths">
    <xacro:box paint="grey" size="0.138 ${0.138 * tan(pi / 8)} 0.008" xyz="${middle_x} 0 ${z}"
               rpy="0 0 ${eighths * pi / 4}"/>
  </xacro:macro>

  <!-- A pair of upright rods, left and right. -->
  <xacro:macro name="posts" params="x y low high">
    <xacro:cylinder paint="metal" radius="0.003" length="${high - low}"
                    xyz="${x} ${y} ${(low + high) / 2}"/>
    <xacro:cylinder paint="metal" radius="0.003" length="${high - low}"
                    xyz="${x} ${-y} ${(low + high) / 2}"/>
  </xacro:macro>

  <xacro:macro name="fixed" params="name parent child xyz">
    <joint name="${name}" type="fixed">
      <parent link="${parent}"/>
      <child link="${child}"/>
      <origin xyz="${xyz}"/>
    </joint>
  </xacro:macro>

  <xacro:macro name="inertial_about_axes" params="mass xyz ixx iyy izz">
    <inertial>
      <origin xyz="${xyz}"/>
      <mass value="${mass}"/>
      <inertia ixx="${ixx}" iyy="${iyy}" izz="${izz}" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </xacro:macro>

  <xacro:macro name="box_inertial" params="mass x y z xyz:='0 0 0'">
    <xacro:inertial_about_axes mass="${mass}" xyz="${xyz}" ixx="${mass * (y*y + z*z) / 12}"
                               iyy="${mass * (x*x + z*z) / 12}" izz="${mass * (x*x + y*y) / 12}"/>
  </xacro:macro>

  <xacro:macro name="cylinder_inertial" params="mass radius length xyz:='0 0 0'">
    <xacro:property name="across" value="${mass * (3 * radius**2 + length**2) / 12}"/>
    <xacro:inertial_about_axes mass="${mass}" xyz="${xyz}" ixx="${across}" iyy="${across}"
                               izz="${mass * radius**2 / 2}"/>
  </xacro:macro>
</robot>

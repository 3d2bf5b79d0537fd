<?xml version="1.0"?>
<!-- A TurtleBot3 Burger with a mast and a sensor arm. Dimensions, masses and frame names are
     those of ROBOTIS's turtlebot3_description; the shapes are primitives. -->
<robot name="burger" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <!-- Metres: from the pivot to the sensor, and from the floor to the sensor (0.21 or more). -->
  <xacro:arg name="arm_length" default="0.154"/>
  <xacro:arg name="arm_height" default="0.23"/>
  <!-- revolute stops at half a turn each way; continuous does not stop. -->
  <xacro:arg name="arm_joint" default="revolute"/>
  <!-- fixed lets RViz draw the wheels when nothing publishes their angles. -->
  <xacro:arg name="wheel_joint" default="continuous"/>

  <xacro:property name="arm_length" value="$(arg arm_length)"/>
  <xacro:property name="arm_height" value="$(arg arm_height)"/>
  <xacro:property name="arm_joint" value="$(arg arm_joint)"/>
  <xacro:property name="wheel_radius" value="0.033"/>
  <xacro:property name="track" value="0.160"/>
  <xacro:property name="base_z" value="0.010"/>
  <xacro:property name="middle_x" value="-0.032"/>
  <xacro:property name="lidar_z" value="0.182"/>

  <xacro:include filename="shapes.xacro"/>

  <link name="base_footprint"/>
  <xacro:fixed name="base_joint" parent="base_footprint" child="base_link" xyz="0 0 ${base_z}"/>

  <link name="base_link">
    <xacro:box_inertial mass="0.826" x="0.138" y="0.138" z="0.10" xyz="${middle_x} 0 0.045"/>
    <collision>
      <origin xyz="${middle_x} 0 0.071"/>
      <geometry><box size="0.138 0.138 0.142"/></geometry>
    </collision>
    <xacro:plate z="0.004"/>
    <xacro:plate z="0.048"/>
    <xacro:plate z="0.093"/>
    <xacro:plate z="0.138"/>
    <xacro:posts x="${middle_x + 0.058}" y="0.030" low="0.004" high="0.144"/>
    <xacro:posts x="${middle_x - 0.058}" y="0.030" low="0.004" high="0.144"/>
    <!-- From the bottom up: battery and wheel servos, the OpenCR, the Raspberry Pi. -->
    <xacro:box paint="blue" size="0.088 0.034 0.026" xyz="-0.040 0 0.021"/>
    <xacro:box paint="black" size="0.047 0.034 0.029" xyz="-0.012 0.051 0.023"/>
    <xacro:box paint="black" size="0.047 0.034 0.029" xyz="-0.012 -0.051 0.023"/>
    <xacro:box paint="blue" size="0.075 0.105 0.003" xyz="${middle_x} 0 0.060"/>
    <xacro:box paint="white" size="0.012 0.050 0.009" xyz="-0.002 0 0.066"/>
    <xacro:box paint="black" size="0.050 0.008 0.009" xyz="${middle_x} 0.045 0.066"/>
    <xacro:box paint="black" size="0.050 0.008 0.009" xyz="${middle_x} -0.045 0.066"/>
    <xacro:box paint="green" size="0.056 0.085 0.003" xyz="-0.020 0 0.105"/>
    <xacro:box paint="metal" size="0.050 0.020 0.014" xyz="-0.020 -0.034 0.113"/>
  </link>

  <xacro:macro name="wheel" params="name side">
    <link name="wheel_${name}_link">
      <xacro:cylinder_inertial mass="0.0285" radius="${wheel_radius}" length="0.018"/>
      <!-- A tyre's crown touches at one point. A cylinder would scrub, and miss its turn rate. -->
      <collision>
        <geometry><sphere radius="${wheel_radius}"/></geometry>
      </collision>
      <xacro:cylinder paint="black" radius="${wheel_radius}" length="0.018"/>
      <xacro:cylinder paint="grey" radius="0.025" length="0.019"/>
      <xacro:cylinder paint="metal" radius="0.008" length="0.021"/>
      <xacro:box paint="black" size="0.050 0.005 0.020"/>
      <xacro:box paint="black" size="0.005 0.050 0.020"/>
    </link>
    <joint name="wheel_${name}_joint" type="$(arg wheel_joint)">
      <parent link="base_link"/>
      <child link="wheel_${name}_link"/>
      <origin xyz="0 ${side * track / 2} ${wheel_radius - base_z}" rpy="${-pi / 2} 0 0"/>
      <axis xyz="0 0 1"/>
    </joint>
  </xacro:macro>
  <xacro:wheel name="left" side="1"/>
  <xacro:wheel name="right" side="-1"/>

  <link name="caster_back_link">
    <xacro:box_inertial mass="0.005" x="0.01" y="0.01" z="0.01"/>
    <collision>
      <geometry><sphere radius="0.005"/></geometry>
    </collision>
    <xacro:sphere paint="metal" radius="0.005"/>
  </link>
  <xacro:fixed name="caster_back_joint" parent="base_link" child="caster_back_link"
               xyz="-0.081 0 ${0.005 - base_z}"/>

  <link name="base_scan">
    <xacro:cylinder_inertial mass="0.114" radius="0.035" length="0.031" xyz="0 0 -0.0065"/>
    <xacro:cylinder paint="black" radius="0.035" length="0.018" xyz="0 0 -0.021"/>
    <xacro:cylinder paint="black" radius="0.015" length="0.014" xyz="0.043 0 -0.019"/>
    <xacro:cylinder paint="grey" radius="0.031" length="0.019" xyz="0 0 -0.0025"/>
    <xacro:cylinder paint="black" radius="0.032" length="0.003" xyz="0 0 0.0075"/>
  </link>
  <xacro:fixed name="scan_joint" parent="base_link" child="base_scan"
               xyz="${middle_x} 0 ${lidar_z - base_z}"/>

  <!-- The pivot is over the axle, where the lidar is, so the mast is a bridge on two thin posts.
       Its origin is on the floor. The mast's and the arm's masses are estimates. -->
  <xacro:property name="bridge_z" value="0.196"/>
  <xacro:property name="servo_height" value="${min(arm_height - bridge_z - 0.006, 0.024)}"/>
  <link name="mast_link">
    <xacro:box_inertial mass="0.07" x="0.03" y="0.05" z="0.05" xyz="-0.008 0 ${bridge_z}"/>
    <xacro:posts x="-0.008" y="0.056" low="0.152" high="${bridge_z}"/>
    <xacro:box paint="grey" size="0.036 0.124 0.004" xyz="-0.008 0 ${bridge_z}"/>
    <xacro:box paint="black" size="0.040 0.028 ${servo_height}"
               xyz="-0.008 0 ${bridge_z + 0.002 + servo_height / 2}"/>
    <xacro:cylinder paint="metal" radius="0.005" length="${arm_height - bridge_z}"
                    xyz="0 0 ${(arm_height + bridge_z) / 2}"/>
  </link>
  <xacro:fixed name="mast_joint" parent="base_link" child="mast_link" xyz="0 0 ${-base_z}"/>

  <link name="arm_link">
    <xacro:box_inertial mass="0.015" x="${arm_length}" y="0.012" z="0.004"
                        xyz="${arm_length / 2} 0 0"/>
    <collision>
      <origin xyz="${arm_length / 2} 0 0"/>
      <geometry><box size="${arm_length} 0.012 0.004"/></geometry>
    </collision>
    <xacro:cylinder paint="orange" radius="0.013" length="0.006"/>
    <xacro:box paint="orange" size="${arm_length - 0.006} 0.012 0.004"
               xyz="${arm_length / 2 - 0.003} 0 0"/>
  </link>
  <joint name="arm_joint" type="$(arg arm_joint)">
    <parent link="mast_link"/>
    <child link="arm_link"/>
    <origin xyz="0 0 ${arm_height}"/>
    <axis xyz="0 0 1"/>
    <xacro:if value="${arm_joint == 'revolute'}">
      <limit lower="${-pi}" upper="${pi}" effort="1.4" velocity="5.97"/>
    </xacro:if>
  </joint>

  <!-- The sensor looks along x, outward along the arm. -->
  <link name="sensor_link">
    <xacro:box paint="green" size="0.003 0.020 0.020" xyz="-0.005 0 0"/>
    <xacro:cylinder paint="white" radius="0.006" length="0.004" xyz="-0.002 0 0"
                    rpy="0 ${pi / 2} 0"/>
  </link>
  <xacro:fixed name="sensor_joint" parent="arm_link" child="sensor_link" xyz="${arm_length} 0 0"/>
</robot>

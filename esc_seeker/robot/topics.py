"""The graph's topics. Names are relative, so a namespace moves them all."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Topic:
    name: str
    message_type: str
    latched: bool = False  # transient local: a late subscriber gets the last message


ARM = Topic("arm/joint_states", "sensor_msgs/msg/JointState")
ILLUMINANCE = Topic("illuminance", "sensor_msgs/msg/Illuminance")
SOUND_PRESSURE = Topic("sound_pressure", "sensor_msgs/msg/FluidPressure")
SIGNAL = Topic("signal", "geometry_msgs/msg/Vector3Stamped")  # any other quantity, in vector.x
SIGNALS = {"light": ILLUMINANCE, "sound": SOUND_PRESSURE, "scalar": SIGNAL}  # by field.kind
ODOM = Topic("odom", "nav_msgs/msg/Odometry")
SCAN = Topic("scan", "sensor_msgs/msg/LaserScan")
# From a simulator, for scoring only. The last two are published when they change.
GROUND_TRUTH = Topic("ground_truth", "geometry_msgs/msg/PoseStamped")
SOURCES = Topic("sources", "geometry_msgs/msg/PoseArray", latched=True)
COLLIDED = Topic("collided", "std_msgs/msg/Bool", latched=True)
# Stamped as the sample that it answers. The first one marks the seeker's start.
SEEKER_COMMAND = Topic("seeker/cmd_vel", "geometry_msgs/msg/TwistStamped")
GRADIENT = Topic("seeker/gradient", "geometry_msgs/msg/Vector3Stamped")
# Where the seeker believes the source to be, when that changes. A position of NaN takes it back.
ESTIMATE = Topic("seeker/estimate", "geometry_msgs/msg/PoseWithCovarianceStamped")
# A law's own signals by name, in a message that PlotJuggler plots by name.
LOGGED = Topic("seeker/logged", "sensor_msgs/msg/JointState")
STATE = Topic("seeker/state", "std_msgs/msg/String", latched=True)
SETTINGS = Topic("seeker/settings", "std_msgs/msg/String", latched=True)
# A base on Humble takes a plain Twist instead.
CMD_VEL = Topic("cmd_vel", "geometry_msgs/msg/TwistStamped")
GUARD_ALIVE = Topic("guard/alive", "std_msgs/msg/Empty")
DIAGNOSTICS = Topic("/diagnostics", "diagnostic_msgs/msg/DiagnosticArray")
CLOCK = Topic("/clock", "rosgraph_msgs/msg/Clock")

RECORDED = (
    *(ARM, ILLUMINANCE, SOUND_PRESSURE, SIGNAL, ODOM, SCAN, GROUND_TRUTH, SOURCES, COLLIDED),
    *(SEEKER_COMMAND, GRADIENT, ESTIMATE, LOGGED, STATE, SETTINGS, CMD_VEL, DIAGNOSTICS),
)

UNNAMED = "_NODE_NAME_UNKNOWN_"  # a node that discovery has not finished with
# Nodes with these names take cmd_vel in whichever type is published, so they are not the base.
ONLOOKERS = ("recorder", "rosbag2_recorder", "_ros2cli", UNNAMED)

# On STATE, before seeker/start and after seeker/stop.
IDLE = "idle"
ARM_JOINT = "arm_joint"
ODOM_FRAME = "odom"
BASE_FRAME = "base_footprint"
SCAN_FRAME = "base_scan"
SENSOR_FRAME = "sensor_link"
WORLD_FRAME = "world"


def static_transforms(namespace: str) -> list[Topic]:
    """TF's own topic, and the one that a robot in a namespace may use in its place."""
    names = ["/tf_static", "tf_static"] if namespace.strip("/") else ["/tf_static"]
    return [Topic(name, "tf2_msgs/msg/TFMessage", latched=True) for name in names]

"""The TurtleBot3 Burger's dimensions and limits, from ROBOTIS's manual and firmware."""

WHEEL_RADIUS = 0.033
TRACK = 0.160
HALF_TRACK = TRACK / 2
# The circle about the axle's centre that holds the chassis and the wheels.
BODY_RADIUS = 0.11

LIDAR_X = -0.032
LIDAR_HEIGHT = 0.182
LIDAR_MIN_RANGE = 0.12
LIDAR_MAX_RANGE = 3.5  # the LDS-01's; the later ones see further

MAX_SPEED = 0.22
MAX_YAW_RATE = 2.84
# The firmware refuses a wheel goal a little above this.
WHEEL_LIMIT = 0.20
# The base cuts commands toward zero in these steps, in m/s and in rad/s.
COMMAND_STEP = 0.01
# Below this the OpenCR sounds its buzzer and takes the power from the motors.
CUT_OFF_VOLTS = 11.0
SAMPLE_RATE_HZ = 20.0  # of turtlebot3_node's one timer
ADC_FULL_SCALE = 1023

"""Does each topic flow, in the right type, at a usable rate, from the right node?"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from esc_seeker.doctor.findings import Finding, Status, failure_from
from esc_seeker.doctor.inputs import STAMP_REASONS, check_inputs
from esc_seeker.doctor.snapshot import Endpoint, Snapshot, TopicView
from esc_seeker.hardware import light_reading
from esc_seeker.launching.robot import reads_opencr
from esc_seeker.robot import topics
from esc_seeker.safety.watchdog import Watchdog
from esc_seeker.settings import Settings

SENSOR_STATE, WHEELS = "sensor_state", "joint_states"
_CMD_VEL_SETTINGS = {"Twist": "twist", "TwistStamped": "twist_stamped"}
_OUR_NODES = ("guard", "seeker", "servo_dither", "photoresistor")
_MAX_CLOCK_DIFFERENCE = 0.15
_LEAST_MOTION = math.radians(2)
_BRINGUP = "Check that turtlebot3_node runs, and the OpenCR's cable and power."
_FIXES = {
    topics.ODOM.name: _BRINGUP,
    SENSOR_STATE: _BRINGUP,
    topics.SCAN.name: (
        "Check the lidar's cable, LDS_MODEL, and that an LDS-01 is /dev/ttyUSB0. An LDS-02 is also"
        " silent while it sees nothing."
    ),
    topics.ILLUMINANCE.name: (
        "See what the photoresistor node says: it withholds a faulty reading. For a sensor of your"
        " own, start its driver, or remap its topic."
    ),
    topics.SOUND_PRESSURE.name: "Start the microphone's driver.",
    topics.SIGNAL.name: "Start the sensor's driver, and check field.topic.",
    topics.ARM.name: "See what servo_dither says, or stop the launch and run `doctor ports`.",
}


def check_graph(snapshot: Snapshot, settings: Settings) -> Iterator[Finding]:
    nodes = {
        each.node
        for name, view in snapshot.topics.items()
        if not name.startswith("/")
        for each in (*view.publishers, *view.subscribers)
    }
    if not nodes:
        yield _nothing_runs(snapshot)
        return
    we_run = not nodes.isdisjoint(_OUR_NODES)
    settings = _with_kind_in_use(snapshot, settings)
    signal = topics.SIGNALS[settings.field.kind]
    watchdog = Watchdog(settings.guard, settings.sensor.rate_hz)
    is_simulated = bool(snapshot[topics.CLOCK.name].publishers)

    def flow(topic: str, name: str, *, needed: bool) -> Finding:
        # A simulator's pace is its own business.
        timeout = math.inf if is_simulated else watchdog.timeout(name)
        return _flow(snapshot, topic, timeout, needed=needed)

    yield flow(topics.ODOM.name, "odometry", needed=True)
    yield flow(topics.SCAN.name, "scan", needed="turtlebot3_node" in nodes)
    if reads_opencr(settings) and (snapshot[SENSOR_STATE].publishers or "photoresistor" in nodes):
        yield flow(SENSOR_STATE, "base", needed=True)
        yield from _illumination(snapshot[SENSOR_STATE].values)
    yield flow(signal.name, "sensor", needed=we_run)
    yield flow(topics.ARM.name, "arm", needed=we_run)
    inputs = list(check_inputs(snapshot, settings))
    yield from inputs
    failed = {each.check for each in inputs if each.status is Status.FAILED}
    # A line that says "ok" would contradict a failure above.
    for finding in _arm(snapshot, settings):
        if finding.status is not Status.OK or topics.ARM.name not in failed:
            yield finding
    yield from _cmd_vel(snapshot[topics.CMD_VEL.name], we_run)
    if not any(each.detail.partition(".")[0].endswith(STAMP_REASONS) for each in inputs):
        yield from _clocks(snapshot)
    if snapshot.stopped_for:
        detail = f"It has {snapshot.stopped_for}"
        yield Finding("guard", Status.WARNING, detail, "Remove the cause, then call seeker/start.")
    for node, complaint in sorted(snapshot.complaints.items()):
        yield failure_from(node, complaint, "See that node's log.")


def _with_kind_in_use(snapshot: Snapshot, settings: Settings) -> Settings:
    """So that a run with sound or a scalar can be checked without its params file."""
    for kind, topic in topics.SIGNALS.items():
        if kind != "light" == settings.field.kind and snapshot[topic.name].publishers:
            return replace(settings, field=replace(settings.field, kind=kind))
    return settings


def _nothing_runs(snapshot: Snapshot) -> Finding:
    ending = f"/{topics.ODOM.name}"
    others = [name.removesuffix(ending) for name in snapshot.published if name.endswith(ending)]
    if others:
        detail = "No robot runs in this namespace, but one does in another."
        fix = "Add " + " or ".join(f"--namespace {each or '/'}" for each in others)
        return Finding("nodes", Status.WARNING, detail, fix)
    fix = "To check the topics, launch the robot first, with the same ROS_DOMAIN_ID."
    return Finding("nodes", Status.SKIPPED, "No robot or simulator runs in this domain.", fix)


def _flow(snapshot: Snapshot, name: str, timeout: float, *, needed: bool) -> Finding:
    view = snapshot[name]
    if not view.publishers:
        if needed:
            return Finding(name, Status.FAILED, "Nothing publishes it.", _FIXES[name])
        return Finding(name, Status.SKIPPED, "Nothing publishes it.")
    sources = _names(view.publishers)
    for each in view.publishers:
        if each.message_type != view.listened_type:
            detail = f"{each.node} publishes {each.message_type}, not {view.listened_type}."
            fix = "Stop that node, or remap its topic."
            if each.message_type.startswith("turtlebot3_msgs/"):
                detail, fix = f"{each.message_type} is not known here.", "Install turtlebot3_msgs."
            return Finding(name, Status.FAILED, detail, fix)
    if len(view.publishers) > 1:
        fix = "Stop all but one, or give each robot its own namespace or ROS_DOMAIN_ID."
        return Finding(name, Status.FAILED, f"It has several publishers: {sources}.", fix)
    if not view.messages:
        return Finding(name, Status.FAILED, f"{sources} is silent.", _FIXES[name])
    # At this rate one lost message leaves a gap that the guard calls stale.
    if view.rate_hz < 2.0 / timeout:
        detail = f"{view.rate_hz:.1f} Hz from {sources} is under {2.0 / timeout:.1f} Hz."
        fix = "Run doctor on the robot, to rule out the Wi-Fi. There, check the load with top."
        if name in (each.name for each in topics.SIGNALS.values()):
            fix = f"If that is the sensor's own rate, set sensor.rate_hz. If not: {fix}"
        return Finding(name, Status.WARNING, detail, fix)
    return Finding(name, Status.OK, f"{view.rate_hz:.1f} Hz from {sources}")


def _illumination(values: list[float]) -> Iterator[Finding]:
    if not values:
        return
    decoded = [light_reading.decode_count(value) for value in values]
    counts = [count for count in decoded if count is not None]
    if len(counts) < len(decoded):
        yield failure_from("light input", light_reading.NOT_A_COUNT)
    elif max(counts) == 0:
        yield failure_from("light input", light_reading.STUCK_AT_ZERO)
    elif min(counts) >= light_reading.SATURATED_COUNT:
        yield failure_from("light input", light_reading.SATURATED)
    else:
        yield Finding("light input", Status.OK, f"{min(counts):.0f} to {max(counts):.0f} counts")


def _arm(snapshot: Snapshot, settings: Settings) -> Iterator[Finding]:
    if topics.ARM_JOINT in snapshot[WHEELS].joints:
        detail = f"{topics.ARM_JOINT} is on it, and the odometry takes it for a wheel."
        yield Finding(WHEELS, Status.FAILED, detail, f"Publish the arm on {topics.ARM.name} only.")
    arm = snapshot[topics.ARM.name]
    if not arm.messages:
        return
    angles = [angle for angle in arm.values if math.isfinite(angle)]
    if not angles:
        detail = f"{topics.ARM.name} gives no angle for {topics.ARM_JOINT}."
        yield Finding("arm", Status.FAILED, detail, "Publish it under that name, in radians.")
    elif max(angles) - min(angles) < _LEAST_MOTION and settings.arm.motion != "parked":
        detail = f"It stands at {math.degrees(angles[-1]):.0f}°."
        fix = "If this seeker does not park it, free the arm and its cable."
        yield Finding("arm", Status.WARNING, detail, fix)
    else:
        low, high = math.degrees(min(angles)), math.degrees(max(angles))
        yield Finding("arm", Status.OK, f"{low:.0f}° to {high:.0f}°")


def _cmd_vel(view: TopicView, we_run: bool) -> Iterator[Finding]:
    name = topics.CMD_VEL.name
    bases = [each for each in view.subscribers if not each.node.startswith(topics.ONLOOKERS)]
    faults = list(_cmd_vel_faults(view.publishers, bases, we_run))
    yield from (Finding(name, Status.FAILED, detail, fix) for detail, fix in faults)
    if not faults:
        source = f" from {_names(view.publishers)}" if view.publishers else ""
        yield Finding(name, Status.OK, f"{_names(bases)} takes {_short(bases[0])}{source}")


def _cmd_vel_faults(
    publishers: list[Endpoint], bases: list[Endpoint], we_run: bool
) -> Iterator[tuple[str, str]]:
    if not bases:
        yield "No base subscribes to it.", _BRINGUP
    if we_run and not any(each.node == "guard" for each in publishers):
        yield "The guard does not publish it.", "Start the nodes with robot.launch.py."
    if sum(each.node != "guard_standby" for each in publishers) > 1:
        yield (
            f"It has several publishers: {_names(publishers)}.",
            "Stop all but the guard, such as teleop or Nav2. It cannot hold back their commands.",
        )
    for source in publishers:
        matching = [base for base in bases if base.message_type == source.message_type]
        if bases and not matching:
            wanted = _short(bases[0])
            setting = f"Set guard.cmd_vel_type: {_CMD_VEL_SETTINGS.get(wanted, 'auto')}"
            yield (
                f"{source.node} sends {_short(source)}, but {bases[0].node} takes {wanted}.",
                setting if source.node == "guard" else f"Make {source.node} send {wanted}.",
            )
        elif not source.reliable and any(base.reliable for base in matching):
            yield f"{source.node} is best effort, so it never connects.", "Make its QoS reliable."


def _clocks(snapshot: Snapshot) -> Iterator[Finding]:
    """The seeker pairs samples by their stamps, so these must come from clocks that agree."""
    names = (topics.ODOM.name, SENSOR_STATE, topics.ARM.name)
    ages = {name: age for name in names if (age := snapshot[name].age) is not None}
    if len(ages) < 2 or snapshot[topics.CLOCK.name].publishers:
        return
    ahead, behind = min(ages, key=ages.__getitem__), max(ages, key=ages.__getitem__)
    difference = ages[behind] - ages[ahead]
    if difference <= _MAX_CLOCK_DIFFERENCE:
        yield Finding("stamps", Status.OK, f"agree within {1000 * difference:.0f} ms")
    else:
        detail = f"Those of {behind} are {difference:.2f} s behind those of {ahead}."
        fix = "Run all the drivers on the robot, or keep the clocks together with chrony."
        yield Finding("stamps", Status.FAILED, detail, fix)


def _names(endpoints: Iterable[Endpoint]) -> str:
    return ", ".join(sorted(each.node for each in endpoints))


def _short(endpoint: Endpoint) -> str:
    return endpoint.message_type.rpartition("/")[2]

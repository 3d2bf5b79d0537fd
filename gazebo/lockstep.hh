// Drives the Burger in lockstep with esc_seeker, and measures where the lamps are from its sensor.
//
// It reports geometry only. What a photoresistor makes of that is Python's business, shared with
// the built-in simulator. Between requests it blocks Gazebo's physics thread, so that no time
// passes that was not asked for.
//
//   request                                                      reply
//   kAdvance seconds steps speed yaw_rate arm_goal (dx dy)...    state
//   kScan count reach                                            ranges, anticlockwise from ahead
//
//   state: x y z yaw arm_angle touched watched, then for each lamp: x y distance angle visible
#pragma once

#include <atomic>
#include <cmath>
#include <sdf/Element.hh>
#include <string>

#include "channel.hh"
#include "lamps.hh"
#include "scene.hh"

namespace esc_seeker {

constexpr char kRobotName[] = "burger";

class Lockstep {
 public:
  // `config` is the <plugin> of urdf/burger.gazebo.xacro, with the socket and the lamps added.
  explicit Lockstep(const sdf::ElementPtr &config)
      : socket_path_(config->Get<std::string>("socket")),
        sensor_on_arm_(config->Get<Vector3d>("sensor_on_arm")),
        lidar_on_base_(config->Get<Vector3d>("lidar_on_base")),
        wheel_radius_(config->Get<double>("wheel_radius")),
        track_(config->Get<double>("track")),
        lamps_(config) {}

  bool Connect() { return channel_.Connect(socket_path_); }
  void HangUp() { channel_.HangUp(); }

  // From any thread, once a window shows the world.
  void NoteWindow() { watched_ = true; }

  // After each step of the physics. It returns when the next one is due.
  void AfterStep(Scene &scene) {
    touched_ = touched_ || scene.IsTouching();
    arm_angle_ += std::remainder(scene.ArmJointAngle() - arm_angle_, 2 * M_PI);
    if (--steps_left_ <= 0) {
      channel_.Send(State(scene));
      touched_ = false;
      ServeUntilAdvance(scene);
    }
    scene.TurnJoints((speed_ - yaw_rate_ * track_ / 2) / wheel_radius_,
                     (speed_ + yaw_rate_ * track_ / 2) / wheel_radius_,
                     (arm_goal_ - arm_angle_) / (steps_left_ * step_seconds_));
  }

 private:
  enum Request { kAdvance = 1, kScan = 2 };
  static constexpr size_t kFirstShift = 6;

  static bool PassesLaser(const std::string &model) { return model == kRobotName; }
  static bool PassesLight(const std::string &model) { return PassesLaser(model) || IsLamp(model); }

  void ServeUntilAdvance(Scene &scene) {
    while (true) {
      const Message request = channel_.Receive();
      // The server is of no use without its owner, and it has nothing to save.
      if (request.empty()) _exit(0);
      if (request[0] == kAdvance) return Advance(scene, request);
      channel_.Send(Scan(scene, static_cast<int>(request.at(1)), request.at(2)));
    }
  }

  void Advance(Scene &scene, const Message &request) {
    steps_left_ = static_cast<int>(request.at(2));
    step_seconds_ = request.at(1) / steps_left_;
    scene.SetStep(step_seconds_);
    speed_ = request.at(3);
    yaw_rate_ = request.at(4);
    arm_goal_ = request.at(5);
    for (size_t at = kFirstShift; at + 1 < request.size(); at += 2) {
      lamps_.Shift(scene, (at - kFirstShift) / 2, request[at], request[at + 1]);
    }
  }

  Message State(Scene &scene) {
    const Pose3d base = scene.Base(), arm = scene.Arm();
    const Vector3d sensor = arm.CoordPositionAdd(sensor_on_arm_);
    Message state{base.Pos().X(), base.Pos().Y(), base.Pos().Z(), base.Rot().Yaw()};
    state.insert(state.end(), {arm_angle_, touched_ ? 1.0 : 0.0, watched_ ? 1.0 : 0.0});
    for (const Lamp &lamp : lamps_.Find(scene)) {
      const Vector3d sight = lamp.bulb - sensor;
      const double bearing = std::atan2(sight.Y(), sight.X()) - arm.Rot().Yaw();
      const bool visible = lamp.exists && scene.Cast(sensor, sight.Normalized(), sight.Length(),
                                                     PassesLight) == kNoHit;
      state.insert(state.end(),
                   {lamp.bulb.X(), lamp.bulb.Y(), std::hypot(sight.X(), sight.Y()),
                    std::abs(std::remainder(bearing, 2 * M_PI)), visible ? 1.0 : 0.0});
    }
    return state;
  }

  Message Scan(Scene &scene, int count, double reach) const {
    const Pose3d base = scene.Base();
    const Vector3d lidar = base.CoordPositionAdd(lidar_on_base_);
    Message ranges(count);
    for (int beam = 0; beam < count; ++beam) {
      const double angle = base.Rot().Yaw() + 2 * M_PI * beam / count;
      ranges[beam] = scene.Cast(lidar, {std::cos(angle), std::sin(angle), 0}, reach, PassesLaser);
    }
    return ranges;
  }

  const std::string socket_path_;
  const Vector3d sensor_on_arm_, lidar_on_base_;
  const double wheel_radius_, track_;
  Lamps lamps_;
  Channel channel_;
  int steps_left_ = 0;
  double step_seconds_ = 0, speed_ = 0, yaw_rate_ = 0, arm_goal_ = 0;
  double arm_angle_ = 0;  // counts whole turns
  bool touched_ = false;
  std::atomic<bool> watched_{false};
};

}  // namespace esc_seeker

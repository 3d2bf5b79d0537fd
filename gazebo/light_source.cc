// Drives the Burger in lockstep with esc_seeker, and measures where the lamps are from its sensor.
//
// It reports geometry only. What a photoresistor makes of that is in esc_seeker/sim, shared with
// the built-in simulator. Between requests it blocks Gazebo's physics thread, so that no time
// passes that was not asked for.
//
//   request                                                      reply
//   kAdvance seconds steps speed yaw_rate arm_goal (dx dy)...    state
//   kScan count reach                                            ranges, anticlockwise from ahead
//
//   state: x y z yaw arm_angle touched watched, then for each lamp: x y distance angle visible

#include <atomic>
#include <cmath>
#include <gazebo/common/Events.hh>
#include <gazebo/common/Plugin.hh>
#include <gazebo/physics/Collision.hh>
#include <gazebo/physics/ContactManager.hh>
#include <gazebo/transport/Node.hh>
#include <optional>

#include "channel.hh"
#include "lamps.hh"
#include "motors.hh"
#include "rays.hh"

namespace esc_seeker {

using ignition::math::Pose3d;
using ignition::math::Vector3d;

class LightSource : public gazebo::ModelPlugin {
 public:
  void Load(gazebo::physics::ModelPtr robot, sdf::ElementPtr config) override {
    robot_ = robot;
    world_ = robot->GetWorld();
    arm_ = robot->GetLink("arm_link");
    sensor_on_arm_ = config->Get<Vector3d>("sensor_on_arm");
    lidar_on_base_ = config->Get<Vector3d>("lidar_on_base");
    motors_.emplace(robot, config);
    lamps_.emplace(config);
    const std::string self = robot->GetName();
    light_.emplace(world_->Physics(),
                   [self](const std::string &model) { return model == self || IsLamp(model); });
    laser_.emplace(world_->Physics(), [self](const std::string &model) { return model == self; });
    world_->Physics()->GetContactManager()->SetNeverDropContacts(true);
    if (!channel_.Connect(config->Get<std::string>("socket"))) {
      gzerr << "The light_source plugin has no esc_seeker to talk to.\n";
      return;
    }
    node_.reset(new gazebo::transport::Node());
    node_->Init(world_->Name());
    camera_ = node_->Subscribe("~/user_camera/pose", &LightSource::OnCamera, this);
    on_step_ = gazebo::event::Events::ConnectWorldUpdateEnd([this] { AfterStep(); });
  }

 private:
  enum Request { kAdvance = 1, kScan = 2 };
  static constexpr size_t kFirstShift = 6;

  // gzclient publishes its camera's pose once its window shows the world.
  void OnCamera(ConstPosePtr &) { watched_ = true; }

  void AfterStep() {
    touched_ = touched_ || Touching();
    if (--steps_left_ <= 0) {
      channel_.Send(State());
      touched_ = false;
      ServeUntilAdvance();
    }
    motors_->TurnArm(arm_goal_, steps_left_ * step_seconds_);
  }

  void ServeUntilAdvance() {
    while (true) {
      const Message request = channel_.Receive();
      // The server is of no use without its owner, and it has nothing to save.
      if (request.empty()) _exit(0);
      if (request[0] == kAdvance) return Advance(request);
      channel_.Send(Scan(static_cast<int>(request.at(1)), request.at(2)));
    }
  }

  void Advance(const Message &request) {
    steps_left_ = static_cast<int>(request.at(2));
    step_seconds_ = request.at(1) / steps_left_;
    world_->Physics()->SetMaxStepSize(step_seconds_);
    motors_->Drive(request.at(3), request.at(4));
    arm_goal_ = request.at(5);
    for (size_t at = kFirstShift; at + 1 < request.size(); at += 2) {
      lamps_->Shift((at - kFirstShift) / 2, request[at], request[at + 1]);
    }
  }

  Message State() {
    const Pose3d base = robot_->WorldPose(), arm = arm_->WorldPose();
    const Vector3d sensor = arm.CoordPositionAdd(sensor_on_arm_);
    Message state{base.Pos().X(), base.Pos().Y(), base.Pos().Z(), base.Rot().Yaw()};
    state.insert(state.end(), {motors_->ArmAngle(), touched_ ? 1.0 : 0.0, watched_ ? 1.0 : 0.0});
    for (const Lamp &lamp : lamps_->Find(*world_)) {
      const Vector3d sight = lamp.bulb - sensor;
      const double bearing = std::atan2(sight.Y(), sight.X()) - arm.Rot().Yaw();
      const bool visible =
          lamp.model && light_->Cast(sensor, sight.Normalized(), sight.Length()) == kNoHit;
      state.insert(state.end(),
                   {lamp.bulb.X(), lamp.bulb.Y(), std::hypot(sight.X(), sight.Y()),
                    std::abs(std::remainder(bearing, 2 * M_PI)), visible ? 1.0 : 0.0});
    }
    return state;
  }

  Message Scan(int count, double reach) {
    const Pose3d base = robot_->WorldPose();
    const Vector3d lidar = base.CoordPositionAdd(lidar_on_base_);
    Message ranges(count);
    for (int beam = 0; beam < count; ++beam) {
      const double angle = base.Rot().Yaw() + 2 * M_PI * beam / count;
      ranges[beam] = laser_->Cast(lidar, {std::cos(angle), std::sin(angle), 0}, reach);
    }
    return ranges;
  }

  // The floor pushes up. Whatever pushes sideways is an obstacle.
  bool Touching() const {
    const auto *manager = world_->Physics()->GetContactManager();
    for (unsigned int index = 0; index < manager->GetContactCount(); ++index) {
      const gazebo::physics::Contact &contact = *manager->GetContact(index);
      const bool ours =
          contact.collision1->GetModel() == robot_ || contact.collision2->GetModel() == robot_;
      if (ours && contact.count > 0 && std::abs(contact.normals[0].Z()) < M_SQRT1_2) return true;
    }
    return false;
  }

  gazebo::physics::ModelPtr robot_;
  gazebo::physics::WorldPtr world_;
  gazebo::physics::LinkPtr arm_;
  Vector3d sensor_on_arm_, lidar_on_base_;
  Channel channel_;
  std::optional<Motors> motors_;
  std::optional<Lamps> lamps_;
  std::optional<Rays> light_, laser_;
  int steps_left_ = 0;
  double step_seconds_ = 0, arm_goal_ = 0;
  bool touched_ = false;
  std::atomic<bool> watched_{false};
  gazebo::transport::NodePtr node_;
  gazebo::transport::SubscriberPtr camera_;
  gazebo::event::ConnectionPtr on_step_;
};

GZ_REGISTER_MODEL_PLUGIN(LightSource)

}  // namespace esc_seeker

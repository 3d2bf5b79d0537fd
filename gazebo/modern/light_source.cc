// The lockstep as a system of gz sim. The world lists it after the physics, so its Update comes
// after each step, and the commands that it leaves are there for the next.

#include <gz/msgs/pose.pb.h>

#include <gz/common/Console.hh>
#include <gz/plugin/Register.hh>
#include <gz/sim/Joint.hh>
#include <gz/sim/Link.hh>
#include <gz/sim/Model.hh>
#include <gz/sim/System.hh>
#include <gz/sim/World.hh>
#include <gz/sim/components/ContactSensorData.hh>
#include <gz/sim/components/PhysicsCmd.hh>
#include <gz/transport/Node.hh>
#include <optional>

#include "../lockstep.hh"
#include "rays.hh"

namespace esc_seeker {

// Looked up once, since a search by name costs more than a step of the physics.
struct Robot {
  Robot(const sim::Model &found, const sim::EntityComponentManager &entities)
      : model(found.Entity()),
        arm_link(found.LinkByName(entities, "arm_link")),
        left(found.JointByName(entities, "wheel_left_joint")),
        right(found.JointByName(entities, "wheel_right_joint")),
        arm(found.JointByName(entities, "arm_joint")) {
    for (const sim::Entity link : found.Links(entities)) {
      for (const sim::Entity each : sim::Link(link).Collisions(entities)) collisions.push_back(each);
    }
  }

  sim::Entity model, arm_link;
  sim::Joint left, right, arm;
  std::vector<sim::Entity> collisions;
};

// Lives for one step, since the user may move, add or delete things between any two.
class ModernScene : public Scene {
 public:
  ModernScene(sim::EntityComponentManager &entities, sim::Entity world, Robot &robot, Rays &rays)
      : entities_(entities), world_(world), robot_(robot), rays_(rays) {
    rays_.Forget();
  }

  Pose3d Base() const override { return sim::worldPose(robot_.model, entities_); }
  Pose3d Arm() const override { return sim::worldPose(robot_.arm_link, entities_); }
  double ArmJointAngle() const override { return (Base().Rot().Inverse() * Arm().Rot()).Yaw(); }

  bool IsTouching() const override {
    for (const sim::Entity collision : robot_.collisions) {
      // The physics reports the contacts of whatever has this component.
      const auto *contacts = entities_.ComponentDefault<components::ContactSensorData>(collision);
      for (const auto &contact : contacts->Data().contact()) {
        if (contact.normal_size() > 0 && IsSideways(contact.normal(0).z())) return true;
      }
    }
    return false;
  }

  std::vector<Bulb> Bulbs() const override {
    std::vector<Bulb> bulbs;
    for (const sim::Entity entity : world_.Models(entities_)) {
      const sim::Model model(entity);
      if (!IsLamp(model.Name(entities_))) continue;
      const sim::Entity bulb = model.LinkByName(entities_, "bulb");
      const Pose3d pose = sim::worldPose(bulb == sim::kNullEntity ? entity : bulb, entities_);
      bulbs.push_back({model.Name(entities_), pose.Pos()});
    }
    return bulbs;
  }

  double Cast(const Vector3d &from, const Vector3d &direction, double reach,
              const Transparent &transparent) override {
    return rays_.Cast(entities_, {from, direction}, reach, transparent);
  }

  void SetStep(double seconds) override {
    entities_.ComponentDefault<components::PhysicsCmd>(world_.Entity())
        ->Data()
        .set_max_step_size(seconds);
  }

  void TurnJoints(double left_wheel, double right_wheel, double arm) override {
    robot_.left.SetVelocity(entities_, {left_wheel});
    robot_.right.SetVelocity(entities_, {right_wheel});
    robot_.arm.SetVelocity(entities_, {arm});
  }

  void ShiftLamp(const std::string &name, const Vector3d &shift) override {
    sim::Model lamp(world_.ModelByName(entities_, name));
    const Pose3d pose = sim::worldPose(lamp.Entity(), entities_);
    lamp.SetWorldPoseCmd(entities_, Pose3d(pose.Pos() + shift, pose.Rot()));
  }

 private:
  sim::EntityComponentManager &entities_;
  const sim::World world_;
  Robot &robot_;
  Rays &rays_;
};

class LightSource : public sim::System,
                    public sim::ISystemConfigure,
                    public sim::ISystemUpdate,
                    public sim::ISystemReset {
 public:
  void Configure(const sim::Entity &world, const std::shared_ptr<const sdf::Element> &config,
                 sim::EntityComponentManager &, sim::EventManager &) override {
    world_ = world;
    lockstep_.emplace(config->Clone());
    node_.Subscribe("/gui/camera/pose", &LightSource::OnCamera, this);
  }

  void Update(const sim::UpdateInfo &info, sim::EntityComponentManager &entities) override {
    if (info.paused || !(robot_ || Begin(entities))) return;
    if (!entities.HasEntity(robot_->model)) return lockstep_->HangUp();
    ModernScene scene(entities, world_, *robot_, rays_);
    lockstep_->AfterStep(scene);
  }

  // Without this, the window's reset button would load the plugin afresh, and so end the run.
  void Reset(const sim::UpdateInfo &, sim::EntityComponentManager &) override { rays_ = {}; }

 private:
  // From Jetty on, the world may begin to run before its models are in it.
  bool Begin(const sim::EntityComponentManager &entities) {
    const sim::Model robot(sim::World(world_).ModelByName(entities, kRobotName));
    if (!robot.Valid(entities)) return false;
    robot_.emplace(robot, entities);
    if (lockstep_->Connect()) return true;
    gzerr << "The light_source plugin has no esc_seeker to talk to." << std::endl;
    _exit(1);
  }

  // The window publishes its camera's pose once it shows the world.
  void OnCamera(const gz::msgs::Pose &) { lockstep_->NoteWindow(); }

  sim::Entity world_ = sim::kNullEntity;
  std::optional<Lockstep> lockstep_;
  Rays rays_;
  std::optional<Robot> robot_;
  gz::transport::Node node_;
};

}  // namespace esc_seeker

GZ_ADD_PLUGIN(esc_seeker::LightSource, gz::sim::System, gz::sim::ISystemConfigure,
              gz::sim::ISystemUpdate, gz::sim::ISystemReset)

// The lockstep as a model plugin of Gazebo Classic.

#include <gazebo/common/Events.hh>
#include <gazebo/common/Plugin.hh>
#include <gazebo/physics/Collision.hh>
#include <gazebo/physics/ContactManager.hh>
#include <gazebo/physics/Joint.hh>
#include <gazebo/physics/Link.hh>
#include <gazebo/physics/Model.hh>
#include <gazebo/physics/World.hh>
#include <gazebo/transport/Node.hh>
#include <optional>

#include "../lockstep.hh"
#include "rays.hh"

namespace esc_seeker {

class ClassicScene : public Scene {
 public:
  ClassicScene(const gazebo::physics::ModelPtr &robot, const sdf::ElementPtr &config)
      : robot_(robot),
        world_(robot->GetWorld()),
        arm_link_(robot->GetLink("arm_link")),
        left_(robot->GetJoint("wheel_left_joint")),
        right_(robot->GetJoint("wheel_right_joint")),
        arm_(robot->GetJoint("arm_joint")),
        rays_(world_->Physics()) {
    left_->SetParam("fmax", 0, config->Get<double>("wheel_torque"));
    right_->SetParam("fmax", 0, config->Get<double>("wheel_torque"));
    arm_->SetParam("fmax", 0, config->Get<double>("arm_torque"));
    world_->Physics()->GetContactManager()->SetNeverDropContacts(true);
  }

  Pose3d Base() const override { return robot_->WorldPose(); }
  Pose3d Arm() const override { return arm_link_->WorldPose(); }
  double ArmJointAngle() const override { return arm_->Position(0); }

  bool IsTouching() const override {
    const auto *manager = world_->Physics()->GetContactManager();
    for (unsigned int index = 0; index < manager->GetContactCount(); ++index) {
      const gazebo::physics::Contact &contact = *manager->GetContact(index);
      const bool ours =
          contact.collision1->GetModel() == robot_ || contact.collision2->GetModel() == robot_;
      if (ours && contact.count > 0 && IsSideways(contact.normals[0].Z())) return true;
    }
    return false;
  }

  std::vector<Bulb> Bulbs() const override {
    std::vector<Bulb> bulbs;
    for (const auto &model : world_->Models()) {
      if (!IsLamp(model->GetName())) continue;
      const auto bulb = model->GetLink("bulb");
      bulbs.push_back({model->GetName(), (bulb ? bulb->WorldPose() : model->WorldPose()).Pos()});
    }
    return bulbs;
  }

  double Cast(const Vector3d &from, const Vector3d &direction, double reach,
              const Transparent &transparent) override {
    return rays_.Cast(from, direction, reach, transparent);
  }

  void SetStep(double seconds) override { world_->Physics()->SetMaxStepSize(seconds); }

  void TurnJoints(double left_wheel, double right_wheel, double arm) override {
    left_->SetParam("vel", 0, left_wheel);
    right_->SetParam("vel", 0, right_wheel);
    arm_->SetParam("vel", 0, arm);
  }

  void ShiftLamp(const std::string &name, const Vector3d &shift) override {
    for (const auto &model : world_->Models()) {
      if (model->GetName() != name) continue;
      model->SetWorldPose(Pose3d(model->WorldPose().Pos() + shift, model->WorldPose().Rot()));
    }
  }

 private:
  const gazebo::physics::ModelPtr robot_;
  const gazebo::physics::WorldPtr world_;
  const gazebo::physics::LinkPtr arm_link_;
  const gazebo::physics::JointPtr left_, right_, arm_;
  Rays rays_;
};

class LightSource : public gazebo::ModelPlugin {
 public:
  void Load(gazebo::physics::ModelPtr robot, sdf::ElementPtr config) override {
    scene_.emplace(robot, config);
    if (!lockstep_.emplace(config).Connect()) {
      gzerr << "The light_source plugin has no esc_seeker to talk to.\n";
      return;
    }
    node_.reset(new gazebo::transport::Node());
    node_->Init(robot->GetWorld()->Name());
    camera_ = node_->Subscribe("~/user_camera/pose", &LightSource::OnCamera, this);
    on_step_ =
        gazebo::event::Events::ConnectWorldUpdateEnd([this] { lockstep_->AfterStep(*scene_); });
  }

 private:
  // gzclient publishes its camera's pose once its window shows the world.
  void OnCamera(ConstPosePtr &) { lockstep_->NoteWindow(); }

  std::optional<ClassicScene> scene_;
  std::optional<Lockstep> lockstep_;
  gazebo::transport::NodePtr node_;
  gazebo::transport::SubscriberPtr camera_;
  gazebo::event::ConnectionPtr on_step_;
};

GZ_REGISTER_MODEL_PLUGIN(LightSource)

}  // namespace esc_seeker

// The wheel and arm servos, as motors of the physics engine with a limited torque.
#pragma once

#include <cmath>
#include <gazebo/physics/Joint.hh>
#include <gazebo/physics/Model.hh>
#include <sdf/sdf.hh>

namespace esc_seeker {

class Motors {
 public:
  Motors(const gazebo::physics::ModelPtr &robot, const sdf::ElementPtr &config)
      : left_(robot->GetJoint("wheel_left_joint")),
        right_(robot->GetJoint("wheel_right_joint")),
        arm_(robot->GetJoint("arm_joint")),
        wheel_radius_(config->Get<double>("wheel_radius")),
        track_(config->Get<double>("track")) {
    left_->SetParam("fmax", 0, config->Get<double>("wheel_torque"));
    right_->SetParam("fmax", 0, config->Get<double>("wheel_torque"));
    arm_->SetParam("fmax", 0, config->Get<double>("arm_torque"));
  }

  void Drive(double speed, double yaw_rate) {
    left_->SetParam("vel", 0, (speed - yaw_rate * track_ / 2) / wheel_radius_);
    right_->SetParam("vel", 0, (speed + yaw_rate * track_ / 2) / wheel_radius_);
  }

  void TurnArm(double goal, double seconds) {
    arm_->SetParam("vel", 0, (goal - ArmAngle()) / seconds);
  }

  // Counts whole turns, provided that it is called at least once every half turn.
  double ArmAngle() {
    arm_angle_ += std::remainder(arm_->Position(0) - arm_angle_, 2 * M_PI);
    return arm_angle_;
  }

 private:
  const gazebo::physics::JointPtr left_, right_, arm_;
  const double wheel_radius_, track_;
  double arm_angle_ = 0;
};

}  // namespace esc_seeker

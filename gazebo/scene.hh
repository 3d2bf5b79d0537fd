// What the lockstep needs of a Gazebo. classic/ and modern/ each provide it.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "vectors.hh"

namespace esc_seeker {

// Says, from a model's name, whether rays pass through that model.
using Transparent = std::function<bool(const std::string &)>;

struct Bulb {
  std::string lamp;
  Vector3d position;
};

inline bool IsLamp(const std::string &model_name) { return model_name.rfind("lamp", 0) == 0; }

// The floor pushes up. Whatever pushes sideways is an obstacle.
inline bool IsSideways(double normal_z) { return std::abs(normal_z) < M_SQRT1_2; }

class Scene {
 public:
  virtual ~Scene() = default;

  virtual Pose3d Base() const = 0;
  virtual Pose3d Arm() const = 0;
  virtual double ArmJointAngle() const = 0;  // wrapped or not
  virtual bool IsTouching() const = 0;       // an obstacle, in the last step
  // One for each lamp that is there now: at its link "bulb", or else at its origin.
  virtual std::vector<Bulb> Bulbs() const = 0;
  // The distance to the first opaque surface within `reach`, along a unit vector.
  virtual double Cast(const Vector3d &from, const Vector3d &direction, double reach,
                      const Transparent &transparent) = 0;

  virtual void SetStep(double seconds) = 0;
  // In rad/s, for the next step. The joints are motors with a limited torque.
  virtual void TurnJoints(double left_wheel, double right_wheel, double arm) = 0;
  virtual void ShiftLamp(const std::string &name, const Vector3d &shift) = 0;
};

}  // namespace esc_seeker

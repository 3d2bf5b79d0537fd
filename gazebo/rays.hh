// Ray casts through the physics engine's world, for shadows and for the lidar.
#pragma once

#include <algorithm>
#include <functional>
#include <gazebo/physics/PhysicsEngine.hh>
#include <gazebo/physics/RayShape.hh>
#include <limits>
#include <string>
#include <utility>

namespace esc_seeker {

constexpr double kNoHit = std::numeric_limits<double>::infinity();

class Rays {
 public:
  // Says, from a model's name, whether rays pass through that model.
  using Transparent = std::function<bool(const std::string &)>;

  Rays(const gazebo::physics::PhysicsEnginePtr &physics, Transparent transparent)
      : ray_(boost::dynamic_pointer_cast<gazebo::physics::RayShape>(
            physics->CreateShape("ray", gazebo::physics::CollisionPtr()))),
        transparent_(std::move(transparent)) {}

  // The distance to the first opaque surface within `reach`, along a unit vector.
  double Cast(const ignition::math::Vector3d &from, const ignition::math::Vector3d &direction,
              double reach) {
    // Gazebo's ODE can report a hit on a box that a ray passes exactly parallel to.
    // A second ray, turned by a hair, is not parallel to it.
    const double hit = FirstHit(from, direction, reach);
    if (hit == kNoHit) return hit;
    return std::max(hit, FirstHit(from, hair_ * direction, reach));
  }

 private:
  double FirstHit(const ignition::math::Vector3d &from, const ignition::math::Vector3d &direction,
                  double reach) {
    constexpr double kPastSurface = 1e-3;
    for (double travelled = 0; travelled < reach; travelled += kPastSurface) {
      double distance;
      std::string collision;
      ray_->SetPoints(from + direction * travelled, from + direction * reach);
      ray_->GetIntersection(distance, collision);
      if (collision.empty()) break;
      travelled += distance;
      if (!transparent_(collision.substr(0, collision.find("::")))) return travelled;
    }
    return kNoHit;
  }

  const ignition::math::Quaterniond hair_{0, 0, 1e-5};
  const gazebo::physics::RayShapePtr ray_;
  const Transparent transparent_;
};

}  // namespace esc_seeker

// Ray casts through the physics engine's world, for shadows and for the lidar.
#pragma once

#include <algorithm>
#include <gazebo/physics/PhysicsEngine.hh>
#include <gazebo/physics/RayShape.hh>
#include <string>

#include "../scene.hh"

namespace esc_seeker {

class Rays {
 public:
  explicit Rays(const gazebo::physics::PhysicsEnginePtr &physics)
      : ray_(boost::dynamic_pointer_cast<gazebo::physics::RayShape>(
            physics->CreateShape("ray", gazebo::physics::CollisionPtr()))) {}

  double Cast(const Vector3d &from, const Vector3d &direction, double reach,
              const Transparent &transparent) {
    // Gazebo's ODE can report a hit on a box that a ray passes exactly parallel to.
    // A second ray, turned by a hair, is not parallel to it.
    const double hit = FirstHit(from, direction, reach, transparent);
    if (hit == kNoHit) return hit;
    return std::max(hit, FirstHit(from, hair_ * direction, reach, transparent));
  }

 private:
  double FirstHit(const Vector3d &from, const Vector3d &direction, double reach,
                  const Transparent &transparent) {
    constexpr double kPastSurface = 1e-3;
    for (double travelled = 0; travelled < reach; travelled += kPastSurface) {
      double distance;
      std::string collision;
      ray_->SetPoints(from + direction * travelled, from + direction * reach);
      ray_->GetIntersection(distance, collision);
      if (collision.empty()) break;
      travelled += distance;
      if (!transparent(collision.substr(0, collision.find("::")))) return travelled;
    }
    return kNoHit;
  }

  const math::Quaterniond hair_{0, 0, 1e-5};
  const gazebo::physics::RayShapePtr ray_;
};

}  // namespace esc_seeker

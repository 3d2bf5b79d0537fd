// Ray casts against the world's collision shapes, for shadows and for the lidar.
//
// gz sim's own RaycastData will not do: it answers only after a further step, does not say what
// was hit, and works with one collision detector, which lets the wheels slip on a <plane>.
#pragma once

#include <gz/common/Mesh.hh>
#include <gz/common/MeshManager.hh>
#include <gz/common/SubMesh.hh>
#include <gz/sim/EntityComponentManager.hh>
#include <gz/sim/Util.hh>
#include <gz/sim/components/Collision.hh>
#include <gz/sim/components/Geometry.hh>
#include <gz/sim/components/Name.hh>
#include <map>
#include <sdf/sdf.hh>
#include <string>
#include <vector>

#include "../scene.hh"
#include "shapes.hh"

namespace esc_seeker {

namespace sim = gz::sim;
namespace components = gz::sim::components;

inline Shape MeshShape(const gz::common::Mesh *mesh, const Vector3d &scale = Vector3d::One) {
  std::vector<Triangle> triangles;
  for (unsigned int index = 0; mesh && index < mesh->SubMeshCount(); ++index) {
    const auto part = mesh->SubMeshByIndex(index).lock();
    if (part->SubMeshPrimitiveType() != gz::common::SubMesh::TRIANGLES) continue;
    const auto corner = [&](unsigned int at) { return part->Vertex(part->Index(at)) * scale; };
    for (unsigned int at = 0; at + 2 < part->IndexCount(); at += 3) {
      triangles.push_back({corner(at), corner(at + 1), corner(at + 2)});
    }
  }
  return TriangleTree(std::move(triangles));
}

// The rarer shapes become meshes, under a `name` that no other mesh has.
inline Shape ShapeOf(const sdf::Geometry &geometry, const std::string &name) {
  constexpr int kFacets = 64;
  auto &meshes = *gz::common::MeshManager::Instance();
  if (const auto *box = geometry.BoxShape()) return Box(box->Size());
  if (const auto *sphere = geometry.SphereShape()) return Sphere(sphere->Radius());
  if (const auto *plane = geometry.PlaneShape()) return Plane(plane->Normal());
  if (const auto *rod = geometry.CylinderShape()) return Cylinder(rod->Radius(), rod->Length());
  if (const auto *mesh = geometry.MeshShape()) return MeshShape(sim::loadMesh(*mesh), mesh->Scale());
  if (const auto *capsule = geometry.CapsuleShape()) {
    meshes.CreateCapsule(name, capsule->Radius(), capsule->Length(), kFacets, kFacets);
  } else if (const auto *ellipsoid = geometry.EllipsoidShape()) {
    meshes.CreateEllipsoid(name, ellipsoid->Radii(), kFacets, kFacets);
#if __has_include(<sdf/Cone.hh>)
  } else if (const auto *cone = geometry.ConeShape()) {
    meshes.CreateCone(name, cone->Radius(), cone->Length(), kFacets, kFacets);
#endif
  } else if (const auto &outlines = geometry.PolylineShape(); !outlines.empty()) {
    std::vector<std::vector<math::Vector2d>> points;
    for (const auto &outline : outlines) points.push_back(outline.Points());
    meshes.CreateExtrudedPolyline(name, points, outlines[0].Height());
  }
  return MeshShape(meshes.MeshByName(name));
}

class Rays {
 public:
  // Call it whenever time has passed: things may have moved, come or gone.
  void Forget() { placed_.clear(); }

  double Cast(const sim::EntityComponentManager &world, const Ray &ray, double reach,
              const Transparent &transparent) {
    if (placed_.empty()) Place(world);
    double nearest = kNoHit;
    for (const auto &[solid, position, turn_back] : placed_) {
      if (transparent(solid->model)) continue;
      const Ray local{turn_back * (ray.from - position), turn_back * ray.direction};
      nearest = std::min(nearest, solid->shape(local));
    }
    return nearest <= reach ? nearest : kNoHit;
  }

 private:
  struct Solid {
    std::string model;
    Shape shape;
  };
  struct Placed {
    const Solid *solid;
    Vector3d position;
    math::Matrix3d turn_back;
  };

  void Place(const sim::EntityComponentManager &world) {
    world.Each<components::Collision, components::Geometry>(
        [&](const sim::Entity &entity, const components::Collision *,
            const components::Geometry *geometry) {
          Solid &solid = solids_[entity];
          if (!solid.shape) {
            const sim::Entity model = sim::topLevelModel(entity, world);
            solid = {world.Component<components::Name>(model)->Data(),
                     ShapeOf(geometry->Data(), "esc_seeker_" + std::to_string(entity))};
          }
          const Pose3d pose = sim::worldPose(entity, world);
          placed_.push_back({&solid, pose.Pos(), math::Matrix3d(pose.Rot().Inverse())});
          return true;
        });
  }

  std::map<sim::Entity, Solid> solids_;
  std::vector<Placed> placed_;
};

}  // namespace esc_seeker

// Where a ray first meets a shape, in the shape's own frame. A ray that starts inside meets it on
// the way out.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <vector>

#include "../vectors.hh"

namespace esc_seeker {

struct Ray {
  Vector3d from, direction;  // a unit vector
};

// Gives the distance along the ray, or kNoHit.
using Shape = std::function<double(const Ray &)>;
using Triangle = std::array<Vector3d, 3>;

// The stretch of a ray's line that lies inside a convex shape.
struct Span {
  double in = -kNoHit, out = kNoHit;

  static Span Empty() { return {kNoHit, -kNoHit}; }
  Span operator&(const Span &other) const {
    return {std::max(in, other.in), std::min(out, other.out)};
  }
  bool IsAhead() const { return in <= out && out >= 0; }
  double FirstSurface() const { return !IsAhead() ? kNoHit : in >= 0 ? in : out; }
};

// Where from + t * rate lies between low and high.
inline Span Between(double low, double high, double from, double rate) {
  if (rate == 0) return low <= from && from <= high ? Span{} : Span::Empty();
  const double first = (low - from) / rate, second = (high - from) / rate;
  return {std::min(first, second), std::max(first, second)};
}

inline Span InBox(const Vector3d &low, const Vector3d &high, const Ray &ray) {
  Span span;
  for (size_t axis = 0; axis < 3; ++axis) {
    span = span & Between(low[axis], high[axis], ray.from[axis], ray.direction[axis]);
  }
  return span;
}

// Where from + t * rate is within `radius` of the origin.
inline Span Within(double radius, const Vector3d &from, const Vector3d &rate) {
  const double a = rate.SquaredLength(), b = from.Dot(rate);
  const double c = from.SquaredLength() - radius * radius;
  if (a == 0) return c <= 0 ? Span{} : Span::Empty();
  if (b * b < a * c) return Span::Empty();
  const double root = std::sqrt(b * b - a * c);
  return {(-b - root) / a, (-b + root) / a};
}

inline Shape Box(const Vector3d &size) {
  return [=](const Ray &ray) { return InBox(-size / 2, size / 2, ray).FirstSurface(); };
}

inline Shape Sphere(double radius) {
  return [=](const Ray &ray) { return Within(radius, ray.from, ray.direction).FirstSurface(); };
}

inline Shape Cylinder(double radius, double length) {
  return [=](const Ray &ray) {
    const Vector3d flat(1, 1, 0);
    const Span ends = Between(-length / 2, length / 2, ray.from.Z(), ray.direction.Z());
    return (ends & Within(radius, ray.from * flat, ray.direction * flat)).FirstSurface();
  };
}

// Endless, as the physics takes it.
inline Shape Plane(const Vector3d &normal) {
  return [=](const Ray &ray) {
    return Between(-kNoHit, 0, ray.from.Dot(normal), ray.direction.Dot(normal)).FirstSurface();
  };
}

// Triangles in a tree of boxes, so that a ray is tested against a few of them only.
class TriangleTree {
 public:
  explicit TriangleTree(std::vector<Triangle> triangles) {
    for (const Triangle &triangle : triangles) {
      for (const Vector3d &corner : triangle) {
        low_.Min(corner - kMargin);
        high_.Max(corner + kMargin);
      }
    }
    if (triangles.size() <= kLeafSize) {
      triangles_ = std::move(triangles);
      return;
    }
    const Vector3d size = high_ - low_;
    const size_t axis = size.X() == size.Max() ? 0 : size.Y() == size.Max() ? 1 : 2;
    const auto middle = triangles.begin() + triangles.size() / 2;
    std::nth_element(triangles.begin(), middle, triangles.end(),
                     [axis](const Triangle &a, const Triangle &b) { return a[0][axis] < b[0][axis]; });
    halves_.emplace_back(std::vector<Triangle>(triangles.begin(), middle));
    halves_.emplace_back(std::vector<Triangle>(middle, triangles.end()));
  }

  double operator()(const Ray &ray) const {
    double nearest = kNoHit;
    if (!InBox(low_, high_, ray).IsAhead()) return nearest;
    for (const TriangleTree &half : halves_) nearest = std::min(nearest, half(ray));
    for (const Triangle &triangle : triangles_) nearest = std::min(nearest, Hit(triangle, ray));
    return nearest;
  }

 private:
  static constexpr size_t kLeafSize = 8;
  static constexpr double kMargin = 1e-9;  // or a ray could slip between two triangles

  // Solves from + t * direction = corner + u * side + v * other_side by Cramer's rule.
  static double Hit(const Triangle &triangle, const Ray &ray) {
    const Vector3d side = triangle[1] - triangle[0], other_side = triangle[2] - triangle[0];
    const Vector3d normal = side.Cross(other_side), offset = ray.from - triangle[0];
    const double facing = -ray.direction.Dot(normal);
    if (facing == 0) return kNoHit;
    const Vector3d across = offset.Cross(ray.direction);
    const double u = other_side.Dot(across) / facing, v = -side.Dot(across) / facing;
    const double distance = offset.Dot(normal) / facing;
    const bool inside = u >= -kMargin && v >= -kMargin && u + v <= 1 + kMargin;
    return inside && distance >= 0 ? distance : kNoHit;
  }

  Vector3d low_{kNoHit, kNoHit, kNoHit}, high_{-kNoHit, -kNoHit, -kNoHit};
  std::vector<Triangle> triangles_;
  std::vector<TriangleTree> halves_;
};

}  // namespace esc_seeker

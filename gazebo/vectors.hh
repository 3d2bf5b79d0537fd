// Both Gazebos have the same library of vectors and poses, under two names.
#pragma once

#ifdef ESC_SEEKER_CLASSIC
#include <ignition/math/Pose3.hh>
#else
#include <gz/math/Pose3.hh>
#endif

#include <limits>

namespace esc_seeker {

#ifdef ESC_SEEKER_CLASSIC
namespace math = ignition::math;
#else
namespace math = gz::math;
#endif
using math::Pose3d;
using math::Vector3d;

// The distance along a ray that meets nothing.
constexpr double kNoHit = std::numeric_limits<double>::infinity();

}  // namespace esc_seeker

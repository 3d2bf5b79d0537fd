// The world's lamps, in an order that never changes: the scenario's sources go by it.
#pragma once

#include <algorithm>
#include <sdf/Element.hh>
#include <string>
#include <vector>

#include "scene.hh"

namespace esc_seeker {

struct Lamp {
  std::string name;
  bool exists = false;  // false once the user has deleted it
  Vector3d bulb;        // where it was last seen
};

class Lamps {
 public:
  explicit Lamps(const sdf::ElementPtr &config) {
    if (!config->HasElement("lamp")) return;
    for (auto lamp = config->GetElement("lamp"); lamp; lamp = lamp->GetNextElement("lamp")) {
      Named(lamp->Get<std::string>());
    }
  }

  // Looks again, because the user may have dragged, added or deleted one.
  const std::vector<Lamp> &Find(const Scene &scene) {
    for (Lamp &lamp : lamps_) lamp.exists = false;
    for (const Bulb &bulb : scene.Bulbs()) Named(bulb.lamp) = {bulb.lamp, true, bulb.position};
    return lamps_;
  }

  // A shift rather than a position, so that a moving lamp can be dragged too.
  void Shift(Scene &scene, size_t index, double x, double y) const {
    if ((x == 0 && y == 0) || index >= lamps_.size() || !lamps_[index].exists) return;
    scene.ShiftLamp(lamps_[index].name, {x, y, 0});
  }

 private:
  Lamp &Named(const std::string &name) {
    const auto found = std::find_if(lamps_.begin(), lamps_.end(),
                                    [&](const Lamp &lamp) { return lamp.name == name; });
    return found != lamps_.end() ? *found : lamps_.emplace_back(Lamp{name, false, {}});
  }

  std::vector<Lamp> lamps_;
};

}  // namespace esc_seeker

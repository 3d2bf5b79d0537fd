// The world's lamps: every model whose name begins with "lamp".
#pragma once

#include <algorithm>
#include <gazebo/physics/Link.hh>
#include <gazebo/physics/Model.hh>
#include <gazebo/physics/World.hh>
#include <string>
#include <vector>

namespace esc_seeker {

inline bool IsLamp(const std::string &model_name) { return model_name.rfind("lamp", 0) == 0; }

struct Lamp {
  std::string name;
  gazebo::physics::ModelPtr model;  // null once the user has deleted it
  ignition::math::Vector3d bulb;    // where it was last seen
};

// A lamp keeps its place in the list for good, since the scenario's sources go by their order.
class Lamps {
 public:
  explicit Lamps(const sdf::ElementPtr &config) {
    if (!config->HasElement("lamp")) return;
    for (auto lamp = config->GetElement("lamp"); lamp; lamp = lamp->GetNextElement("lamp")) {
      lamps_.push_back({lamp->Get<std::string>(), nullptr, {}});
    }
  }

  // Looks again, because the user may have dragged, added or deleted one.
  const std::vector<Lamp> &Find(const gazebo::physics::World &world) {
    for (Lamp &lamp : lamps_) lamp.model = nullptr;
    for (const auto &model : world.Models()) {
      if (!IsLamp(model->GetName())) continue;
      Lamp &lamp = Named(model->GetName());
      const auto bulb = model->GetLink("bulb");
      lamp.model = model;
      lamp.bulb = bulb ? bulb->WorldPose().Pos() : model->WorldPose().Pos();
    }
    return lamps_;
  }

  // A shift rather than a position, so that a moving lamp can be dragged too.
  void Shift(size_t index, double x, double y) {
    if ((x == 0 && y == 0) || index >= lamps_.size() || !lamps_[index].model) return;
    auto pose = lamps_[index].model->WorldPose();
    pose.Pos() += ignition::math::Vector3d(x, y, 0);
    lamps_[index].model->SetWorldPose(pose);
  }

 private:
  Lamp &Named(const std::string &name) {
    const auto found = std::find_if(lamps_.begin(), lamps_.end(),
                                    [&](const Lamp &lamp) { return lamp.name == name; });
    return found != lamps_.end() ? *found : lamps_.emplace_back(Lamp{name, nullptr, {}});
  }

  std::vector<Lamp> lamps_;
};

}  // namespace esc_seeker

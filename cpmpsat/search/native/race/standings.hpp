// What a race knows about the cubes of one length: which may hold a plan, in which order counting
// would try them, and where the walks have come nearest to a plan.
#pragma once
#include <cmath>
#include <map>
#include <optional>
#include <set>

#include "bounds/cubes.hpp"
#include "core/random.hpp"

namespace search {

class Standings {
 public:
  using Keeps = Cubes::Keeps;

  explicit Standings(const Layout& bay) : bay_(bay), listed_(bay.bad - 1) {}

  // Turns to a shorter length. The scores fade, so that new ones soon outweigh them.
  void aim(int moves) {
    moves_ = moves, next_ = 0;
    scheduled_.clear();
    for (auto& [cube, score] : scores_) score *= kFading;
    while (!list_.empty() && list_.back().second > moves) list_.pop_back();
  }

  // The box holds no plan of this length, nor of any that is shorter.
  void exclude(Cubes::Box box) {
    if (int(box.first.size()) != bay_.width || int(box.second.size()) != bay_.width)
      throw std::invalid_argument("a box needs a range for each stack");
    excluded_.push_back(std::move(box));
  }

  bool excluded(const Keeps& cube) const {
    return std::any_of(excluded_.begin(), excluded_.end(), [&](const Cubes::Box& box) {
      for (int s = 0; s < bay_.width; ++s)
        if (cube[s] < box.first[s] || cube[s] > box.second[s]) return false;
      return true;
    });
  }

  // A walk has been in this cube, with so many containers left out on average.
  void record(const Keeps& cube, float crowd) {
    scores_[cube] += std::exp(-kSteepness * crowd);
    if (scores_.size() < kMostKnown) return;
    const auto all = ranked();
    scores_.clear();
    for (size_t i = 0; i < kMostKnown / 2; ++i) scores_[all[i].second] = -all[i].first;
  }

  // A cube that has done well in another race.
  void suggest(const Keeps& cube) {
    bool valid = int(cube.size()) == bay_.width;
    for (int s = 0; valid && s < bay_.width; ++s) valid = cube[s] >= 0 && cube[s] <= bay_[s].good;
    if (!valid) throw std::invalid_argument("a bad keep");
    record(cube, 0);
  }

  // The open cubes that have done best, the best first.
  std::vector<Keeps> leaders(size_t most, Stop& stop) {
    std::vector<Keeps> best;
    for (auto& [_, cube] : ranked()) {
      if (best.size() == most) break;
      if (open(cube, stop)) best.push_back(cube);
      else scores_.erase(cube);
    }
    return best;
  }

  // The next open cube by promise: moves to spare first, and then slots. After the last it starts
  // again.
  std::optional<Keeps> promising(Stop& stop) {
    while (next_ == list_.size() && listed_ < moves_ && list_.size() < kMostKnown && !stop())
      list_more(stop);
    while (!list_.empty()) {
      if (next_ >= list_.size()) next_ = 0;
      if (!excluded(list_[next_].first)) return list_[next_++].first;
      list_.erase(list_.begin() + next_);
    }
    return std::nullopt;
  }

  // An open cube that differs from this one by a few digs.
  std::optional<Keeps> neighbour(const Keeps& cube, Random& random, Stop& stop) {
    for (int tries = 0; tries < kTries; ++tries) {
      Keeps near = cube;
      for (int change : {1, -1})
        for (int left = kDigs[random.below(std::size(kDigs))], s = 0, t = 0; left && t < kTries;
             ++t) {
          if (t == 0 || random.chance(0.5f)) s = random.below(bay_.width);
          if (near[s] + change >= 0 && near[s] + change <= bay_[s].good) near[s] += change, --left;
        }
      if (near != cube && open(near, stop)) return near;
    }
    return std::nullopt;
  }

 private:
  static constexpr float kSteepness = 1.5f;  // of the score, against the crowd
  static constexpr float kFading = 0.05f;
  static constexpr size_t kMostKnown = 4000;  // cubes, in each table
  static constexpr int64_t kEffort = 3000,
                           kListingEffort = 1000000;  // for one cube, and for a list
  static constexpr int kAmpleSlots = 10;  // to spare for a rank; more make no difference
  static constexpr int kTries = 50;
  static constexpr int kDigs[] = {0, 0, 1, 1, 1, 1, 1, 1, 2, 3};  // undone, and added, at random

  bool open(const Keeps& cube, Stop& stop) {
    if (scheduled_.size() >= kMostKnown) scheduled_.clear();
    auto [known, fresh] = scheduled_.emplace(cube, true);
    if (fresh) known->second = Cubes(bay_, moves_, kEffort, stop).has_schedule(cube);
    return known->second && !excluded(cube);
  }

  // With the scores negated.
  std::vector<std::pair<float, Keeps>> ranked() const {
    std::vector<std::pair<float, Keeps>> all;
    for (auto& [cube, score] : scores_) all.emplace_back(-score, cube);
    std::sort(all.begin(), all.end());
    return all;
  }

  // Adds the cubes whose cheapest schedule takes one move more than those so far.
  void list_more(Stop& stop) {
    const auto cubes = Cubes(bay_, listed_ + 1, kEffort, stop).some(kMostKnown, kListingEffort);
    if (stop.requested()) return;
    std::set<Keeps> known;
    for (auto& [cube, _] : list_) known.insert(cube);
    std::vector<std::pair<float, Keeps>> found;
    for (auto& [cube, _] : cubes)
      if (!known.count(cube)) found.emplace_back(-room(cube), cube);
    std::sort(found.begin(), found.end());
    ++listed_;
    for (auto& [_, cube] : found) list_.emplace_back(cube, listed_);
  }

  float room(const Keeps& cube) const {
    std::vector<int> slots(bay_.ground + 1);  // by rank: those at this level, less those needed
    for (int s = 0; s < bay_.width; ++s) {
      slots[bay_.level(s, cube[s])] += bay_.height - cube[s];
      for (int tier = cube[s]; tier < bay_[s].size; ++tier) --slots[bay_.cells(s)[tier]];
    }
    float sum = 0;
    for (int rank = bay_.ground - 1, spare = slots[bay_.ground]; rank >= 0; --rank)
      sum += std::log1p(float(std::clamp(spare += slots[rank], 0, kAmpleSlots)));
    return sum;
  }

  Layout bay_;
  int moves_ = 0, listed_;                   // the length, and the longest that has been listed
  std::vector<std::pair<Keeps, int>> list_;  // with the length of the cheapest schedule
  size_t next_ = 0;
  std::vector<Cubes::Box> excluded_;
  std::map<Keeps, bool> scheduled_;
  std::map<Keeps, float> scores_;
};

}  // namespace search

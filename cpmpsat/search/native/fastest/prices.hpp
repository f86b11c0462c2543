// The bound by prices of encodings/time.md. Each container that leaves pays a price to the stack
// that takes it, and then each stack chooses alone what it keeps and takes. This is a Lagrangian
// relaxation, and the prices are improved by subgradient steps.
#pragma once
#include <numeric>

#include "core/layout.hpp"
#include "fastest/costs.hpp"

namespace search::fastest {

class Prices {
 public:
  struct Offer {
    Time bound = -kNever;
    Time per_move = 0;
    Row price;    // of each container, stack by stack from the ground up
    Square cost;  // of each stack, by its keep
  };

  Prices(const Layout& bay, const Costs& costs, int least_moves)
      : bay_(bay), costs_(costs), least_moves_(least_moves), reach_(double(costs.typical())) {
    int cube_bits = 2;
    for (int s = 0; s < bay.width; ++s) {
      first_.push_back(int(items_.size()));
      for (int tier = 0; tier < bay[s].size; ++tier) items_.push_back({s, bay.cells(s)[tier]});
      for (int good = bay[s].good; good; good /= 2) ++cube_bits;
      now_.cost.emplace_back(bay[s].good + 1);
    }
    steps_left_ = std::min(kMostSteps, kStepsPerSquaredBit * cube_bits * cube_bits);
    patience_ = steps_left_ / kHalvings + 1;
    point_.assign(items_.size(), double(costs.drop[costs.height / 2] + costs.home));
    point_.push_back(0);
    direction_.assign(point_.size(), 0);
    now_.price.resize(items_.size());
    order_.assign(bay.width, std::vector<int>(items_.size()));
    for (auto& order : order_) std::iota(order.begin(), order.end(), 0);
    step();
  }

  const Offer& best() const { return best_; }
  bool settled() const { return steps_left_ <= 0; }

  void step() {
    --steps_left_;
    evaluate();
    if (now_.bound > best_.bound) best_ = now_;
    if (++steps_ % patience_ == 0) reach_ *= kShrink;
    double norm = 0;
    for (size_t i = 0; i < point_.size(); ++i) {
      direction_[i] = kMomentum * direction_[i] + slope_[i];
      norm += direction_[i] * direction_[i];
    }
    if (norm < 1e-9) return;
    const double length = (double(best_.bound - now_.bound) * kRecovery + reach_) / norm;
    for (size_t i = 0; i < point_.size(); ++i)
      point_[i] = std::clamp(point_[i] + length * direction_[i], -kMostPrice, kMostPrice);
    point_.back() = std::clamp(point_.back(), 0.0, double(costs_.repeat));
  }

 private:
  // A bay with few cubes needs no good prices. One with 2^40 gets under a second of steps.
  static constexpr int kStepsPerSquaredBit = 6, kMostSteps = 10000;
  // Each step aims `reach_` above the best bound, which shrinks so often, and by so much.
  static constexpr int kHalvings = 24;
  static constexpr double kShrink = 0.75;
  // These two gave the highest bounds on the first bays of the BF classes.
  static constexpr double kMomentum = 0.7, kRecovery = 1.0;
  static constexpr double kMostPrice = 1e9;  // so that a price fits four bytes

  struct Item {
    int stack, rank;
  };

  Time value(int item, int t) const {
    return costs_.distance[items_[item].stack][t] - now_.price[item];
  }

  // The order changes little from step to step, so insertion is quick.
  void sort_for(int t) {
    values_.resize(items_.size());
    std::vector<int>& order = order_[t];
    for (size_t i = 0; i < order.size(); ++i) {
      const int item = order[i];
      const Time own = value(item, t);
      size_t at = i;
      for (; at > 0 && values_[at - 1] > own; --at)
        values_[at] = values_[at - 1], order[at] = order[at - 1];
      values_[at] = own, order[at] = item;
    }
  }

  // The least cost of what stack t takes above `keep`, and how many containers that is.
  std::pair<Time, int> cheapest_intake(int t, int keep) const {
    std::pair<Time, int> best{0, 0};
    Time sum = 0;
    const int level = bay_.level(t, keep);
    for (int i = 0, tier = keep; i < int(items_.size()) && tier < bay_.height; ++i) {
      if (items_[order_[t][i]].rank > level) continue;
      sum += values_[i] + costs_.drop[tier++];
      best = std::min(best, {sum, tier - keep});
    }
    return best;
  }

  void evaluate() {
    for (size_t i = 0; i < items_.size(); ++i) now_.price[i] = Time(point_[i]);
    now_.per_move = Time(point_.back());
    now_.bound = now_.per_move * least_moves_ - costs_.lead;
    slope_.assign(point_.size(), 0);
    slope_.back() = least_moves_;
    for (int t = 0; t < bay_.width; ++t) {
      sort_for(t);
      Time leaving = 0, least = kNever;
      int kept = 0, taken = 0;
      for (int keep = bay_[t].size; keep >= 0; --keep) {
        if (keep < bay_[t].size)
          leaving +=
              costs_.pick[keep] + costs_.travel - now_.per_move + now_.price[first_[t] + keep];
        if (keep > bay_[t].good) continue;
        const auto [intake, count] = cheapest_intake(t, keep);
        now_.cost[t][keep] = leaving + intake;
        if (leaving + intake < least) least = leaving + intake, kept = keep, taken = count;
      }
      now_.bound += least;
      for (int tier = kept; tier < bay_[t].size; ++tier) ++slope_[first_[t] + tier];
      slope_.back() -= bay_[t].size - kept;
      for (auto item = order_[t].begin(); taken; ++item)
        if (items_[*item].rank <= bay_.level(t, kept)) --slope_[*item], --taken;
    }
    if (now_.per_move == (slope_.back() < 0 ? 0 : costs_.repeat)) slope_.back() = 0;
  }

  const Layout& bay_;
  const Costs& costs_;
  int least_moves_;
  double reach_;
  int steps_ = 0, steps_left_, patience_;
  std::vector<Item> items_;
  std::vector<int> first_;                 // item of each stack
  std::vector<std::vector<int>> order_;    // for each stack, the items by rising value
  Row values_;                             // in the order of the stack that was sorted last
  std::vector<double> point_, direction_;  // the prices, and then the price of a move
  std::vector<int> slope_;
  Offer now_, best_;
};

}  // namespace search::fastest

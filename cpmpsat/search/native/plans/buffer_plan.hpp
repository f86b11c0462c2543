// Looks for a plan of a given length by winning the buffer game, in short randomised attempts,
// and then finding real stacks for the parked containers. On wide bays that nearly always works.
// Where it fails, one container is parked for real, and a new game is played from there.
#pragma once
#include <memory>

#include "bounds/buffer.hpp"
#include "plans/parking.hpp"

namespace search {

class BufferPlanner : BufferGame {
 public:
  struct Result {
    std::optional<Plan> plan;
    bool lost = false;  // no plan of that length exists
    int wins = 0;       // of the game, whether or not they led to a plan
  };

  BufferPlanner(const Layout& bay, uint64_t seed, size_t memory, Stop& stop)
      : BufferGame(bay, kEffort, memory / 48, stop), random_(mix(seed)) {}

  Result run(int moves, bool nested = false) {
    int wins = 0;
    for (int64_t attempt = 1; !plan_ && !exhausted(); ++attempt) {
      if (nested && (wins > 0 || attempt > kNestedAttempts)) break;
      positions_ = (attempt & -attempt) * std::max(kPositions, 2 * moves);
      win_.reset();
      if (!play(moves)) return {std::nullopt, true, 0};
      if (!win_) continue;
      ++wins;
      plan_ = win_->plan();
      if (!plan_) park_and_play_on(moves);
    }
    return {plan_, false, wins};
  }

 private:
  static constexpr int kEffort = 300;     // of the digging bound
  static constexpr int kPositions = 300;  // of the shortest attempts
  static constexpr int kNestedAttempts = 15;
  static constexpr size_t kNestedMemory = 1 << 22;
  static constexpr float kParking = 100, kNoise = 2, kDigChance = 0.25f;

  float uniform() { return float(mix(++random_) >> 40) / float(1 << 24); }

  bool enter(int) override { return --positions_ >= 0; }
  bool digs_first() override { return uniform() < kDigChance; }

  // Park little, and shut few waiting containers out of few slots.
  void rank(std::vector<Step>& steps) override {
    upto_.assign(bay_->ground + 1, 0);
    for (int s = 0; s < bay_->width; ++s)
      for (int tier = supply_.keep[s]; tier < size_[s]; ++tier) ++upto_[bay_->cells(s)[tier]];
    for (int rank : buffer_) ++upto_[rank];
    for (int rank = 1; rank <= bay_->ground; ++rank) upto_[rank] += upto_[rank - 1];
    for (Step& step : steps) {
      step.order = step.parked * kParking * (1 + uniform());
      if (step.to == kNone) continue;
      const int waste = (upto_[top_[step.to]] - upto_[rank_of(step)]) * (free_[step.to] - 1);
      step.order += (waste + 0.5f) * (1 + kNoise * uniform());
    }
  }

  void finish() override {
    // What is still in the buffer goes last, largest first. The supply has room for it.
    for (auto rank = buffer_.rbegin(); rank != buffer_.rend(); ++rank) {
      int best = kNone;
      for (int t = 0; t < bay_->width; ++t)
        if (takes(t, *rank) && (best == kNone || top_[t] < top_[best])) best = t;
      if (best == kNone) return;
      --free_[best];
      deliveries_.push_back({kNone, *rank, best});
    }
    // The parked containers are those that left and were not delivered directly.
    std::vector<std::vector<int>> parked(bay_->ground);
    std::vector<char> direct(size_t(bay_->width) * bay_->height);
    for (const Delivery& delivery : deliveries_)
      if (delivery.slot != kNone) direct[delivery.slot] = true;
    for (int s = 0; s < bay_->width; ++s)
      for (int tier = supply_.keep[s]; tier < (*bay_)[s].size; ++tier)
        if (!direct[s * bay_->height + tier])
          parked[bay_->cells(s)[tier]].push_back(s * bay_->height + tier);
    win_.emplace(*bay_, supply_.keep);
    for (auto [slot, rank, to] : deliveries_) {
      win_->send(slot == kNone ? parked[rank].back() : slot, to, slot == kNone);
      if (slot == kNone) parked[rank].pop_back();
    }
  }

  // Follows the win up to its first park, and makes that for real, on the first stack
  // that leaves a new game that can be won.
  void park_and_play_on(int moves) {
    auto [prefix, sources] = win_->opening();
    if (sources.empty()) return;
    Layout bay = *bay_;
    for (Move move : prefix) bay.move(move);
    const int from = sources[mix(++random_) % sources.size()],
              first = int(mix(++random_) % bay.width);
    for (int i = 0; i < bay.width && !exhausted(); ++i) {
      const Move park(from, (first + i) % bay.width);
      if (park.to == from || bay.room(park.to) == 0) continue;
      bay.move(park);
      const Result rest = std::make_unique<BufferPlanner>(bay, ++random_, kNestedMemory, *stop_)
                              ->run(moves - int(prefix.size()) - 1, true);
      bay.undo(park);
      if (rest.plan) {
        prefix.push_back(park);
        prefix.insert(prefix.end(), rest.plan->begin(), rest.plan->end());
        plan_ = prefix;
      }
      if (rest.wins > 0) return;
    }
  }

  uint64_t random_;
  int64_t positions_ = 0;
  std::optional<Parking> win_;
  std::vector<int> upto_;  // containers still to settle, of at most each rank
  std::optional<Plan> plan_;
};

}  // namespace search

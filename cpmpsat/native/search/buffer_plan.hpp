// Looks for a plan of a given length by winning the buffer game, in short randomised attempts,
// and then finding real stacks for the parked containers. On wide bays that nearly always works.
#pragma once
#include "buffer.hpp"
#include "parking.hpp"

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

  Result run(int moves) {
    for (int64_t attempt = 1; !plan_ && !exhausted(); ++attempt) {
      positions_ = (attempt & -attempt) * std::max(kPositions, 2 * moves);
      if (!play(moves)) return {std::nullopt, true, 0};
    }
    return {plan_, false, wins_};
  }

 private:
  static constexpr int kEffort = 300;     // of the digging bound
  static constexpr int kPositions = 300;  // of the shortest attempts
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
    ++wins_;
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
        if (!direct[s * bay_->height + tier]) parked[bay_->cells(s)[tier]].push_back(s * bay_->height + tier);
    Parking parking(*bay_, supply_.keep);
    for (auto [slot, rank, to] : deliveries_) {
      parking.send(slot == kNone ? parked[rank].back() : slot, to, slot == kNone);
      if (slot == kNone) parked[rank].pop_back();
    }
    plan_ = parking.plan();
  }

  uint64_t random_;
  int64_t positions_ = 0;
  int wins_ = 0;
  std::vector<int> upto_;  // containers still to settle, of at most each rank
  std::optional<Plan> plan_;
};

}  // namespace search

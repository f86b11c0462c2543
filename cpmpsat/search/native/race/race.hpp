// A race of walks (rebuild.hpp) for a plan that is one move shorter than the best.
//
// The champion goes on from the best plan. Once it has stalled, it shares the steps with walks that
// start from nothing, each in a cube. Those go through successive halving (Jamieson and Talwalkar):
// the best third of a rung goes on with three times as many steps. On the upper rungs they may
// leave their cubes, and one that ends nearer to a plan than the champion takes its place.
#pragma once
#include <memory>
#include <utility>

#include "race/rebuild.hpp"
#include "race/standings.hpp"

namespace search {

class Race {
 public:
  Race(const Layout& bay, uint64_t seed) : standings(bay), bay_(bay), random_(seed) {}

  const Layout& bay() const { return bay_; }

  // A valid plan, which is taken if it is shorter than the best.
  void offer(const Plan& plan) {
    if (best_ && plan.size() >= best_->size()) return;
    champion_ = {std::make_unique<Rebuild>(bay_, plan, random_.bits())};
    improve(plan);
  }

  // A plan that is shorter than the best, if about so many steps find one.
  std::optional<Plan> run(int64_t steps, Stop& stop) {
    if (!best_ || int(best_->size()) <= bay_.bad) return std::nullopt;
    for (; steps > 0 && !stop(); steps -= kSlice) {
      Walk& walk = heats_are_due() && (runner_.search || next_runner(stop)) ? runner_ : champion_;
      auto plan = walk.search->run(int(best_->size()) - 1, kSlice, stop);
      if (plan) {
        if (&walk == &runner_) champion_ = std::move(runner_);
        champion_.search->release(), champion_.steps = 0;
        improve(*plan);
        return plan;
      }
      standings.record(walk.search->cube(), walk.search->crowd());
      walk.steps += kSlice, ++slices_;
      // A running mean, in which the later steps count most.
      const float memory = std::min<float>(walk.steps, steps_of(kRungs - 2)) / (3 * kSlice);
      walk.crowd += (walk.search->crowd() - walk.crowd) / std::max(1.f, memory);
      if (&walk == &runner_) after_runner(stop);
      else after_champion(stop);
    }
    return std::nullopt;
  }

  Standings standings;

 private:
  static constexpr int kSlice = 200;  // steps between looks at a walk
  static constexpr int kRungs = 5, kFirstSteps = 600, kFactor = 3;
  static constexpr int kFreeRung = 2;    // from which a walk may leave its cube
  static constexpr size_t kWaiting = 8;  // walks on a rung, at most
  // Steps of the champion: before the heats begin, between looks at its cube, and before it starts
  // from the best plan again.
  static constexpr int kHeadStart = 20000, kStint = 20000, kRestart = 400000;
  // The part of the steps that the heats get: usually, and where they end far behind the champion.
  static constexpr float kHeats = 0.7f, kHopelessHeats = 0.1f, kFarBehind = 3;
  // Chances that a walk starts in the next cube by promise; and if not, beside a leader.
  static constexpr float kUnseen = 0.5f, kBeside = 0.4f;
  static constexpr int kLeaders = 12;

  struct Walk {
    std::unique_ptr<Rebuild> search;
    int rung = 0, steps = 0;  // on this rung
    float crowd = 0;
  };
  struct Rung {
    std::vector<Walk> waiting;  // the best first
    int finished = 0, promoted = 0;
    float best = INFINITY;
  };

  static int steps_of(int rung) { return rung ? kFactor * steps_of(rung - 1) : kFirstSteps; }

  void improve(const Plan& plan) {
    best_ = plan, runner_ = {}, slices_ = heat_slices_ = 0;
    for (Rung& rung : rungs_) rung = {};
    standings.aim(int(plan.size()) - 1);
  }

  bool heats_are_due() const {
    const Rung& free = rungs_[kFreeRung];
    const bool hopeless = free.finished && free.best > champion_.crowd + kFarBehind;
    return heat_slices_ < (hopeless ? kHopelessHeats : kHeats) * (slices_ - kHeadStart / kSlice);
  }

  // The highest promotion that is due, or else a new walk. False if no cube is left for one.
  bool next_runner(Stop& stop) {
    for (int k = kRungs - 2; k >= 0; --k) {
      Rung& rung = rungs_[k];
      if (rung.waiting.empty() || rung.finished < kFactor * (rung.promoted + 1)) continue;
      runner_ = {std::move(rung.waiting.front().search), k + 1};
      rung.waiting.erase(rung.waiting.begin()), ++rung.promoted;
      if (k + 1 >= kFreeRung) runner_.search->release();
      return true;
    }
    const auto cube = next_cube(stop);
    if (!cube) return heat_slices_ += kStint / kSlice, false;
    runner_ = {std::make_unique<Rebuild>(bay_, Plan(), random_.bits())};
    runner_.search->confine(*cube);
    return true;
  }

  std::optional<Standings::Keeps> next_cube(Stop& stop) {
    if (random_.chance(kUnseen)) return standings.promising(stop);
    const float draw = random_.uniform();
    const auto leaders = standings.leaders(1 + size_t(draw * draw * kLeaders), stop);
    if (leaders.empty()) return standings.promising(stop);
    if (!random_.chance(kBeside)) return leaders.back();
    return standings.neighbour(leaders.back(), random_, stop).value_or(leaders.back());
  }

  void after_runner(Stop& stop) {
    ++heat_slices_;
    if (runner_.steps < steps_of(runner_.rung)) return;
    Walk walk = std::exchange(runner_, {});
    Rung& rung = rungs_[walk.rung];
    ++rung.finished, rung.best = std::min(rung.best, walk.crowd);
    if (!evade(walk, stop)) return;
    if (walk.rung == kRungs - 1) {
      if (walk.crowd < champion_.crowd) champion_ = std::move(walk);
      return;
    }
    const auto worse = [&](const Walk& other) { return other.crowd > walk.crowd; };
    const auto place = std::find_if(rung.waiting.begin(), rung.waiting.end(), worse);
    rung.waiting.insert(place, std::move(walk));
    if (rung.waiting.size() > kWaiting) rung.waiting.pop_back();
  }

  void after_champion(Stop& stop) {
    if (champion_.steps >= kRestart)
      champion_ = {std::make_unique<Rebuild>(bay_, *best_, random_.bits())};
    else if (champion_.steps % kStint == 0) evade(champion_, stop);
  }

  // Takes a walk out of a cube that is known to hold no plan. False if it finds no way out.
  bool evade(Walk& walk, Stop& stop) {
    Rebuild& search = *walk.search;
    if (!standings.excluded(search.cube())) return true;
    const auto near = standings.neighbour(search.cube(), random_, stop);
    if (!near) return false;
    const bool confined = search.confined();
    search.confine(*near);
    if (!confined) search.release();
    return true;
  }

  Layout bay_;
  Random random_;
  std::optional<Plan> best_;
  Walk champion_, runner_;
  Rung rungs_[kRungs];
  int64_t slices_ = 0, heat_slices_ = 0;  // since the last gain
};

}  // namespace search

// Iterated local search for crane time. In a tight bay, annealing keeps the outline of the plan
// that it starts from. So a kick has a walk (race/rebuild.hpp) look for a shorter plan for a while,
// or sends it to another cube, and then gives it its moves back. Its plan is then annealed briefly.
#pragma once
#include "annealing/annealing.hpp"
#include "race/rebuild.hpp"

namespace search::annealing {

class Kicks {
 public:
  Kicks(const Layout& bay, Times times, uint64_t seed)
      : bay_(bay), times_(std::move(times)), annealing_(bay_, times_, seed), random_(~seed) {}
  Kicks(const Kicks&) = delete;

  const Layout& bay() const { return bay_; }
  std::optional<Plan> best() const { return best_ ? std::optional(best_->moves) : std::nullopt; }

  // A valid plan. The search goes on from there, unless that stays far slower than the best.
  void offer(const Plan& plan, Stop& stop) { adopt(annealing_.run(plan, kFirst, kHeat, stop)); }

  void run(int64_t kicks, Stop& stop) {
    for (; kicks > 0 && best_ && !best_->moves.empty() && !stop(); --kicks) {
      const bool too_long = current_.moves.size() > kLongestKicked;
      if (too_long || ++kicks_ % kKicksBetween == 0)
        adopt(annealing_.run(best_->moves, kLong, kHeat, stop));
      else if (const auto kicked = kick(stop)) judge(*kicked, stop);
    }
  }

 private:
  // These are in mean moves: the first temperature, how much slower than the current plan a kicked
  // one may be, and how much slower than the best. A drift of less than a move finds less, since
  // the way to a faster plan often leads through a longer one.
  static constexpr float kHeat = 0.025f, kTolerance = 1, kDrift = 2;
  // Steps of annealing for each move: of a plan that is offered, of a kicked one at a glance and if
  // it is promising, and of the best plan now and then, which is what wide bays gain most from.
  static constexpr int kFirst = 40, kGlance = 2, kPromising = 8, kLong = 300;
  static constexpr int kKicksBetween = 100;
  static constexpr size_t kLongestKicked = 2000;  // moves, beyond which a walk is too slow
  static constexpr float kOtherCube = 0.25f;      // the chance of that kind of kick
  // Steps of a walk: the fewest on a shorter plan, which are doubled up to so many times; and those
  // in which it must find a plan of the old length, or else of one move more.
  static constexpr int kAstray = 10, kDoublings = 8, kMending = 2000, kMendingLonger = 1000;

  std::optional<Plan> kick(Stop& stop) {
    Rebuild walk(bay_, current_.moves, random_.bits());
    const int length = int(current_.moves.size());
    if (random_.chance(kOtherCube)) {
      auto keeps = walk.cube();
      for (int changes = 1 + random_.below(2); changes--;) {
        const int s = random_.below(bay_.width);
        keeps[s] = random_.below(bay_[s].good + 1);
      }
      walk.confine(keeps);
    } else {
      const int fewer = std::max(bay_.bad, length - 1 - random_.below(2));
      if (auto plan = walk.run(fewer, kAstray << random_.below(kDoublings), stop)) return plan;
    }
    if (auto plan = walk.run(length, kMending, stop)) return plan;
    walk.release();
    return walk.run(length + 1, kMendingLonger, stop);
  }

  void judge(const Plan& plan, Stop& stop) {
    const int64_t bar = current_.time + int64_t(kTolerance * current_.mean() * random_.uniform());
    const Timed glanced = annealing_.run(plan, kGlance, kHeat / 2, stop);
    if (glanced.time <= bar) adopt(annealing_.run(glanced.moves, kPromising, kHeat, stop));
  }

  void adopt(Timed found) {
    if (!best_ || found.time < best_->time) best_ = found;
    if (float(found.time - best_->time) <= kDrift * best_->mean()) current_ = std::move(found);
  }

  Layout bay_;
  Times times_;
  Annealing annealing_;
  Random random_;
  std::optional<Timed> best_;
  Timed current_;
  int64_t kicks_ = 0;
};

}  // namespace search::annealing

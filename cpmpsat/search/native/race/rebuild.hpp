// Looks for a plan within a budget of moves by ruin and recreation. It keeps a valid plan for most
// of the containers, and a pool of those that are left out. A step takes a few related ones out
// too and puts back what it can, or else it forces one in and follows the chain of those that have
// to make way. A container weighs more the longer it has been in the pool, and a step stands if the
// pool got no heavier (after Christiaens and Vanden Berghe's method for vehicle routing).
#pragma once
#include <optional>

#include "core/stop.hpp"
#include "race/rivals.hpp"
#include "race/routes.hpp"
#include "race/ruin.hpp"

namespace search {

class Rebuild {
 public:
  using Keeps = std::vector<int>;
  using Hints = std::vector<std::pair<int, int>>;

  // Goes on from a valid plan, and may change which containers stay. Without a plan, it has to be
  // given a cube first.
  Rebuild(const Layout& bay, const Plan& plan, uint64_t seed)
      : plan_(bay, plan),
        saved_(plan_.now),
        random_(seed),
        order_(plan_.count()),
        weight_(plan_.count(), kBase) {}

  // Starts in a cube, and stays in it. The containers that move are first tried in the order of
  // `hints`, each on the stack that comes with it; ~stack lets it move twice or more.
  Rebuild(const Layout& bay, const Hints& hints, int moves, uint64_t seed)
      : Rebuild(bay, {}, seed) {
    confine(keeps_without(hints));
    growth_ = kGrowthFromHints, pool_.clear();
    int spare = std::min(moves, Timeline::kMostHops) - int(hints.size());
    for (auto [c, stack] : hints) {
      const bool parked = stack < 0;
      if (plan_.put_back(c, parked ? 1 + spare : 1, false, random_, parked ? ~stack : stack))
        spare -= extra(c);
      else pool_.push_back(c);
    }
  }

  // Goes to the cube with these keeps, and stays in it. What is in the way goes to the pool.
  void confine(const Keeps& keeps) {
    for (int s = 0; s < plan_.width; ++s) {
      const int top = plan_.first[s] + keeps[s];
      while (plan_.above_kept(s) > top) drop(plan_.above_kept(s) - 1);
      if (plan_.above_kept(s) < top) restore(s, top);
    }
    confined_ = true;
  }

  // Lets it change which containers stay.
  void release() { confined_ = false; }

  // A plan of at most `moves` moves, if so many steps find one.
  std::optional<Plan> run(int moves, int64_t steps, Stop& stop) {
    crowd_ = float(plan_.count());
    if (!meet_budget(std::min(moves, Timeline::kMostHops))) return std::nullopt;
    crowd_ = 0;
    for (int64_t done = 0; !pool_.empty(); ++done) {
      if (done >= steps || (done % kPeriod == kPeriod - 1 && stop())) return std::nullopt;
      step();
      for (int c : pool_) weight_[c] += growth_;
      crowd_ += (float(pool_.size()) - crowd_) / float(done + 1);
      if (++age_ % kPeriod == 0)
        for (float& weight : weight_) weight -= (weight - kBase) * kDecay;
    }
    return plan_.moves();
  }

  // The mean size of the pool during the last run: how far it is from a plan.
  float crowd() const { return crowd_; }
  bool confined() const { return confined_; }

  Keeps cube() const {
    Keeps keeps;
    for (const auto& pile : plan_.now.piles) keeps.push_back(pile.kept);
    return keeps;
  }

 private:
  // A container's weight is its base, and grows with each step that it spends in the pool. Slower
  // growth holds on to a start that a SAT solver has given.
  static constexpr float kBase = 100, kGrowth = 4, kGrowthFromHints = 1, kDecay = 0.03f;
  static constexpr int kPeriod = 50;      // steps between decays
  static constexpr float kTolerance = 3;  // by which the pool may get heavier
  // Chains of displacements use only single moves. So their chance falls from kForce to nothing as
  // the extra moves rise to this part of the containers.
  static constexpr float kForce = 0.45f, kManyExtra = 0.25f;
  static constexpr int kLongestChain = 5;
  static constexpr float kPinned = 1000;  // added to the weight of one that was just forced in
  // Chances in a ruin: that the seed goes back first, that another of the pool is tried too, and
  // that no container may move more than twice.
  static constexpr float kSeedFirst = 0.9f, kRetry = 0.2f, kTwoMoves = 0.7f;

  // The moves of c that the budget does not pay for, and those that it does.
  int free_moves(int c) const { return confined_ ? !plan_.stays(c) : !plan_.containers[c].good; }
  int extra(int c) const { return plan_.out(c) ? 0 : plan_.moves(c) - free_moves(c); }

  void take_out(int c) { spare_ += extra(c), plan_.take_out(c); }

  void drop(int c) {
    if (!plan_.out(c)) take_out(c), pool_.push_back(c);
  }

  // Makes the containers of stack s stay, up to `top`.
  void restore(int s, int top) {
    const Timeline& line = plan_.now.line;
    waiting_.clear();
    for (auto e = line.last(s); e != line.start(s); e = line[e].earlier)
      if (line.is_arrival(e)) waiting_.push_back(line.container(e));
    for (int c : waiting_) drop(c);
    for (int c = plan_.above_kept(s); c < top; ++c) {
      drop(c);
      pool_.erase(std::find(pool_.begin(), pool_.end(), c));
      plan_.settle(c, s, 0);
    }
  }

  Keeps keeps_without(const Hints& hints) const {
    std::vector<char> moves(plan_.count());
    for (auto [c, stack] : hints)
      if (c < 0 || c >= plan_.count() || moves[c]++ || std::max(stack, ~stack) >= plan_.width)
        throw std::invalid_argument("a hint is out of range, or given twice");
    Keeps keeps(plan_.width);
    for (int c = 0; c < plan_.count(); ++c) {
      const auto& container = plan_.containers[c];
      if (!moves[c] && (!container.good || container.tier != keeps[container.home]++))
        throw std::invalid_argument("a container without a hint cannot stay");
    }
    return keeps;
  }

  // Takes costly containers out, until the rest is within the budget. False if nothing can be.
  bool meet_budget(int moves) {
    budget_ = moves;
    for (int c = 0; c < plan_.count(); ++c) budget_ -= free_moves(c);
    if (budget_ < 0) return false;
    spare_ = budget_;
    for (int c = 0; c < plan_.count(); ++c) spare_ -= std::max(0, extra(c));
    while (spare_ < 0)
      if (const int c = random_.below(plan_.count()); extra(c) > 0) drop(c);
    return true;
  }

  void step() {
    const int seed = pool_[random_.below(int(pool_.size()))], spare = spare_;
    const bool force =
        random_.chance(kForce * (1 - (budget_ - spare) / (kManyExtra * plan_.count())));
    saved_ = plan_.now;
    waiting_.clear(), left_out_.clear();
    const int uprooted = force ? -1 : Ruin(plan_, seed, !confined_, random_, waiting_).uprooted;
    for (int c : waiting_) take_out(c);
    float allowance = kTolerance;
    for (int c : pool_) {
      const bool tried = c == seed || (!force && random_.chance(kRetry));
      (tried ? waiting_ : left_out_).push_back(c);
      if (tried) allowance += weight_[c];
    }
    if (!force) shuffle(seed);
    if (recreate(allowance, force ? 1 + random_.below(kLongestChain) : 0, uprooted))
      pool_.swap(left_out_);
    else std::swap(plan_.now, saved_), spare_ = spare;
  }

  // The heavy tend to go first.
  void shuffle(int seed) {
    for (int c : waiting_) order_[c] = random_.uniform() * (weight_[c] - kBase + 1);
    if (random_.chance(kSeedFirst)) order_[seed] = INFINITY;
    std::sort(waiting_.begin(), waiting_.end(),
              [&](int c, int d) { return order_[c] > order_[d]; });
  }

  // Puts back those that wait, and forces up to `chain` of them in. False as soon as those that are
  // left out weigh more than the allowance.
  bool recreate(float allowance, int chain, int uprooted) {
    const int most = random_.chance(kTwoMoves) ? 2 : Timeline::kMostHops;
    pinned_.clear();
    for (size_t i = 0; i < waiting_.size() && allowance >= 0; ++i) {
      const int c = waiting_[i];
      const bool may_stay = !free_moves(c) && c != uprooted && c == plan_.above_kept(plan_.home(c));
      if (plan_.put_back(c, std::min(most, spare_ + free_moves(c)), may_stay, random_)) {
        spare_ -= extra(c);
      } else if (chain-- > 0 && force_in(c, may_stay)) {
        spare_ -= extra(c), weight_[c] += kPinned, pinned_.push_back(c);
      } else {
        left_out_.push_back(c), allowance -= weight_[c];
      }
    }
    for (int c : pinned_) weight_[c] -= kPinned;
    return allowance >= 0;
  }

  // Those that make way for c join the waiting.
  bool force_in(int c, bool may_stay) {
    if (spare_ + free_moves(c) == 0) {
      const int costly = light_and_costly();
      if (costly < 0) return false;
      take_out(costly), waiting_.push_back(costly);
      return plan_.put_back(c, spare_, may_stay, random_);
    }
    const size_t known = waiting_.size();
    const int to = rivals_.find(plan_, c, weight_, random_, waiting_);
    for (size_t i = known; i < waiting_.size(); ++i) take_out(waiting_[i]);
    return to >= 0 && plan_.put_back(c, 1, false, random_, to);
  }

  int light_and_costly() {
    float least = INFINITY;
    int found = -1;
    for (int c = 0; c < plan_.count(); ++c)
      if (extra(c) > 0)
        if (const float w = weight_[c] * (1 + random_.uniform()); w < least) least = w, found = c;
    return found;
  }

  Routes plan_;
  PartialPlan::State saved_;
  Rivals rivals_;
  Random random_;
  bool confined_ = false;
  int budget_ = 0, spare_ = 0;  // extra moves in all, and those not yet spent
  int64_t age_ = 0;
  float growth_ = kGrowth, crowd_ = 0;
  std::vector<int> pool_, waiting_, left_out_, pinned_;
  std::vector<float> order_, weight_;
};

}  // namespace search

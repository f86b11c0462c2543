// Looks for a plan within a budget of moves by ruin and recreation. It keeps a valid plan for most
// of the containers, and a pool of those that are left out. A step takes a few related ones out
// too, and puts back what it can. A container weighs more the longer it has been in the pool, and a
// step stands if the pool got no heavier (after Christiaens and Vanden Berghe's method for vehicle
// routing).
#pragma once
#include <cmath>
#include <optional>

#include "routes.hpp"
#include "stop.hpp"

namespace search {

class Rebuild {
 public:
  // Goes on from a valid plan, and may change which containers stay.
  Rebuild(const Layout& bay, const Plan& plan, uint64_t seed)
      : routes_(bay, plan), random_(seed), bad_(bay.bad), ground_(bay.ground) {
    const int n = routes_.count();
    taken_.resize(n), uprooted_.resize(n), order_.resize(n), weight_.assign(n, 1);
  }

  // Starts afresh in a cube, and stays in it. The containers that move are first tried in the
  // order of `hints`, each on the stack that comes with it; ~stack lets it move twice or more.
  void enter(const std::vector<std::pair<int, int>>& hints, int moves) {
    for (auto [c, stack] : hints) {
      if (c < 0 || c >= routes_.count() || uprooted_[c])
        throw std::invalid_argument("a hint is out of range, or given twice");
      group_.push_back(c), uprooted_[c] = true;
    }
    routes_.take_out(group_);
    group_.clear();
    fixed_cube_ = true, base_ = kBaseInCube, bad_ = int(hints.size());
    for (auto [c, stack] : hints) {
      const bool parked = stack < 0;
      const int limit = parked ? 1 + moves - bad_ - extra_ : 1;
      if (routes_.put_back(c, limit, false, random_, parked ? ~stack : stack)) extra_ += extra(c);
      else pool_.push_back(c);
    }
  }

  // A plan of at most `moves` moves, if so many steps find one.
  std::optional<Plan> run(int moves, int64_t steps, Stop& stop) {
    budget_ = moves - bad_;
    if (budget_ < 0) return std::nullopt;
    shed();
    crowd_ = 0;
    for (int64_t step = 1; !pool_.empty(); ++step) {
      if (step > steps || (step % 64 == 0 && stop())) return std::nullopt;
      recreate(ruin());
      for (int c : pool_) ++weight_[c];
      crowd_ += float(pool_.size()) / float(steps);
      if (++age_ % kPeriod == 0)
        for (float& weight : weight_) weight -= (weight - 1) * kDecay;
    }
    return routes_.plan();
  }

  // The mean size of the pool during the last run: how far it is from a plan.
  float crowd() const { return crowd_; }

 private:
  static constexpr int kGroup = 4, kString = 4;  // a group's mean size; the longest string
  // A container's weight is its base, plus the steps that it has lately spent in the pool. The
  // higher base holds on to a start that a SAT solver has given.
  static constexpr float kBase = 30, kBaseInCube = 100, kDecay = 0.1f, kTemperature = 5;
  static constexpr int kPeriod = 100;  // steps between decays
  // Chances: of a group's centre, and of the ways to extend it; and of the ways to order it.
  static constexpr float kNearSeed = 0.5f, kDig = 0.1f, kCostly = 0.03f, kSimilar = 0.5f;
  static constexpr float kByRank = 0.35f, kSeedFirst = 0.25f;

  bool must_move(int c) const { return uprooted_[c] || !routes_.containers[c].good; }
  int free_moves(int c) const { return fixed_cube_ || !routes_.containers[c].good; }
  // The moves of c that the budget pays for.
  int extra(int c) const { return routes_.out(c) ? 0 : routes_.now.moves[c] - free_moves(c); }

  // Takes costly containers out, until the rest is within the budget.
  void shed() {
    extra_ = 0;
    for (int c = 0; c < routes_.count(); ++c) extra_ += std::max(0, extra(c));
    while (extra_ > budget_) {
      const int c = random_.below(routes_.count());
      if (extra(c) <= 0) continue;
      extra_ -= extra(c);
      routes_.take_out({c});
      pool_.push_back(c);
    }
  }

  void take(int c) {
    if (!taken_[c] && routes_.now.moves[c]) taken_[c] = true, group_.push_back(c);
  }

  // Takes neighbours in the final stack s, around the place for this rank.
  void take_string(int s, int rank, int length) {
    const uint16_t* pile = routes_.pile(s);
    const int size = routes_.now.size[s];
    int kept = 0;
    while (kept < size && !routes_.now.moves[pile[kept]]) ++kept;
    if (kept && routes_.rank(pile[kept - 1]) < rank) return;
    int place = kept;
    while (place < size && routes_.rank(pile[place]) > rank) ++place;
    length = std::min(length, size - kept);
    const int start = std::clamp(place - random_.below(length + 1), kept, size - length);
    for (int i = 0; i < length; ++i) take(pile[start + i]);
  }

  // Clears a stack of its arrivals, so that it can keep more or fewer of its own.
  void reopen(int s) {
    take_string(s, 0, routes_.height);
    int top = routes_.first[s];
    while (top < routes_.first[s + 1] && routes_.stays(top)) ++top;
    for (int c = top; c < routes_.first[s + 1] && routes_.containers[c].good; ++c) take(c);
    if (top > routes_.first[s] && random_.chance(0.5f))
      taken_[top - 1] = uprooted_[top - 1] = true, group_.push_back(top - 1);
  }

  // Chooses the group, and returns the container of the pool that it is meant to let in.
  int ruin() {
    for (int c : group_) taken_[c] = false, uprooted_[c] = fixed_cube_;
    group_.clear();
    const auto& hops = routes_.now.hops;
    const int seed = pool_[random_.below(int(pool_.size()))];
    const int centre = hops.empty() || random_.chance(kNearSeed)
                           ? seed
                           : hops[random_.below(routes_.length())].container;
    take(centre);
    if (!fixed_cube_ && random_.chance(kDig))
      reopen(routes_.containers[centre].good ? routes_.containers[centre].home
                                             : random_.below(routes_.width));
    const size_t wanted = 1 + random_.below(2 * kGroup - 1);
    for (int tries = 0; group_.size() < wanted && tries < 40; ++tries) {
      const int c = group_.empty() || random_.below(3) == 0
                        ? centre
                        : group_[random_.below(int(group_.size()))];
      const int length = 1 + random_.below(kString);
      if (random_.chance(kCostly)) {
        for (Routes::Hop hop : hops)
          if (extra(hop.container) > 0 && random_.chance(0.3f)) take(hop.container);
      } else if (random_.chance(kSimilar)) {
        take_string(random_.below(routes_.width), routes_.rank(c), length);
      } else if (!routes_.out(c) && random_.chance(0.5f)) {
        take_string(routes_.now.end[c], routes_.rank(c), length);
      } else {
        take(std::clamp(c + (random_.chance(0.5f) ? 1 : -1), 0, routes_.count() - 1));
      }
    }
    return seed;
  }

  void recreate(int seed) {
    waiting_ = group_;
    float allowance = -kTemperature * std::log(random_.uniform() + 1e-9f);
    for (int c : pool_) waiting_.push_back(c), allowance += base_ + weight_[c];
    const bool by_rank = random_.chance(kByRank);
    const float noise = random_.chance(0.5f) ? 0.5f : 0.3f * float(ground_);
    for (int c : waiting_)
      order_[c] = by_rank ? routes_.rank(c) + noise * random_.uniform()
                          : random_.uniform() * (random_.chance(0.5f) ? weight_[c] : 1);
    if (random_.chance(kSeedFirst)) order_[seed] = INFINITY;
    std::sort(waiting_.begin(), waiting_.end(),
              [&](int c, int d) { return order_[c] > order_[d]; });

    saved_ = routes_.now;
    int spent = extra_;
    for (int c : group_) spent -= extra(c);
    routes_.take_out(group_);
    left_out_.clear();
    for (int c : waiting_) {
      const bool may_stay =
          !must_move(c) && (routes_.containers[c].tier == 0 || routes_.stays(c - 1));
      if (routes_.put_back(c, budget_ - spent + free_moves(c), may_stay, random_)) {
        spent += extra(c);
        continue;
      }
      left_out_.push_back(c);
      if ((allowance -= base_ + weight_[c]) < 0) return std::swap(routes_.now, saved_);
    }
    pool_.swap(left_out_), extra_ = spent;
  }

  Routes routes_;
  Routes::State saved_;
  Random random_;
  int bad_, ground_, budget_ = 0, extra_ = 0;
  bool fixed_cube_ = false;
  int64_t age_ = 0;
  float base_ = kBase, crowd_ = 0;
  std::vector<int> pool_, group_, waiting_, left_out_;
  std::vector<char> taken_, uprooted_;
  std::vector<float> order_, weight_;
};

}  // namespace search

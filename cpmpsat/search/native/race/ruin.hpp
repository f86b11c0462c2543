// Chooses a few related containers to take out of a plan.
#pragma once
#include "core/random.hpp"
#include "race/partial_plan.hpp"

namespace search {

class Ruin {
 public:
  // The group is meant to let in `seed`, which is out. With `digs`, it may change how many
  // containers stay in a stack; without, a good container's first move is not counted as costly.
  Ruin(const PartialPlan& plan, int seed, bool digs, Random& random, std::vector<int>& group)
      : plan_(plan), digs_(digs), random_(random), group_(group) {
    const int centre = random.chance(kNearSeed) ? seed : any_mover(seed);
    take(centre);
    if (digs && random.chance(kDig))
      reopen(plan.containers[centre].good ? plan.home(centre) : random.below(plan.width));
    const size_t wanted = 1 + random.below(kLargestGroup);
    for (int tries = 0; group.size() < wanted && tries < kTries; ++tries)
      extend(group.empty() || random.below(3) == 0 ? centre
                                                   : group[random.below(int(group.size()))]);
  }

  int uprooted = -1;  // a container of the group that stayed so far, and now has to move

 private:
  static constexpr int kLargestGroup = 6,
                       kTries = 40;  // to which a group is extended, and how often
  static constexpr int kString = 3, kHomeReach = 5, kTimeReach = 4;  // how far one extension goes
  // Chances: of a group's centre, and of the ways to extend it, each if none before it is drawn.
  static constexpr float kNearSeed = 0.7f, kDig = 0.25f;
  static constexpr float kHome = 0.2f, kTime = 0.45f, kCostly = 0.06f, kSimilar = 0.4f, kEnd = 0.7f;
  static constexpr float kEachCostly = 0.45f;

  void take(int c) {
    if (plan_.moves(c) && std::find(group_.begin(), group_.end(), c) == group_.end())
      group_.push_back(c);
  }

  int any_mover(int otherwise) {
    const Timeline& line = plan_.now.line;
    const Timeline::Id id = line.order()[random_.below(int(line.order().size()))];
    return id == line.kNone ? otherwise : line.hop(id).container;
  }

  void extend(int c) {
    const int length = 1 + random_.below(kString);
    if (random_.chance(kHome)) take_at_home(c);
    else if (random_.chance(kTime) && plan_.moves(c)) take_in_time(c);
    else if (random_.chance(kCostly)) take_costly();
    else if (random_.chance(kSimilar))
      take_string(random_.below(plan_.width), plan_.rank(c), length);
    else if (!plan_.out(c) && random_.chance(kEnd))
      take_string(plan_.now.tracks[c].end, plan_.rank(c), length);
    else take(std::clamp(c + (random_.chance(0.5f) ? 1 : -1), 0, plan_.count() - 1));
  }

  // Neighbours of c at the start.
  void take_at_home(int c) {
    const int s = plan_.home(c),
              end = std::min(plan_.first[s + 1], c + 1 + random_.below(kHomeReach));
    for (int d = std::max(plan_.first[s], c - random_.below(kHomeReach)); d < end; ++d) take(d);
  }

  // Those that move about when c first does.
  void take_in_time(int c) {
    const Timeline& line = plan_.now.line;
    const int time = line.hop(line.first_hop(c)).time;
    const int end = std::min(int(line.order().size()), time + 1 + random_.below(kTimeReach));
    for (int t = std::max(1, time - random_.below(kTimeReach)); t < end; ++t)
      if (line.order()[t] != line.kNone) take(line.hop(line.order()[t]).container);
  }

  void take_costly() {
    for (int c = 0; c < plan_.count(); ++c)
      if (plan_.moves(c) > !(digs_ && plan_.containers[c].good) && random_.chance(kEachCostly))
        take(c);
  }

  // Neighbours in the final stack s, around the place for this rank.
  void take_string(int s, int rank, int length) {
    if (plan_.now.piles[s].level < rank) return;
    int pile[kMaxHeight], size = 0, place = 0;
    plan_.arrivals(s,
                   [&](int c) { return pile[size++] = c, place += plan_.rank(c) <= rank, true; });
    length = std::min(length, size);
    const int start = std::clamp(place - random_.below(length + 1), 0, size - length);
    for (int i = 0; i < length; ++i) take(pile[start + i]);
  }

  // Clears a stack of its arrivals, so that it can keep more or fewer of its own.
  void reopen(int s) {
    take_string(s, 0, plan_.height);
    const int top = plan_.above_kept(s);
    for (int c = top; c < plan_.first[s + 1] && plan_.containers[c].good; ++c) take(c);
    if (top > plan_.first[s] && random_.chance(0.5f)) group_.push_back(uprooted = top - 1);
  }

  const PartialPlan& plan_;
  const bool digs_;
  Random& random_;
  std::vector<int>& group_;
};

}  // namespace search

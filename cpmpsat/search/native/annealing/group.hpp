// Chooses a few related containers to take out of a timed plan.
#pragma once
#include "annealing/timed_plan.hpp"
#include "core/random.hpp"

namespace search::annealing {

class Group {
 public:
  Group(const TimedPlan& plan, Random& random) : plan_(plan), random_(random) {}

  // The plan must have a move.
  void draw() {
    members.clear(), uprooted = -1;
    if (random_.chance(kReopen)) reopen(random_.below(plan_.width));
    if (members.empty()) take(plan_.now.hops[random_.below(plan_.length())].container);
    const size_t wanted = 1 + random_.below(kLargest);
    for (int tries = 0; members.size() < wanted && tries < kTries; ++tries)
      extend(members[random_.below(int(members.size()))], 1 + random_.below(kString));
  }

  std::vector<int> members;
  int uprooted = -1;  // a member that stayed so far, and now has to move

 private:
  static constexpr int kLargest = 8, kTries = 30;  // to which a group is extended, and how often
  static constexpr int kString = 4;                // how far one extension goes
  // Chances: of starting with a whole stack, and of the ways to extend the group, each if none
  // before it is drawn.
  static constexpr float kReopen = 0.05f, kHome = 0.2f, kTime = 0.3f, kEnd = 0.4f, kNear = 0.5f;

  void extend(int c, int length) {
    if (random_.chance(kHome)) take_at_home(c, length);
    else if (random_.chance(kTime)) take_in_time(c, length);
    else if (random_.chance(kEnd)) take_string(plan_.end(c), plan_.rank(c), length);
    else if (random_.chance(kNear)) take_string(near(plan_.home(c)), plan_.rank(c), length);
    else take_string(random_.below(plan_.width), plan_.rank(c), length);
  }

  // Of a quarter of the stacks, the one that is quickest to reach from s.
  int near(int s) {
    const auto& travel = plan_.times.loaded[s];
    int best = random_.below(plan_.width);
    for (int i = 0; i < plan_.width / 4; ++i)
      if (const int t = random_.below(plan_.width); t != s && travel[t] < travel[best]) best = t;
    return best;
  }

  void take(int c) {
    if (plan_.moves(c) && std::find(members.begin(), members.end(), c) == members.end())
      members.push_back(c);
  }

  // Neighbours of c at the start.
  void take_at_home(int c, int length) {
    const int s = plan_.home(c), start = std::max(plan_.first[s], c - random_.below(length + 1));
    for (int d = start; d < std::min(plan_.first[s + 1], start + length + 1); ++d) take(d);
  }

  // Those that move about when c first does.
  void take_in_time(int c, int length) {
    const auto& hops = plan_.now.hops;
    int at = 0;
    while (at < plan_.length() && hops[at].container != c) ++at;
    const int start = std::max(0, at - random_.below(length + 1));
    for (int i = start; i < std::min(plan_.length(), start + length + 1); ++i)
      take(hops[i].container);
  }

  // Neighbours in the final stack s, around the place for this rank.
  void take_string(int s, int rank, int length) {
    const uint16_t* pile = plan_.pile(s);
    const int size = plan_.now.last_sizes[s];
    int place = 0;
    while (place < size && plan_.rank(pile[place]) > rank) ++place;
    length = std::min(length, size);
    const int start = std::clamp(place - random_.below(length + 1), 0, size - length);
    for (int i = 0; i < length; ++i) take(pile[start + i]);
  }

  // Clears a stack of its arrivals, so that it can keep more or fewer of its own.
  void reopen(int s) {
    take_string(s, 0, plan_.height);
    int top = plan_.first[s];
    while (top < plan_.first[s + 1] && !plan_.moves(top)) ++top;
    for (int c = top; c < plan_.first[s + 1] && plan_.containers[c].good; ++c) take(c);
    if (top > plan_.first[s] && random_.chance(0.5f)) members.push_back(uprooted = top - 1);
  }

  const TimedPlan& plan_;
  Random& random_;
};

}  // namespace search::annealing

// Finds the lightest set of containers that keep another from reaching a last stack in one move
// (after the ejection search of Nagata and Bräysy for vehicle routing).
#pragma once
#include <cmath>

#include "core/random.hpp"
#include "race/partial_plan.hpp"

namespace search {

class Rivals {
 public:
  // Adds them to `rivals`, and returns the stack that c could then reach; or -1 if there is none.
  int find(PartialPlan& plan, int c, const std::vector<float>& weight, Random& random,
           std::vector<int>& rivals) {
    if (!plan.uncover(c, window_)) return -1;
    Place best;
    for (int s = 0; s < plan.width; ++s)
      if (plan.now.piles[s].level >= plan.rank(c) && s != plan.home(c))
        weigh(plan, plan.rank(c), s, weight, random, best);
    if (best.surplus >= 0) rivals.push_back(best.surplus);
    else if (best.stack >= 0) list(plan.now.line, plan.rank(c), best, rivals);
    return best.stack;
  }

 private:
  using Event = Timeline::Event;
  static constexpr float kNoise = 20;  // on the weights, at most

  struct Place {
    float weight = INFINITY;
    int stack = -1;
    Event after = 0;
    int surplus =
        -1;  // the container that has to go, if all that is wrong is that the stack is full
  };

  // Going back in time, smaller containers stop being in the way, and larger ones begin to be.
  void weigh(const PartialPlan& plan, int rank, int s, const std::vector<float>& weight,
             Random& random, Place& best) {
    const Timeline& line = plan.now.line;
    float lasting = kNoise * random.uniform(), passing = 0;
    int count = 0;
    plan.arrivals(s, [&](int d) { return plan.rank(d) < rank && (passing += weight[d], ++count); });
    for (Event e = line.last(s); lasting < best.weight; e = line[e].earlier) {
      if (lasting + passing < best.weight && !window_.follows(s, line.time(e))) {
        Place place{lasting + passing, s, e};
        if (!count && plan.now.piles[s].size == plan.height) {
          place.surplus = lightest(plan, s, weight, random);
          place.weight += place.surplus < 0 ? INFINITY : weight[place.surplus];
        }
        if (place.weight < best.weight) best = place;
      }
      const int kind = line[e].kind;
      if (kind == line.kStart || window_.precedes(s, line.time(e))) return;
      const float w = weight[line.container(e)];
      if (kind == line.kLeavesHome || kind > rank) lasting += w, ++count;
      else if (kind == line.kLeavesAgain) passing += w, ++count;
      else if (kind < rank) passing -= w, --count;
    }
  }

  static int lightest(const PartialPlan& plan, int s, const std::vector<float>& weight,
                      Random& random) {
    float least = INFINITY;
    int found = -1;
    plan.arrivals(s, [&](int d) {
      if (const float w = weight[d] + kNoise * random.uniform(); w < least) least = w, found = d;
      return true;
    });
    return found;
  }

  static void list(const Timeline& line, int rank, const Place& place, std::vector<int>& rivals) {
    const size_t known = rivals.size();
    bool later = true;
    for (Event e = line.last(place.stack); line[e].kind != line.kStart; e = line[e].earlier) {
      later &= e != place.after;
      const int kind = line[e].kind;
      if (later && kind == line.kParks) rivals.pop_back();  // it comes and goes above the place
      else if (later ? kind < 0 || kind > rank : kind >= 0 && kind < rank)
        rivals.push_back(line.container(e));
    }
    std::sort(rivals.begin() + known, rivals.end());
    rivals.erase(std::unique(rivals.begin() + known, rivals.end()), rivals.end());
  }

  Window window_;
};

}  // namespace search

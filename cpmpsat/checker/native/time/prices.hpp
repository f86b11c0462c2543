// "The bound by prices" of encodings/time.md: what each stack costs, by its keep.
#pragma once
#include "schedule.hpp"
#include "time/crane.hpp"

namespace check {

// `prices` has the shape of `stacks`. Stack t keeps `keep` containers, the top one at `level`.
inline Time stack_cost(const Stacks& stacks, const Crane& crane, const std::vector<Times>& prices,
                       int t, int keep, int level) {
  Time leaving = 0;
  for (size_t tier = keep; tier < stacks[t].size(); ++tier)
    leaving += crane.pick[tier] + crane.travel - crane.per_move + prices[t][tier];

  Times values;
  for (int s = 0; s < crane.width; ++s)
    for (size_t tier = 0; tier < stacks[s].size(); ++tier)
      if (stacks[s][tier] <= level) values.push_back(crane.distance[s][t] - prices[s][tier]);
  std::sort(values.begin(), values.end());
  Time intake = 0, least = 0;
  for (int n = 0; n < int(values.size()) && keep + n < crane.height; ++n)
    least = std::min(least, intake += values[n] + crane.drop[keep + n]);
  return leaving + least;
}

}  // namespace check

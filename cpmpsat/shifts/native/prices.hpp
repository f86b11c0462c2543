// Prices under which a bay's stacks are worth little, so that the checker's search is short. The
// worth is convex in the prices of the ranks, and subgradient steps lower it: a rank that more
// slots want than stacks give up gets cheaper.
#pragma once
#include <random>

#include "rows.hpp"

namespace shifts {

class Market {
 public:
  explicit Market(const Rows& rows)
      : rows_(rows),
        ranks_(rows.merged_ranks()),
        lowest_(rows.lowest()),
        travel_(rows.least_travel()),
        rent_(ranks_),
        tenant_(ranks_),
        demand_(ranks_) {}

  // Lists for the bay as it is, and for `samples` bays that lie a few moves away.
  std::vector<Times> lists(int64_t rehandle, int samples, unsigned seed) {
    std::vector<double> first(ranks_, *std::min_element(rows_.drop.begin(), rows_.drop.end()));
    const double move = travel_ + rows_.pick.back() + rows_.drop.back();
    settle(rows_.stacks, rehandle, first, std::max(move, 0.25 * rehandle) / 2, 2 * kRounds);
    std::vector<Times> found{rounded(rehandle, first)};
    std::minstd_rand random(seed + 1);
    for (int sample = 0; sample < samples; ++sample) {
      std::vector<double> prices = first;
      settle(wander(random), rehandle, prices, move / 4, kRounds);
      found.push_back(rounded(rehandle, prices));
    }
    return found;
  }

 private:
  static constexpr int kRounds = 40;
  static constexpr int kLongestWalk = 8;  // moves; few searches go much deeper

  static Times rounded(int64_t rehandle, const std::vector<double>& prices) {
    Times list{rehandle};
    for (double price : prices) list.push_back(int64_t(std::min(price, 1e10) / 100 + 0.5) * 100);
    return list;
  }

  // Random moves that often go on from the same stack, and seldom make a rehandle.
  Stacks wander(std::minstd_rand& random) const {
    Stacks stacks = rows_.stacks;
    const int width = rows_.width();
    int source = random() % width;
    for (int moves = 1 + random() % kLongestWalk; moves > 0; --moves) {
      if (random() % 2) source = random() % width;
      if (stacks[source].empty()) continue;
      int target = -1;
      for (int tries = 0; tries < width; ++tries) {
        const int t = random() % width;
        if (t == source || int(stacks[t].size()) == rows_.height()) continue;
        target = t;
        const int top = rows_.merged(stacks[source].back());
        if (std::all_of(stacks[t].begin(), stacks[t].end(), [&](int x) { return x >= top; })) break;
      }
      if (target < 0) continue;
      stacks[target].push_back(stacks[source].back());
      stacks[source].pop_back();
    }
    return stacks;
  }

  void settle(const Stacks& stacks, double rehandle, std::vector<double>& best, double step,
              int rounds) {
    std::vector<double> prices = best;
    double least = 1e300;
    for (int round = 0; round < rounds; ++round, step *= 1 - 4.0 / rounds) {
      const double now = worth(stacks, rehandle, prices);
      if (now < least) least = now, best = prices;
      // Prices rise with the rank, so each step moves all the ranks from some rank on.
      int excess = 0, most = 0;
      for (int rank = ranks_ - 1; rank >= 0; --rank) {
        demand_[rank] = excess += demand_[rank];
        most = std::max(most, std::abs(excess));
      }
      if (most == 0) break;
      // So that a step is no longer in a bay of many ranks, the ranks that rise share it.
      int shortage = 0;
      for (int demand : demand_) shortage += std::max(0, -demand);
      double below = 0, price = 0;
      for (int rank = 0; rank < ranks_; ++rank) {
        const int scale = demand_[rank] < 0 ? std::max(most, shortage) : most;
        price += std::max(0.0, prices[rank] - below - step * demand_[rank] / scale);
        below = prices[rank], prices[rank] = price;
      }
    }
  }

  // The worth of all stacks. It leaves in `demand_` how many more of each rank are put than taken.
  double worth(const Stacks& stacks, double rehandle, const std::vector<double>& prices) {
    const int dearest = std::max_element(prices.begin(), prices.end()) - prices.begin();
    double rent = prices[dearest] - rehandle;
    for (int rank = 0, tenant = dearest; rank < ranks_; ++rank) {
      if (prices[rank] >= rent) rent = prices[rank], tenant = rank;
      rent_[rank] = rent, tenant_[rank] = tenant;
    }
    std::fill(demand_.begin(), demand_.end(), 0);
    double total = 0;
    for (const auto& stack : stacks) {
      double best = 0;
      int keep = 0, put = 0, put_rank = 0, least = ranks_ - 1;
      for (int size = 0; size <= int(stack.size()); ++size) {
        if (size > 0) {
          const int rank = rows_.merged(stack[size - 1]);
          best += (least < rank) * rehandle - prices[rank] - rows_.pick[size - 1] - travel_;
          least = std::min(least, rank);
        }
        double filled = 0, sum = 0;
        int count = 0;
        for (int tier = size; tier < rows_.height(); ++tier)
          if ((sum += rent_[least] - rows_.drop[tier]) > filled)
            filled = sum, count = tier + 1 - size;
        if (size <= lowest_ || filled > best)
          best = filled, keep = size, put = count, put_rank = tenant_[least];
      }
      total += best;
      demand_[put_rank] += put;
      for (size_t tier = keep; tier < stack.size(); ++tier) --demand_[rows_.merged(stack[tier])];
    }
    return total;
  }

  const Rows& rows_;
  const int ranks_, lowest_;
  const int64_t travel_;
  std::vector<double> rent_;
  std::vector<int> tenant_, demand_;
};

}  // namespace shifts

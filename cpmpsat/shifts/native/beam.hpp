// A bay's curve, by beam search: quick plans for each number of rehandles saved. Each layer is one
// move deeper, and keeps the bays with the best hope of gain, and some that have saved the most.
#pragma once
#include <array>
#include <map>
#include <tuple>
#include <unordered_set>

#include "prices.hpp"

namespace shifts {

using Moves = std::vector<std::pair<int, int>>;

// What a plan saves, how many rehandles for later days it adds, its time and its moves.
using Plan = std::tuple<int, int, int64_t, Moves>;

class Beam {
 public:
  // `price` is the time that a rehandle is worth, and `later_price` that of one for later days.
  Beam(const Rows& rows, int64_t price, int64_t later_price)
      : rows_(rows),
        width_(rows.width()),
        height_(rows.height()),
        ranks_(rows.merged_ranks()),
        lowest_(rows.lowest()),
        price_(price),
        later_price_(later_price),
        travel_(rows.least_travel()),
        below_(width_ * (height_ + 1)) {
    choose_outlooks();
  }

  // Plans of up to `time`, none of which is beaten in every respect by another. A layer has up
  // to `breadth` bays, which must be 2 or more.
  std::vector<Plan> run(size_t breadth, int64_t time, int64_t most_steps) {
    Node root{std::vector<int16_t>(width_ * height_), std::vector<int16_t>(width_), 0, 0, 0, 0, -1};
    for (int s = 0; s < width_; ++s)
      for (int rank : rows_.stacks[s]) root.cells[s * height_ + root.sizes[s]++] = rank;
    const auto [rehandles, later] = count(root);
    // A large bay gets narrower layers, so that the steps last to the end of its plans.
    const int64_t move = std::max<int64_t>(1, travel_ + rows_.pick.back() + rows_.drop.back());
    const int64_t depth = std::min<int64_t>(2 * rehandles + patience(), time / move + 1);
    const size_t nodes = std::clamp<size_t>(most_steps / depth / steps_of_node(), 2, breadth);
    exhausted_ = nodes < breadth;
    std::vector<Node> layer{root};
    std::pair<int, int> record{0, 0};
    for (int idle = 0; !layer.empty() && idle < patience() && steps_ < most_steps; ++idle) {
      candidates_.clear();
      for (size_t i = 0; i < layer.size() && steps_ < most_steps; ++i) branch(layer[i], i, time);
      layer = survivors(layer, nodes);
      for (const Node& node : layer) {
        const std::pair<int, int> gain{node.saved, later_price_ ? -node.later : 0};
        if (gain > record) record = gain, idle = -1;
      }
      if (record == std::pair(rehandles, later_price_ ? later : 0))
        idle = std::max(idle, patience() - kLayersAfterAll - 1);
    }
    return plans();
  }

  int64_t steps() const { return steps_; }
  bool exhausted() const { return exhausted_; }  // whether a greater breadth would change nothing

 private:
  // An outlook is the worth of a stack at one list of the market's prices. The gain that is still
  // to be had is at most each outlook's sum over the stacks. More than 8 gave no better plans.
  static constexpr int kOutlooks = 8;
  static constexpr int kShares = 5;  // of a layer; one is for those that have saved the most
  static constexpr int kLayersAfterAll = 2;  // a longer plan is at times a quicker one
  static constexpr int kStepsOfMove = 40;
  using Outlooks = std::array<float, kOutlooks>;

  struct Node {
    std::vector<int16_t> cells, sizes;
    uint64_t hash;
    int64_t time;
    int saved, later, link;
  };
  struct Candidate {
    float cost;
    int parent, source, target, saved, later;
    int64_t time;
  };
  struct Link {
    int before, source, target;
  };
  struct Part {  // the lowest containers of a stack
    Outlooks worth;
    int least;
  };

  // Layers without a new record, after which the search ends: enough to dig out two stacks.
  int patience() const { return 2 * height_ + 2; }

  int steps_of_node() const { return kStepsOfMove * width_ * (width_ + height_); }

  void choose_outlooks() {
    const std::vector<Times> lists = Market(rows_).lists(price_, kOutlooks - 1, 0);
    rank_price_.resize(ranks_);
    fill_.resize((height_ + 1) * ranks_);
    for (int i = 0; i < kOutlooks; ++i)
      for (int rank = 0; rank < ranks_; ++rank) {
        const float price = rank_price_[rank][i] = lists[i][1 + rank];
        const float rent = std::max(price, lists[i].back() - price_);
        for (int size = height_ - 1; size >= 0; --size)
          fill_[size * ranks_ + rank][i] =
              std::max(0.f, rent - rows_.drop[size] + fill_[(size + 1) * ranks_ + rank][i]);
      }
  }

  bool rehandle(int least, int rank) const { return least < rank && least < rows_.later; }
  bool for_later(int least, int rank) const { return least < rank && least >= rows_.later; }

  std::pair<int, int> count(const Node& node) const {
    std::pair<int, int> counts{0, 0};
    for (int s = 0; s < width_; ++s)
      for (int tier = 0, least = INT16_MAX; tier < node.sizes[s]; ++tier) {
        const int rank = node.cells[s * height_ + tier];
        counts.first += rehandle(least, rank), counts.second += for_later(least, rank);
        least = std::min(least, rank);
      }
    return counts;
  }

  Part with(const Part& part, int size, int rank) const {
    const int least = std::min(part.least, rank);
    Part higher{fill_[(size + 1) * ranks_ + rows_.merged(least)], least};
    if (size < lowest_) return higher;
    const float lifted = rehandle(part.least, rank) * price_ - rows_.pick[size] - travel_;
    const Outlooks& price = rank_price_[rows_.merged(rank)];
    for (int i = 0; i < kOutlooks; ++i)
      higher.worth[i] = std::max(higher.worth[i], lifted - price[i] + part.worth[i]);
    return higher;
  }

  void branch(const Node& node, int index, int64_t most_time) {
    Outlooks sum{};
    for (int s = 0; s < width_; ++s) {
      Part* parts = &below_[s * (height_ + 1)];
      parts[0] = {fill_[ranks_ - 1], INT16_MAX};
      for (int tier = 0; tier < node.sizes[s]; ++tier)
        parts[tier + 1] = with(parts[tier], tier, node.cells[s * height_ + tier]);
      for (int i = 0; i < kOutlooks; ++i) sum[i] += parts[node.sizes[s]].worth[i];
    }
    steps_ += steps_of_node();
    const int over = node.link < 0 ? -1 : links_[node.link].target;
    for (int s = 0; s < width_; ++s) {
      if (s == over || node.sizes[s] == 0) continue;
      const int tier = node.sizes[s] - 1, rank = node.cells[s * height_ + tier];
      const Part &lower = below_[s * (height_ + 1) + tier], &source = (&lower)[1];
      const int64_t lifted =
          node.time + (over < 0 ? rows_.start[s] : rows_.empty[over][s]) + rows_.pick[tier];
      for (int t = 0; t < width_; ++t) {
        if (t == s || node.sizes[t] == height_) continue;
        const int64_t time = lifted + rows_.loaded[s][t] + rows_.drop[node.sizes[t]];
        if (time > most_time) continue;
        const Part& target = below_[t * (height_ + 1) + node.sizes[t]];
        const Part higher = with(target, node.sizes[t], rank);
        Outlooks left;
        for (int i = 0; i < kOutlooks; ++i)
          left[i] = sum[i] + lower.worth[i] - source.worth[i] + higher.worth[i] - target.worth[i];
        const int saved = node.saved + rehandle(lower.least, rank) - rehandle(target.least, rank);
        const int later = node.later - for_later(lower.least, rank) + for_later(target.least, rank);
        const float hope = saved * price_ + *std::min_element(left.begin(), left.end());
        const float cost = time + later * later_price_ - hope;
        candidates_.push_back({cost, index, s, t, saved, later, time});
        if (saved >= 0) note(candidates_.back(), node.link);
      }
    }
  }

  void note(const Candidate& move, int link) {
    if (best_.size() <= size_t(move.saved)) best_.resize(move.saved + 1);
    auto [entry, fresh] = best_[move.saved].try_emplace(move.later);
    if (fresh || move.time < entry->second.first)
      entry->second = {move.time, Link{link, move.source, move.target}};
  }

  uint64_t mark(int stack, int tier, int rank) const {
    uint64_t x = (uint64_t(stack) << 40 | uint64_t(tier) << 20 | rank) + 1;
    x *= 0x9e3779b97f4a7c15, x ^= x >> 32;
    return x *= 0xd6e8feb86659fd93, x ^ x >> 32;
  }

  std::vector<Node> survivors(const std::vector<Node>& layer, size_t breadth) {
    int highest = INT16_MIN;
    for (const Candidate& move : candidates_) highest = std::max(highest, move.saved);
    std::vector<std::pair<float, int>> heaps[2];  // those that save the most, and all
    for (size_t i = 0; i < candidates_.size(); ++i) {
      if (candidates_[i].saved == highest) heaps[0].emplace_back(-candidates_[i].cost, i);
      heaps[1].emplace_back(-candidates_[i].cost, i);
    }
    std::vector<Node> next;
    for (auto& heap : heaps) {
      std::make_heap(heap.begin(), heap.end());
      while (next.size() < (&heap == heaps ? 1 + breadth / kShares : breadth) && !heap.empty()) {
        std::pop_heap(heap.begin(), heap.end());
        const Candidate& move = candidates_[heap.back().second];
        heap.pop_back();
        const Node& parent = layer[move.parent];
        const int s = move.source, t = move.target, tier = parent.sizes[s] - 1;
        const int rank = parent.cells[s * height_ + tier];
        const int kind = later_price_ ? rank : rows_.merged(rank);
        const uint64_t hash = parent.hash ^ mark(s, tier, kind) ^ mark(t, parent.sizes[t], kind);
        if (hash == 0 || !seen_.insert(hash + t).second) continue;
        links_.push_back({parent.link, s, t});
        next.push_back({parent.cells, parent.sizes, hash, move.time, move.saved, move.later,
                        int(links_.size()) - 1});
        --next.back().sizes[s];
        next.back().cells[t * height_ + next.back().sizes[t]++] = rank;
      }
    }
    return next;
  }

  std::vector<Plan> plans() const {
    std::vector<Plan> found;
    for (int saved = int(best_.size()) - 1; saved >= 0; --saved) {
      int64_t quickest = INT64_MAX;
      for (const auto& [later, entry] : best_[saved]) {
        if (entry.first >= quickest || (saved == 0 && later >= 0)) continue;
        quickest = entry.first;
        Moves moves{{entry.second.source, entry.second.target}};
        for (int link = entry.second.before; link >= 0; link = links_[link].before)
          moves.emplace_back(links_[link].source, links_[link].target);
        found.emplace_back(saved, later, quickest, Moves(moves.rbegin(), moves.rend()));
      }
    }
    return found;
  }

  const Rows& rows_;
  const int width_, height_, ranks_, lowest_;
  const float price_, later_price_, travel_;
  std::vector<Outlooks> rank_price_, fill_;
  std::vector<Part> below_;
  std::vector<Candidate> candidates_;
  std::vector<Link> links_;
  std::unordered_set<uint64_t> seen_;
  std::vector<std::map<int, std::pair<int64_t, Link>>> best_;
  int64_t steps_ = 0;
  bool exhausted_ = false;
};

}  // namespace shifts

// Beam search over the greedy's choices. A bay is ranked by the plan that the greedy makes from
// it plus its lower bound, and dropped when it cannot beat the best plan so far.
#pragma once
#include <optional>
#include <tuple>
#include <unordered_map>

#include "bounds/digging.hpp"
#include "bounds/impossibility.hpp"
#include "plans/greedy.hpp"
#include "plans/shorten.hpp"

namespace search {

class Beam {
 public:
  // Looks for a plan of fewer than `upper` moves, and is content with one of `lower`.
  Beam(const Layout& root, const Weights& weights, int lower, int upper, uint64_t seed, Stop& stop)
      : root_(root),
        greedy_(root, weights),
        bay_(root),
        lower_(lower),
        upper_(upper),
        seed_(seed),
        stop_(stop) {}

  // Width 0 is the greedy alone.
  std::optional<Plan> run(int width) {
    for (more_ = 0; width >> (3 * more_ + 3);) ++more_;
    std::vector<Node> nodes(1);
    greedy_.load(root_);
    cutoff_ = upper_ + upper_ / 2;
    roll_out(nodes[0]);
    while (width && !nodes.empty() && !done()) {
      children_.clear();
      for (const Node& node : nodes) {
        expand(node);
        if (int(children_.size()) > 2 * width) select(width);
      }
      select(width);
      nodes.swap(children_);
      cutoff_ = nodes.empty() ? 0 : nodes.back().length + kTolerance;
      depth_.clear();
      for (const Node& node : nodes) depth_[node.key] = int(node.plan.size());
    }
    return best_;
  }

 private:
  static constexpr int kFills = 4, kDigs = 2, kSources = 2, kPlaces = 2;  // choices tried, at least
  static constexpr int kEffort = 100;                                     // for the bounds
  static constexpr int kTolerance = 4;  // moves above the last round's worst, to end a roll-out

  struct Node {
    Plan plan;
    int length = 0;  // of the greedy's completion, or an estimate above the cut-off
    int bound = 0;   // no plan through this bay is shorter
    int crowd = 0;   // better bays with the same outcome
    uint64_t key = 0, outcome = 0, draw = 0;
    auto rank() const { return std::make_tuple(2 * length + 3 * bound + 2 * crowd, bound, draw); }
    bool operator<(const Node& other) const { return rank() < other.rank(); }
  };

  bool done() { return upper_ <= lower_ || stop_(); }

  void expand(const Node& node) {
    if (node.bound >= upper_ || done()) return;
    bay_ = root_;
    for (Move move : node.plan) bay_.move(move);
    for (const Step& step : choices()) {
      if (done()) return;
      greedy_.load(bay_);
      greedy_.take(step);
      Node child;
      const Layout& bay = greedy_.bay;
      const int depth = int(node.plan.size() + greedy_.plan.size()), left = upper_ - 1 - depth;
      child.key = bay.key().tag;
      int& known = depth_.try_emplace(child.key, depth + 1).first->second;
      if (known <= depth) continue;
      known = depth;
      int need = std::max(counting_bound(bay, supply_, left), node.bound - depth);
      if (need == bay.bad && need > 0 && impossibility_.proves(bay, kEffort)) ++need;
      while (need <= left && digging_.refutes(bay, need, kEffort) && !stop_()) ++need;
      if (need > left) continue;
      child.bound = depth + need;
      child.draw = mix(child.key + seed_);
      child.plan = node.plan;
      child.plan.insert(child.plan.end(), greedy_.plan.begin(), greedy_.plan.end());
      greedy_.plan.clear();
      roll_out(child);
      children_.push_back(std::move(child));
    }
  }

  // The best few fills and digs, and the best few ways to start on the best digs.
  const std::vector<Step>& choices() {
    greedy_.load(bay_);
    steps_.clear();
    auto add = [&](Step step) { steps_.push_back(step); };
    auto keep_best = [&](size_t from, size_t count) {
      const auto end = steps_.begin() + std::min(steps_.size(), from + count);
      std::partial_sort(steps_.begin() + from, end, steps_.end());
      steps_.erase(end, steps_.end());
    };
    greedy_.digs(add);
    std::sort(steps_.begin(), steps_.end());
    std::vector<int> sources;
    for (const Step& step : steps_)
      if (int(sources.size()) < kSources + more_ &&
          !std::count(sources.begin(), sources.end(), step.from))
        sources.push_back(step.from);
    keep_best(0, kDigs);
    size_t mark = steps_.size();
    greedy_.fills(add);
    keep_best(mark, kFills + more_);
    for (int s : sources) {
      mark = steps_.size();
      greedy_.places(s, add);
      keep_best(mark, kPlaces + more_ / 2);
    }
    return steps_;
  }

  void roll_out(Node& node) {
    const int depth = int(node.plan.size());
    const bool sorted = greedy_.finish(std::max(cutoff_, upper_) - depth, stop_);
    node.length = depth + int(greedy_.plan.size()) + 2 * greedy_.bay.bad;
    node.outcome = sorted ? greedy_.bay.key().tag + node.length : node.key;
    if (!sorted) node.length = std::max(node.length, std::max(cutoff_, upper_) + 1);
    if (!sorted || node.length > upper_ + 1) return;
    Plan plan = node.plan;
    plan.insert(plan.end(), greedy_.plan.begin(), greedy_.plan.end());
    while (Shortener(root_, plan).sweep() && !stop_()) {
    }
    if (int(plan.size()) >= upper_) return;
    upper_ = int(plan.size());
    best_ = std::move(plan);
  }

  // Keeps the best. Those that the greedy completes in the same way count against each other.
  void select(int width) {
    std::unordered_map<uint64_t, int> outcomes;
    for (Node& child : children_) child.crowd = 0;
    std::sort(children_.begin(), children_.end());
    for (Node& child : children_) child.crowd = outcomes[child.outcome]++;
    std::sort(children_.begin(), children_.end());
    auto end = std::remove_if(children_.begin(), children_.end(),
                              [&](const Node& child) { return child.bound >= upper_; });
    children_.erase(std::min(end, children_.begin() + std::min<size_t>(width, children_.size())),
                    children_.end());
  }

  const Layout& root_;
  Greedy greedy_;
  Layout bay_;
  Supply supply_;
  Digging digging_;
  Impossibility impossibility_;
  int lower_, upper_, cutoff_ = 0;
  int more_ = 0;  // wider beams try more choices
  uint64_t seed_;
  Stop& stop_;
  std::optional<Plan> best_;
  std::vector<Node> children_;
  std::vector<Step> steps_;
  std::unordered_map<uint64_t, int> depth_;  // of the bays in this round and the last
};

}  // namespace search

// A breadth-first search that writes its own proof: the tree of all the bays that the digging
// bound does not cut off. It uses no dominance rule, so the checker needs none.
// The proof's format is in docs/certificates.md.
#pragma once
#include <optional>
#include <string>

#include "bounds/digging.hpp"
#include "core/seen.hpp"

namespace search {

struct Refutation {
  std::optional<std::string> proof;  // no plan of that length exists
  std::optional<Plan> plan;          // one does; with neither, time or memory ran out
};

class Refuter {
 public:
  Refuter(const Layout& root, int64_t effort, size_t memory, Stop& stop)
      : bay_(root),
        effort_(effort),
        max_seen_(std::min<size_t>(memory / bytes_per_bay(root), 1 << 30)),
        stop_(stop) {}

  Refutation run(int moves) {
    if (bay_.bad == 0) return {std::nullopt, Plan{}};
    if (digging_.refutes(bay_, moves, effort_)) return {std::string(), std::nullopt};
    std::string proof;
    nodes_.push_back({0, Move(0, 0)});
    seen_.raise(bay_.key().tag, 0);
    for (uint32_t next = 0; next < nodes_.size(); ++next) {
      if (stop_() || seen_.size() > max_seen_) return {};
      go_to(next);
      const int left = moves - int(path_.size()) - 1;
      for (int from = 0; from < bay_.width && !stop_.requested(); ++from) {
        for (int to = 0; to < bay_.width && bay_[from].size; ++to) {
          if (to == from || bay_.room(to) == 0) continue;
          const Move move(from, to);
          bay_.move(move);
          if (bay_.bad == 0 && left >= 0) return {std::nullopt, plan_ending(move)};
          if (survives(left)) {
            nodes_.push_back({next, move});
            proof += {char(from), char(to)};
          }
          bay_.undo(move);
        }
        if (bay_.width > 32) stop_();
      }
      proof += kEndOfChildren;
    }
    if (stop_.requested()) return {};
    return {std::move(proof), std::nullopt};
  }

 private:
  static constexpr char kEndOfChildren = char(255);
  struct Node {
    uint32_t parent;
    Move move;
  };

  // The checker keeps whole bays, so it is its memory that limits the proof.
  static size_t bytes_per_bay(const Layout& bay) { return 64 + 12 * bay.width; }

  // A bay seen before was seen with at least as many moves left, so it is settled either way.
  bool survives(int left) {
    return bay_.bad + repeated_moves(bay_) <= left && seen_.raise(bay_.key().tag, 0) &&
           !digging_.refutes(bay_, left, effort_);
  }

  void go_to(uint32_t node) {
    route_.clear();
    for (; node; node = nodes_[node].parent) route_.push_back(node);
    size_t shared = 0;
    while (shared < path_.size() && !route_.empty() && path_[shared] == route_.back())
      ++shared, route_.pop_back();
    for (; path_.size() > shared; path_.pop_back()) bay_.undo(nodes_[path_.back()].move);
    for (; !route_.empty(); route_.pop_back()) {
      path_.push_back(route_.back());
      bay_.move(nodes_[route_.back()].move);
    }
  }

  Plan plan_ending(Move last) const {
    Plan plan;
    for (uint32_t node : path_) plan.push_back(nodes_[node].move);
    plan.push_back(last);
    return plan;
  }

  Layout bay_;
  Digging digging_;
  int64_t effort_;
  size_t max_seen_;
  Stop& stop_;
  std::vector<Node> nodes_;
  std::vector<uint32_t> path_, route_;
  Seen seen_;
};

}  // namespace search

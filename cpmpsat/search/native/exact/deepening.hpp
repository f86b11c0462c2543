// The depth-first round of iterative deepening: is there a plan of exactly this many moves?
//
// The caller must know that no shorter plan exists. There is no dominance rule, so what the history
// records holds whichever way a bay was reached. It also catches a container that could have waited
// or gone straight to its place: on narrow bays, rules for those save under 1% of the nodes and
// about a tenth of this search's time.
#pragma once
#include <mutex>
#include <optional>

#include "bounds/digging.hpp"
#include "bounds/impossibility.hpp"
#include "exact/history.hpp"

namespace search {

enum Pruning {
  kCounting = 1,
  kDigging = 2,
  kImpossibility = 4,
  kHistory = 8,
};

class Deepening {
 public:
  Deepening(size_t history_bytes, int pruning) : history_(history_bytes), pruning_(pruning) {}

  // Empty if there is no such plan, or if `stop` came first.
  std::optional<Plan> search(const Layout& root, int moves, int threads, Stop& stop) {
    found_.reset();
    over_ = false;
    for (auto& mark : busy_) mark = 0;
    in_parallel(threads, stop, [&](int) {
      Walker walker(*this, root, moves, threads > 1, stop);
      const Outcome outcome = walker.cut_off(moves) ? kFailed : walker.expand(moves);
      std::lock_guard<std::mutex> lock(mutex_);
      if (outcome == kSorted) found_ = walker.path;
      nodes += walker.nodes;
      over_ = true;
    });
    return found_;
  }

  uint64_t nodes = 0;

 private:
  enum Outcome { kFailed, kSorted, kStopped };
  static constexpr int kDiggingEffort = 300, kImpossibilityEffort = 100, kBusySlots = 1024;

  // One thread's walk. All walk the same tree, and put off a bay that another is in (ABDADA).
  class Walker {
   public:
    Walker(Deepening& shared, const Layout& root, int moves, bool company, Stop& stop)
        : shared_(shared), bay_(root), company_(company), stop_(stop), children_(moves + 1) {}

    // The costly bounds, tried only on a bay that is about to be expanded.
    bool cut_off(int left) {
      if (uses(kImpossibility) && left == bay_.bad && left > 0 &&
          impossibility_.proves(bay_, kImpossibilityEffort))
        return true;
      return uses(kDigging) && digging_.refutes(bay_, left, kDiggingEffort);
    }

    Outcome expand(int left) {
      if (bay_.bad == 0) return kSorted;
      if (left == 0) return kFailed;
      ++nodes;
      if (stop_() || shared_.over_) return kStopped;
      std::vector<Child>& children = children_[left];
      generate(children, left - 1);
      for (size_t i = 0, first_pass = children.size(); i < children.size(); ++i) {
        const Child child = children[i];
        if (known(child.key) >= left) continue;
        auto& mark = shared_.busy_[child.key.slot % kBusySlots];
        if (company_ && i < first_pass && mark.load(std::memory_order_relaxed) == child.key.tag) {
          children.push_back(child);
          continue;
        }
        if (company_) mark.store(child.key.tag, std::memory_order_relaxed);
        const Outcome outcome = descend(child.move, left - 1);
        if (outcome != kFailed) return outcome;
        if (company_) mark.store(0, std::memory_order_relaxed);
        if (uses(kHistory)) shared_.history_.record(child.key, left);
      }
      return kFailed;
    }

    Plan path;
    uint64_t nodes = 0;

   private:
    struct Child {
      Move move;
      int order;
      Key key;
    };

    bool uses(Pruning rule) const { return shared_.pruning_ & rule; }
    int known(Key key) const { return uses(kHistory) ? shared_.history_.need(key) : 0; }

    void generate(std::vector<Child>& children, int left) {
      children.clear();
      for (int from = 0; from < bay_.width; ++from) {
        if (bay_[from].size == 0 || (bay_.width > 32 && stop_())) continue;
        const int rank = bay_[from].top;
        for (int to = 0; to < bay_.width; ++to) {
          if (to == from || bay_.room(to) == 0) continue;
          const int bad = bay_.bad - !bay_[from].clean() + !bay_.accepts(to, rank);
          if (bad > left) continue;
          const int gap = std::abs(bay_[to].top - rank);
          bay_.move({from, to});
          const int bound = uses(kCounting) ? counting_bound(bay_, supply_, left) : bad;
          if (bound <= left)
            children.push_back({{from, to}, (bound * 4 + bad) * kMaxRanks + gap, bay_.key()});
          bay_.undo({from, to});
        }
      }
      std::sort(children.begin(), children.end(),
                [](const Child& a, const Child& b) { return a.order < b.order; });
    }

    Outcome descend(Move move, int left) {
      if (stop_.requested()) return kStopped;
      bay_.move(move);
      Outcome outcome = kFailed;
      if (!cut_off(left)) {
        path.push_back(move);
        outcome = expand(left);
        if (outcome != kFailed) return outcome;
        path.pop_back();
      }
      bay_.undo(move);
      return outcome;
    }

    Deepening& shared_;
    Layout bay_;
    bool company_;
    Stop& stop_;
    Supply supply_;
    Digging digging_;
    Impossibility impossibility_;
    std::vector<std::vector<Child>> children_;  // by moves left
  };

  History history_;
  int pruning_;
  std::atomic<uint64_t> busy_[kBusySlots];
  std::atomic<bool> over_{false};
  std::mutex mutex_;
  std::optional<Plan> found_;
};

}  // namespace search

// The buffer game: the bay with an unlimited buffer, where a container waits at the cost of one
// move. It is the relaxed encoding played forwards, with the digging bound at every position.
// Where it is lost, the positions searched are the proof. encodings/search.md has the rules.
#pragma once
#include <optional>
#include <string>

#include "digging.hpp"
#include "seen.hpp"

namespace search {

class BufferGame : Digging {
 public:
  struct Result {
    std::optional<std::string> proof;  // the game is lost, so no plan of that length exists
    bool winnable = false;             // with neither, time or memory ran out
  };

  BufferGame(const Layout& bay, int64_t effort, size_t memory, Stop& stop)
      : effort_each_(effort), max_seen_(memory / (160 + 16 * bay.width)) {
    reset(bay, &stop);
  }

  Result run(int moves) {
    if (!won(moves - bay_->bad, bay_->width)) return {std::move(proof_), false};
    return {std::nullopt, !gave_up_};
  }

 private:
  static constexpr int kNone = -1;
  // Park some containers of a stack, then put the next on a receiver, unless none is to leave.
  struct Step {
    int order, from, parked, to;
  };

  bool closed(int s) const { return supply_.fixed[s]; }
  bool takes(int t, int rank) const { return closed(t) && free_[t] > 0 && rank <= top_[t]; }

  // Giving up counts as a win: it unwinds the search and proves nothing.
  bool won(int budget, int open) {
    if (budget < 0 || supply_.good_moves(*bay_, budget) > budget) return false;
    if (open == 0) return true;
    if ((*stop_)() || seen_.size() > max_seen_) return gave_up_ = true;
    if (!seen_.raise(hash(), budget) || !has_schedule(budget, open)) return false;
    log(budget);
    for (int s = 0; s < bay_->width; ++s)
      if (!closed(s) && size_[s] == supply_.keep[s]) return close_or_dig(s, budget, open);
    for (const Step& step : steps(budget))
      if (take(step, budget - step.parked, open)) return true;
    return false;
  }

  bool has_schedule(int budget, int open) {
    receivers_ = room_ = 0;
    for (int t = 0; t < bay_->width; ++t)
      if (takes(t, 0)) levels_[receivers_++] = top_[t], room_ += free_[t];
    std::sort(levels_, levels_ + receivers_);
    effort_ = effort_each_;
    return possible(budget, open, -1);
  }

  bool close_or_dig(int s, int budget, int open) {
    top_[s] = bay_->level(s, size_[s]);
    free_[s] = bay_->height - size_[s];
    supply_.fixed[s] = true;
    if (won(budget, open - 1)) return true;
    supply_.fixed[s] = false;
    if (size_[s] == 0) return false;
    supply_.dig(*bay_, s);
    if (won(budget - 1, open)) return true;
    supply_.restore(*bay_, s);
    return false;
  }

  std::vector<Step> steps(int budget) const {
    constexpr int kParking = kMaxRanks * kMaxHeight;
    std::vector<Step> steps;
    for (int s = 0; s < bay_->width; ++s) {
      if (closed(s)) continue;
      const int leaving = size_[s] - supply_.keep[s];
      if (leaving <= budget) steps.push_back({leaving * kParking, s, leaving, kNone});
      for (int parked = 0; parked <= budget && parked < leaving; ++parked) {
        const int rank = bay_->cells(s)[size_[s] - 1 - parked];
        for (int t = 0; t < bay_->width; ++t)
          if (takes(t, rank))
            steps.push_back({parked * kParking + (top_[t] - rank) * (free_[t] - 1), s, parked, t});
      }
    }
    std::sort(steps.begin(), steps.end(), [](Step a, Step b) { return a.order < b.order; });
    return steps;
  }

  bool take(const Step& step, int budget, int open) {
    const std::vector<int> buffer = buffer_;
    const int size = size_[step.from];
    const Rank* cells = bay_->cells(step.from);
    buffer_.insert(buffer_.end(), cells + size - step.parked, cells + size);
    std::sort(buffer_.begin(), buffer_.end());
    size_[step.from] -= step.parked + (step.to != kNone);
    if (step.to == kNone ? won(budget, open) : deliver(step.to, cells[size_[step.from]], budget, open))
      return true;
    size_[step.from] = size;
    buffer_ = buffer;
    return false;
  }

  // Puts a container on a receiver, after any of the larger ones in the buffer.
  bool deliver(int t, int rank, int budget, int open) {
    for (int i = int(buffer_.size()) - 1; free_[t] > 1 && i >= 0 && buffer_[i] > rank; --i) {
      const int waiting = buffer_[i];
      if (waiting > top_[t] || (i > 0 && buffer_[i - 1] == waiting)) continue;
      buffer_.erase(buffer_.begin() + i);
      if (settled(t, waiting, [&] { return deliver(t, rank, budget, open); })) return true;
      buffer_.insert(buffer_.begin() + i, waiting);
    }
    return settled(t, rank, [&] { return won(budget, open); });
  }

  template <class Rest>
  bool settled(int t, int rank, Rest rest) {
    const int level = top_[t];
    supply_.settle(level, free_[t]--, top_[t] = rank, 1);
    const bool result = rest();
    supply_.settle(top_[t] = level, ++free_[t], rank, -1);
    return result;
  }

  uint64_t hash() const {
    uint64_t sum = 0;
    for (int s = 0; s < bay_->width; ++s) {
      if (!closed(s)) sum += mix(uint64_t(s + 1) << 16 | size_[s] << 8 | supply_.keep[s]);
      else if (free_[s]) sum += mix(uint64_t(1) << 32 | top_[s] << 8 | free_[s]);
    }
    for (int rank : buffer_) sum += mix(uint64_t(2) << 32 | rank);
    return sum;
  }

  // One line of positions.txt (docs/certificates.md).
  void log(int budget) {
    auto write = [&](int number) { (proof_ += std::to_string(number)) += ' '; };
    write(budget);
    for (int s = 0; s < bay_->width; ++s) {
      write(closed(s) ? -1 - free_[s] : size_[s]);
      write(closed(s) ? top_[s] : supply_.keep[s]);
    }
    write(int(buffer_.size()));
    for (int rank : buffer_) write(rank);
    proof_.back() = '\n';
  }

  int64_t effort_each_;
  size_t max_seen_;  // the checker keeps whole positions, so it is its memory that limits this
  int top_[kMaxStacks], free_[kMaxStacks];  // of the closed stacks
  std::vector<int> buffer_;                 // ascending
  Seen seen_;
  std::string proof_;
  bool gave_up_ = false;
};

}  // namespace search

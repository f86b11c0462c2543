// A greedy that fills clean stacks and empties others, after the fill-and-reduce scheme of
// Araya and Toledo. Each choice is a weighted score, lowest
// first; cpmpsat/search/weights.py names the weights and holds their values.
#pragma once
#include <array>
#include <cmath>

#include "core/layout.hpp"
#include "core/stop.hpp"

namespace search {

struct Weights {
  float gap, gap_room, gap_share, fill_large, fill_source, fill_opens, fill_next, fill_room;
  float patience, unblock, reluctance;
  float dig_good, dig_again, dig_count, dig_repeat, dig_fits, dig_needed, dig_level, dig_large,
      dig_clean;
  float park, park_above, park_below, park_below_gap, park_depth, park_level, park_full, spoil,
      spoil_level, park_large;
};
constexpr size_t kWeights = sizeof(Weights) / sizeof(float);

// One choice of the greedy.
struct Step {
  enum Kind { kNone, kMove, kDig } kind = kNone;
  float score = INFINITY;
  int from = 0;
  int to = 0;  // for a dig: how many containers stay
  bool operator<(const Step& other) const { return score < other.score; }
};

class Greedy {
 public:
  Greedy(const Layout& start, const Weights& weights) : bay(start), w_(weights) { load(start); }

  void load(const Layout& start) {
    bay = start;
    plan.clear();
    bad_upto_.assign(bay.ground + 1, 0);
    for (int s = 0; s < bay.width; ++s) {
      digs_[s] = 0;
      for (int tier = bay[s].good; tier < bay[s].size; ++tier) ++bad_upto_[bay.cells(s)[tier]];
    }
    for (int rank = 1; rank <= bay.ground; ++rank) bad_upto_[rank] += bad_upto_[rank - 1];
    survey();
  }

  // Goes on until the bay is sorted, or the plan cannot stay within `limit` moves.
  bool finish(int limit, Stop& stop) {
    for (int steps = 1; bay.bad; ++steps) {
      if (int(plan.size()) + bay.bad > limit || (steps % 64 == 0 && stop())) return false;
      Step best = best_fill();
      if (best.score > w_.patience) {
        unblockings([&](Step step) { best = std::min(best, step); }, best.score);
        digs([&](Step step) { best = std::min(best, step); });
      }
      if (best.kind == Step::kNone) return false;
      take(best);
    }
    return true;
  }

  void take(const Step& step) {
    if (step.kind == Step::kMove) return move(step.from, step.to);
    ++digs_[step.from];
    while (bay[step.from].size > step.to) move(step.from, best_place(step.from, -1).to);
  }

  // Every BG move.
  template <class Offer>
  void fills(Offer offer) const {
    for (int i = 0; i < dirty_count_; ++i) {
      const int s = dirty_[i], rank = bay[s].top;
      for (int j = 0; j < receiver_count_; ++j)
        if (const int t = receivers_[j]; rank <= bay[t].level)
          offer(Step{Step::kMove, urge(s) + waste(t, rank), s, t});
    }
  }

  // Every way to clear a stack down to one of its good containers, or to the ground.
  template <class Offer>
  void digs(Offer offer) const {
    int free_slots = 0;
    for (int s = 0; s < bay.width; ++s) free_slots += bay.room(s);
    for (int s = 0; s < bay.width; ++s) {
      int levels[kMaxStacks], count = 0, other_level = -1;
      for (int j = 0; j < receiver_count_; ++j)
        if (receivers_[j] != s)
          other_level = std::max(other_level, levels[count++] = bay[receivers_[j]].level);
      const int served = other_level < 0 ? 0 : bad_upto_[other_level];
      const int lowest = std::max(0, bay[s].size - (free_slots - bay.room(s)));
      float cost = w_.reluctance + w_.dig_repeat * digs_[s] + w_.dig_clean * bay[s].clean();
      for (int keep = bay[s].size - 1; keep >= lowest; --keep) {
        const int rank = bay.cells(s)[keep];
        int* fit = nullptr;
        for (int j = 0; j < count; ++j)
          if (levels[j] >= rank && (!fit || levels[j] < *fit)) fit = levels + j;
        if (fit) *fit = rank;
        else cost += w_.dig_again;
        cost += w_.dig_count - w_.dig_large * bad_upto_[rank] * share_;
        if (keep < bay[s].good) cost += w_.dig_good;
        if (keep > bay[s].good) continue;
        const int wanting = bad_upto_[bay.level(s, keep)], room = bay.height - keep;
        if (wanting == 0) continue;
        const float gain = w_.dig_fits * std::min(room, wanting) +
                           w_.dig_needed * std::clamp(wanting - served, 0, room) +
                           w_.dig_level * wanting * share_ * room;
        offer(Step{Step::kDig, cost - gain, s, keep});
      }
    }
  }

  // Every move of the top container of stack s, well placed or not.
  template <class Offer>
  void places(int s, Offer offer) const {
    const int rank = bay[s].top;
    for (int t = 0; t < bay.width; ++t) {
      if (t == s || bay.room(t) == 0) continue;
      const float level = bad_upto_[bay[t].level] * share_;
      float score = w_.park + w_.park_large * bad_upto_[rank] * share_ * bay.room(t);
      if (bay.accepts(t, rank)) {
        score = waste(t, rank);
      } else if (bay[t].clean()) {
        score += w_.spoil + w_.spoil_level * level * bay.room(t);
      } else {
        const float rise = (bad_upto_[rank] - bad_upto_[bay[t].top]) * share_;
        score +=
            rank >= bay[t].top ? w_.park_above * rise : w_.park_below - w_.park_below_gap * rise;
        score += (w_.park_depth + w_.park_level * level) / bay[t].bad();
        if (bay.room(t) == 1) score += w_.park_full;
      }
      offer(Step{Step::kMove, score, s, t});
    }
  }

  Layout bay;
  Plan plan;

 private:
  static constexpr float kNever = 1e30f;

  // Putting a container on a receiver shuts out the larger ones that it could have taken.
  float waste(int t, int rank) const {
    const int room = bay.room(t) - 1, gap = bad_upto_[bay[t].level] - bad_upto_[rank];
    return gap * waste_slope(room) + w_.fill_room * room;
  }
  float waste_slope(int room) const {
    return w_.gap + room * (w_.gap_room + w_.gap_share * share_);
  }

  // What speaks for taking the top of a badly placed stack, wherever it goes.
  float urge(int s) const {
    const int rank = bay[s].top, bad = bay[s].bad();
    const float opens = float(bad_upto_[bay[s].level] * (bay.height - bay[s].good)) / bad;
    return w_.fill_source * bad -
           (w_.fill_large * bad_upto_[rank] + w_.fill_opens * opens) * share_ +
           w_.fill_next * (bay.cells(s)[bay[s].size - 2] > rank);
  }

  // The best of `fills`, laid out so that the compiler vectorises it: this is the hottest loop.
  Step best_fill() const {
    float ranks[kMaxStacks + 4], below[kMaxStacks + 4], least[kMaxStacks + 4];
    int sources[kMaxStacks + 4], count = 0;
    for (int i = 0; i < dirty_count_; ++i) {
      const int s = sources[count] = dirty_[i];
      ranks[count] = bay[s].top, below[count] = bad_upto_[bay[s].top], least[count] = kNever;
      count += bay[s].top <= best_level_;
    }
    const int padded = (count + 3) & ~3;
    for (int i = count; i < padded; ++i) ranks[i] = below[i] = least[i] = 0;
    for (int j = 0; j < receiver_count_; ++j) {
      const int t = receivers_[j], room = bay.room(t) - 1;
      const float level = bay[t].level, upto = bad_upto_[bay[t].level];
      const float slope = waste_slope(room), base = w_.fill_room * room;
      for (int i = 0; i < padded; ++i) {
        const float score = (upto - below[i]) * slope + base + (ranks[i] > level ? kNever : 0);
        least[i] = score < least[i] ? score : least[i];
      }
    }
    Step best;
    for (int i = 0; i < count; ++i)
      if (const float score = least[i] + urge(sources[i]); score < best.score)
        best = Step{Step::kMove, score, sources[i], 0};
    if (count == 0) return best;
    float lowest = kNever;
    for (int j = 0, rank = bay[best.from].top; j < receiver_count_; ++j) {
      const int t = receivers_[j];
      const float score = waste(t, rank) + (rank > bay[t].level ? kNever : 0);
      best.to = score < lowest ? t : best.to;
      lowest = std::min(score, lowest);
    }
    return best;
  }

  Step best_place(int s, int avoid) const {
    Step best;
    places(s, [&](Step step) { best = step.to == avoid ? best : std::min(best, step); });
    return best;
  }

  // Moves that uncover a container which fills a receiver better than any on top.
  template <class Offer>
  void unblockings(Offer offer, float to_beat) const {
    int source = -1, target = -1;
    for (int i = 0; i < dirty_count_; ++i) {
      const int s = dirty_[i];
      for (int depth = 1; depth < std::min(bay[s].bad(), 4); ++depth) {
        const int rank = bay.cells(s)[bay[s].size - 1 - depth];
        for (int j = 0; j < receiver_count_; ++j) {
          const int t = receivers_[j];
          if (rank > bay[t].level) continue;
          const float score =
              waste(t, rank) + w_.unblock * depth - w_.fill_large * bad_upto_[rank] * share_;
          if (score < to_beat) to_beat = score, source = s, target = t;
        }
      }
    }
    if (source < 0) return;
    Step step = best_place(source, target);
    step.score = to_beat;
    // Never shuttle the container that has just been put down.
    if (step.kind != Step::kNone && (plan.empty() || plan.back().to != source)) offer(step);
  }

  void move(int from, int to) {
    const int rank = bay[from].top, before = bay.bad;
    bay.move({from, to});
    plan.emplace_back(from, to);
    if (const auto change = int16_t(bay.bad - before)) {
      int16_t* counts = bad_upto_.data();
      for (int r = rank, end = bay.ground; r <= end; ++r) counts[r] += change;
    }
    survey();
  }

  void survey() {
    int dirty = 0, receivers = 0, best = -1;
    for (int s = 0; s < bay.width; ++s) {
      const bool clean = bay[s].clean(), receives = clean & (bay.room(s) > 0);
      dirty_[dirty] = receivers_[receivers] = s;
      dirty += !clean;
      receivers += receives;
      best = std::max(best, receives ? int(bay[s].level) : -1);
    }
    dirty_count_ = dirty, receiver_count_ = receivers, best_level_ = best;
    share_ = 1.f / float(bay.bad + 1);
  }

  Weights w_;
  std::vector<int16_t> bad_upto_;  // badly placed containers of at most each rank
  float share_ = 0;
  int digs_[kMaxStacks], dirty_[kMaxStacks], receivers_[kMaxStacks];
  int dirty_count_ = 0, receiver_count_ = 0, best_level_ = -1;
};

}  // namespace search

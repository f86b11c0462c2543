// A plan from which containers can be taken out, with all their moves, and put back along a
// cheapest route between the moves of the others. Routing one container through a fixed plan is
// the idea of Feillet, Parragh and Tricoire for the block relocation problem.
#pragma once
#include "layout.hpp"

namespace search {

class Random {
 public:
  explicit Random(uint64_t seed) : state_(mix(seed)) {}
  uint32_t bits() { return uint32_t(mix(++state_) >> 32); }
  int below(int n) { return int(uint64_t(bits()) * uint32_t(n) >> 32); }
  float uniform() { return float(bits() >> 8) / float(1 << 24); }
  bool chance(float p) { return uniform() < p; }

 private:
  uint64_t state_;
};

class Routes {
 public:
  // Containers are numbered from 0, stack by stack and bottom first.
  struct Container {
    Rank rank;
    uint8_t home, tier;
    bool good;
  };
  struct Hop {
    uint16_t container;
    uint8_t from, to;
  };
  // What differs from one plan to another. A container that is out ends on the stack `width`.
  struct State {
    std::vector<Hop> hops;
    std::vector<uint16_t> end, moves;        // by container
    std::vector<uint16_t> first_size, size;  // by stack, at the start and at the end
    std::vector<uint16_t> piles;             // the containers at the end, `height` to a stack
  };
  static constexpr int kAnywhere = -1;

  Routes(const Layout& bay, const Plan& plan) : width(bay.width), height(bay.height) {
    now.piles.resize(size_t(width) * height);
    for (int s = 0; s < width; ++s) {
      first.push_back(count());
      now.size.push_back(bay[s].size);
      for (int tier = 0; tier < bay[s].size; ++tier) {
        pile(s)[tier] = uint16_t(count());
        containers.push_back({bay.cells(s)[tier], uint8_t(s), uint8_t(tier), tier < bay[s].good});
        now.end.push_back(uint16_t(s));
      }
    }
    first.push_back(count());
    now.first_size = now.size;
    now.moves.resize(count());
    for (Move move : plan) {
      const int c = pile(move.to)[now.size[move.to]++] = pile(move.from)[--now.size[move.from]];
      now.hops.push_back({uint16_t(c), move.from, move.to});
      now.end[c] = move.to, ++now.moves[c];
    }
    labels_.resize(size_t(width) * (height + 1));
  }

  int count() const { return int(containers.size()); }
  int length() const { return int(now.hops.size()); }
  int rank(int c) const { return containers[c].rank; }
  bool out(int c) const { return now.end[c] == width; }
  bool stays(int c) const { return !out(c) && !now.moves[c]; }
  uint16_t* pile(int s) { return &now.piles[size_t(s) * height]; }

  Plan plan() const {
    Plan plan;
    for (Hop hop : now.hops) plan.emplace_back(hop.from, hop.to);
    return plan;
  }

  void take_out(const std::vector<int>& group) {
    for (int c : group) {
      const int s = now.end[c];
      std::remove(pile(s), pile(s) + now.size[s]--, c);
      --now.first_size[containers[c].home];
      now.end[c] = uint16_t(width), now.moves[c] = 0;
    }
    size_t kept = 0;
    for (Hop hop : now.hops) now.hops[kept] = hop, kept += !out(hop.container);
    now.hops.resize(kept);
  }

  // Puts a container back with at most `limit` moves: a cheapest route, drawn at random, to the
  // stack `wanted`. It is left at home only if it `may_stay`.
  bool put_back(int c, int limit, bool may_stay, Random& random, int wanted = kAnywhere) {
    if (limit < !may_stay) return false;
    random_ = &random, wanted_ = wanted;
    const int opens = widen_window(c);
    if (!may_stay && opens >= 0 && put_directly(c, opens)) return true;
    return (may_stay || limit > 1) && put_by_labels(c, limit, may_stay);
  }

  const int width, height;
  std::vector<Container> containers;
  std::vector<int> first;  // by stack: its lowest container
  State now;

 private:
  static constexpr int16_t kNever = 10000;

  // The cheapest way found to lie at one tier of one stack: since `time`, after the leg `before`.
  struct Label {
    int16_t cost;
    uint16_t time;
    uint32_t before;
  };
  struct Leg {
    Label label;
    int stack;
  };

  Label& at(int s, int tier) { return labels_[s * (height + 1) + tier]; }

  bool may_end(int s, int tier, int c) {
    return (wanted_ == kAnywhere || wanted_ == s) &&
           (tier == 0 || rank(pile(s)[tier - 1]) >= rank(c)) &&
           (tier == now.size[s] || rank(pile(s)[tier]) <= rank(c));
  }

  void settle(int c, int s, int tier, int moves) {
    std::copy_backward(pile(s) + tier, pile(s) + now.size[s], pile(s) + now.size[s] + 1);
    pile(s)[tier] = uint16_t(c), ++now.size[s], ++now.first_size[containers[c].home];
    now.end[c] = uint16_t(s), now.moves[c] = uint16_t(moves);
  }

  // Stacks that share a bit are taken to depend on each other, which is safe.
  static uint64_t bit(int s) { return uint64_t(1) << (s & 63); }

  // Reorders independent moves, so that c is uncovered as early and disturbed as late as can be.
  // Then every single move that any order would allow c is open to it in this one. Returns the
  // time of uncovering and sets `closes_`; or -1 if c stays covered, or has no room until then.
  int widen_window(int c) {
    Hop* hops = now.hops.data();
    const int home = containers[c].home, end = length();
    int above = c + 1, last = -1;
    while (above < first[home + 1] && out(above)) ++above;
    if (above < first[home + 1]) {
      if (!now.moves[above]) return -1;
      while (hops[++last].container != above) {
      }
    }
    spare_.resize(end + 1);
    Hop* spare = spare_.data();
    uint64_t tied = bit(home);
    int early = last, loose = end, peak = 0;
    for (int i = last; i >= 0; --i) {
      const Hop hop = hops[i];
      const uint64_t both = bit(hop.from) | bit(hop.to);
      const bool needed = tied & both;
      tied |= needed ? both : 0;
      hops[early] = spare[loose] = hop;
      early -= needed, loose -= !needed;
      peak = std::max(0, peak + (hop.to == home) - (hop.from == home));
    }
    const int opens = last - early;
    std::copy(hops + early + 1, hops + last + 1, hops);
    std::copy(spare + loose + 1, spare + end + 1, hops + opens);
    tied = bit(home);
    int free = last + 1, late = 0;
    for (int i = last + 1; i < end; ++i) {
      const Hop hop = hops[i];
      const uint64_t both = bit(hop.from) | bit(hop.to);
      const bool bound = tied & both;
      tied |= bound ? both : 0;
      hops[free] = spare[late] = hop;
      late += bound, free += !bound;
    }
    std::copy_n(spare, late, hops + free);
    closes_ = free;
    return now.first_size[home] + peak < height ? opens : -1;
  }

  // Follows the plan backwards to the window, where c needs a top that is never dug below.
  bool put_directly(int c, int opens) {
    int size[kMaxStacks], lowest[kMaxStacks], highest[kMaxStacks];
    for (int s = 0; s < width; ++s) size[s] = lowest[s] = highest[s] = now.size[s];
    const Hop* hops = now.hops.data();
    auto undo = [&](Hop hop) {
      highest[hop.from] = std::max(highest[hop.from], ++size[hop.from]);
      lowest[hop.to] = std::min(lowest[hop.to], --size[hop.to]);
    };
    int time = length();
    while (time > closes_) undo(hops[--time]);
    const int home = containers[c].home;
    int to = -1, tier = 0, when = 0;
    uint32_t least = 0;
    auto offer = [&](int s) {
      if (highest[s] == height || size[s] > lowest[s] || s == home || !may_end(s, size[s], c))
        return;
      if (const uint32_t score = random_->bits(); to < 0 || score < least)
        to = s, tier = size[s], when = time, least = score;
    };
    for (int s = 0; s < width; ++s) offer(s);
    while (time > opens) undo(hops[--time]), offer(hops[time].to);
    if (to < 0) return false;
    now.hops.insert(now.hops.begin() + when, {uint16_t(c), uint8_t(home), uint8_t(to)});
    settle(c, to, tier, 1);
    return true;
  }

  bool put_by_labels(int c, int limit, bool may_stay) {
    label_routes(c, limit);
    Leg best{{kNever, 0, 0}, 0};
    int best_tier = 0;
    uint32_t least = 0;
    for (int s = 0; s < width; ++s) {
      for (int tier = 0; tier <= now.size[s]; ++tier) {
        const Label label = at(s, tier);
        if (label.cost > std::min<int>(limit, best.label.cost) || label.cost < !may_stay) continue;
        if (!may_end(s, tier, c)) continue;
        if (const uint32_t score = random_->bits(); label.cost < best.label.cost || score < least)
          best = {label, s}, best_tier = tier, least = score;
      }
    }
    if (best.label.cost == kNever) return false;
    for (Leg leg = best; leg.label.cost; leg = legs_[leg.label.before]) {
      const Hop hop{uint16_t(c), uint8_t(legs_[leg.label.before].stack), uint8_t(leg.stack)};
      now.hops.insert(now.hops.begin() + leg.label.time, hop);
    }
    settle(c, best.stack, best_tier, best.label.cost);
    return true;
  }

  // Follows the plan, keeping a label for each place where c could be without being in the way.
  void label_routes(int c, int limit) {
    const int home = containers[c].home;
    std::fill(labels_.begin(), labels_.end(), Label{kNever, 0, 0});
    Label* top[kMaxStacks];
    for (int s = 0; s < width; ++s) top[s] = &at(s, now.first_size[s]);
    int tier = 0;
    for (int d = first[home]; d < c; ++d) tier += !out(d);
    at(home, tier).cost = 0;
    legs_.clear();

    int cheapest = kNever, source = -1;  // of the labels on top
    Label step{kNever, 0, 0};            // to another top from there, now
    auto offer = [&](int s) {
      if (step.cost < top[s]->cost && top[s] != &at(s, height)) *top[s] = step;
    };
    auto survey = [&] {
      const int earlier = cheapest;
      cheapest = std::min<int>(limit, kNever - 1), step.cost = kNever, source = -1;
      for (int i = 0, s = random_->below(width); i < width; ++i, s = s ? s - 1 : width - 1)
        if (top[s]->cost < cheapest) cheapest = top[source = s]->cost;
      if (source < 0) return;
      step.cost = int16_t(cheapest + 1), step.before = uint32_t(legs_.size());
      legs_.push_back({*top[source], source});
      if (cheapest < earlier)
        for (int s = 0; s < width; ++s) offer(s);
    };
    survey();
    for (const Hop hop : now.hops) {
      ++step.time;
      top[hop.from]->cost = kNever, --top[hop.from];
      if (++top[hop.to] == &at(hop.to, height))
        std::fill_n(&at(hop.to, 0), height, Label{kNever, 0, 0});
      if (hop.from == source || hop.to == source || top[hop.from]->cost < cheapest) survey();
      offer(hop.from), offer(hop.to);
    }
  }

  Random* random_ = nullptr;
  int wanted_ = kAnywhere, closes_ = 0;
  std::vector<Label> labels_;
  std::vector<Leg> legs_;
  std::vector<Hop> spare_;
};

}  // namespace search

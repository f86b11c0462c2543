// Checks "The proof" of encodings/time.md: every cube, and every move from a listed marked bay, is
// cut off by a bound, or leads to a bay that is listed no later.
#pragma once
#include <deque>
#include <unordered_map>

#include "time/marked.hpp"
#include "time/prices.hpp"

namespace check {

class TimeProof {
 public:
  TimeProof(const Stacks& stacks, int height, Tables tables, std::string_view proof, size_t memory,
            Pulse pulse)
      : stacks_(stacks),
        ground_(ground_of(stacks, height)),
        width_(int(stacks.size())),
        proof_(proof),
        crane_(std::move(tables), width_, height, proof_),
        bound_(crane_, ground_, pulse),
        memory_(memory),
        pulse_(pulse),
        child_(width_, height) {}

  // Throws unless every plan of `least_moves` moves or more takes `least_time` or longer.
  // Returns the number of listed bays.
  size_t run(int least_moves, Time least_time) {
    if (least_moves < 0 || least_time < 0 || least_time >> 40)
      throw Rejection("the bound is beyond the limits");
    const Time by_prices = read_prices() + crane_.per_move * least_moves - crane_.lead;
    while (!proof_.empty()) read_node(least_time);
    if (least_time > 0) check_cubes(0, least_time - by_prices, least_time);
    for (const Entry* entry : order_) check_moves(entry->first, entry->second);
    return listed_.size();
  }

 private:
  static constexpr uint64_t kStepsPerPulse = 1 << 12, kMaxCubes = uint64_t(1) << 32;

  // It is claimed that every plan has `repeats` repeats or more, and that one which starts at stack
  // s takes `needs[s]` or more, after the crane is there.
  struct Claims {
    int repeats = 0;
    Times needs;
  };
  using Entry = std::pair<const Marked, Claims>;
  struct Node {
    const Entry* entry;
    const Times* travel;  // from where the crane is
    Time left;            // of the bound
  };

  void step() {
    if (++steps_ % kStepsPerPulse == 0) pulse_();
  }

  int level(int s, int keep) const { return keep ? stacks_[s][keep - 1] : ground_; }

  // Fills `surcharges_`, and returns the sum of the stacks' least costs.
  Time read_prices() {
    std::vector<Times> prices(width_);
    for (int s = 0; s < width_; ++s)
      while (prices[s].size() < stacks_[s].size()) prices[s].push_back(proof_.word());
    Time sum = 0;
    for (int s = 0; s < width_; ++s) {
      Times& costs = surcharges_.emplace_back();
      for (int keep = 0; keep <= int(stacks_[s].size()); ++keep) {
        if (keep > 0 && level(s, keep) > level(s, keep - 1)) break;  // only good containers stay
        costs.push_back(stack_cost(stacks_, crane_, prices, s, keep, level(s, keep)));
      }
      const Time least = *std::min_element(costs.begin(), costs.end());
      for (Time& cost : costs) cost -= least;
      sum += least;
      pulse_();
    }
    return sum;
  }

  Time move_time(const Marked& bay, int from, int to) const {
    return crane_.pick[bay.size(from) - 1] + crane_.loaded[from][to] + crane_.drop[bay.size(to)];
  }

  // This only makes claims. Whatever they are, `check_moves` has to confirm them.
  void read_node(Time least_time) {
    step();
    Node node{nullptr, &crane_.start, least_time};
    if (const Time number = proof_.word(); number == -1) {
      for (int s = 0; s < width_; ++s) {
        const int keep = proof_.byte();
        if (keep >= int(surcharges_[s].size()))
          throw Rejection("the proof of time keeps a container that is not well placed");
        child_.mark(s, stacks_[s], keep, level(s, keep));
      }
    } else {
      const int from = proof_.byte(), to = proof_.byte(), stays = proof_.byte();
      if (number < 0 || number >= Time(nodes_.size()) || std::max(from, to) >= width_ ||
          stays > 1 || !nodes_[number].entry->first.allows(from, to, stays))
        throw Rejection("the proof of time has an illegal move");
      const Node& parent = nodes_[number];
      child_ = parent.entry->first;
      node.travel = &crane_.empty[to];
      node.left =
          std::max<Time>(0, parent.left - (*parent.travel)[from] - move_time(child_, from, to));
      child_.move(from, to, stays);
    }
    const auto [entry, fresh] = listed_.try_emplace(child_);
    if (fresh) order_.push_back(&*entry), entry->second.needs.resize(width_);
    Claims& claims = entry->second;
    claims.repeats = std::max(claims.repeats, proof_.byte());
    for (int s = 0; s < width_; ++s)
      claims.needs[s] = std::max(claims.needs[s], node.left - (*node.travel)[s]);
    node.entry = &*entry;
    nodes_.push_back(node);
    if (listed_.size() * (160 + child_.bytes() + 8 * width_) + 32 * nodes_.size() > memory_)
      throw Rejection("the proof of time needs more memory than the cap allows");
  }

  // The cubes that agree with `child_` below stack s, and whose surcharges are less than `spare`.
  void check_cubes(int s, Time spare, Time least_time) {
    if (spare <= 0) return;
    if (s == width_) {
      if (steps_ > kMaxCubes) throw Rejection("the proof of time takes too long to check");
      if (!settled(crane_.start, least_time, -1, 0))
        throw Rejection("the proof of time leaves out a cube that no bound excludes");
      return;
    }
    for (int keep = 0; keep < int(surcharges_[s].size()); ++keep) {
      child_.mark(s, stacks_[s], keep, level(s, keep));
      check_cubes(s + 1, spare - surcharges_[s][keep], least_time);
    }
  }

  void check_moves(const Marked& bay, const Claims& claims) {
    if (!bound_.repeats(bay, claims.repeats))
      throw Rejection("the proof of time claims repeats that counting does not show");
    const Time base = bound_.base(bay);
    for (int from = 0; from < width_; ++from) {
      if (!bay.gives(from)) continue;
      const int rank = bay.top(from);
      const Time others = base - bound_.weight(bay, from, bay.size(from) - 1, rank);
      for (int to = 0; to < width_; ++to)
        for (bool stays : {false, true}) {
          if (!bay.allows(from, to, stays)) continue;
          const Time left = claims.needs[from] - move_time(bay, from, to);
          const int repeats = std::max(0, claims.repeats - !stays);
          // "The quick bound". After a pass it is the base itself.
          const int tier = bay.size(to);
          const Time quick =
              stays ? others - crane_.drop[tier] : others + bound_.weight(bay, to, tier, rank);
          if (left <= std::max<Time>(0, quick + repeats * crane_.repeat)) continue;
          child_ = bay;
          child_.move(from, to, stays);
          if (!settled(crane_.empty[to], left, stays ? -1 : quick, repeats))
            throw Rejection("the proof of time leaves out a move that no bound excludes");
        }
    }
  }

  // Does every plan of `child_` take `left` or more, which is positive? The plans have at least
  // `repeats` repeats, and `base` is the bay's base, or -1.
  bool settled(const Times& travel, Time left, Time base, int repeats) {
    step();
    const auto entry = listed_.find(child_);
    bool sorted = true, listed = entry != listed_.end();
    Time need = 0;
    for (int s = 0; s < width_; ++s) {
      if (!child_.gives(s)) continue;
      sorted = false;
      need = std::max(need, left - travel[s]);
      listed = listed && left - travel[s] <= entry->second.needs[s];
    }
    if (sorted) return false;
    if (listed || need == 0) return true;
    const Time lacking = need + crane_.travel - (base < 0 ? bound_.base(child_) : base);
    if (lacking <= repeats * crane_.repeat) return true;
    return crane_.repeat > 0 && bound_.repeats(child_, (lacking - 1) / crane_.repeat + 1);
  }

  const Stacks& stacks_;
  int ground_, width_;
  Bytes proof_;
  Crane crane_;
  TimeBound bound_;
  size_t memory_;
  Pulse pulse_;
  uint64_t steps_ = 0;
  std::vector<Times> surcharges_;  // of each stack, by its keep
  Marked child_;
  std::unordered_map<Marked, Claims, Marked::Hash> listed_;
  std::deque<const Entry*> order_;
  std::deque<Node> nodes_;
};

}  // namespace check

// Puts a container back into a plan, along the route that adds the least crane time.
//
// It is a shortest path through the plan, from its first move to its last. A label says what it
// costs to have the container at some tier of some stack by now. Each move above a label is one
// tier higher for it, which changes its cost, and the label dies if that is too high or if what it
// lies on leaves. Between two moves, a label that is on top may go to any other stack.
#pragma once
#include "annealing/timed_plan.hpp"
#include "core/random.hpp"

namespace search::annealing {

class Reroute {
 public:
  explicit Reroute(TimedPlan& plan) : plan_(plan), labels_(size_t(plan.width) * (plan.height + 1)) {
    for (const auto& row : plan.times.loaded) loaded_.insert(loaded_.end(), row.begin(), row.end());
  }

  // With `least` to `most` moves. Up to `noise` is added to the cost of each place where it may
  // end.
  bool put_back(int c, int least, int most, float noise, Random& random) {
    if (most < least) return false;
    start(c, most);
    for (int move = 0;; ++move) {
      if (mobile_) spread(move);
      if (move == plan_.length()) break;
      pass(plan_.now.hops[move]);
    }
    float cheapest = kNever;
    int to = -1, best_tier = 0;
    for (int s = 0, rank = plan_.rank(c); s < plan_.width; ++s) {
      const uint16_t* pile = plan_.pile(s);
      for (int tier = 0; tier <= size_[s]; ++tier) {
        if (tier < size_[s] && plan_.rank(pile[tier]) > rank) continue;
        if (tier && plan_.rank(pile[tier - 1]) < rank) break;
        const Label& label = at(s, tier);
        if (label.cost >= kNever || label.moves < least) continue;
        const float cost = label.cost + raised_[s] + noise * random.uniform();
        if (cost < cheapest) cheapest = cost, to = s, best_tier = tier;
      }
    }
    if (to >= 0) follow(c, to, best_tier);
    return to >= 0;
  }

 private:
  static constexpr float kNever = 1e30f;

  struct Label {
    float cost = kNever;  // without `raised_` of its stack
    int leg = -1, moves = 0;
  };
  struct Leg {
    int earlier, before_move;
    uint8_t from, to;
  };

  Label& at(int s, int tier) { return labels_[size_t(s) * (plan_.height + 1) + tier]; }
  bool can_move(const Label& label) const { return label.cost < kNever && label.moves < most_; }

  void start(int c, int most) {
    most_ = most, mobile_ = 0;
    legs_.clear();
    std::fill(labels_.begin(), labels_.end(), Label());
    std::copy(plan_.now.first_sizes.begin(), plan_.now.first_sizes.end(), size_);
    const int home = plan_.home(c);
    int tier = 0;
    for (int below = plan_.first[home]; below < c; ++below) tier += !plan_.out(below);
    at(home, tier).cost = 0;
    std::fill_n(raised_, plan_.width, 0.f), std::fill_n(is_mobile_, plan_.width, false);
    survey(home);
  }

  // Notes whether the label on top of a stack may move.
  void survey(int s) {
    const bool mobile = can_move(at(s, size_[s]));
    mobile_ += mobile - is_mobile_[s];
    is_mobile_[s] = mobile;
  }

  // Lets the labels that are on top move, right before this move of the plan.
  void spread(int move) {
    const Times& times = plan_.times;
    const int width = plan_.width, next = plan_.next(move);
    const int* approach = times.empty[plan_.over(move)].data();
    float arrival[kMaxStacks];
    int source[kMaxStacks];
    Label leaving[kMaxStacks];
    std::fill_n(arrival, width, kNever), std::fill_n(source, width, 0);
    for (int s = 0; s < width; ++s) {
      if (!is_mobile_[s]) continue;
      leaving[s] = at(s, size_[s]);
      const float lifted =
          leaving[s].cost + raised_[s] + float(approach[s] - approach[next] + times.pick[size_[s]]);
      const float* carry = &loaded_[size_t(s) * width];
      const float own = arrival[s];
      const int own_source = source[s];
      for (int t = 0; t < width; ++t) {
        const float cost = lifted + carry[t];
        source[t] = cost < arrival[t] ? s : source[t];
        arrival[t] = cost < arrival[t] ? cost : arrival[t];
      }
      arrival[s] = own, source[s] = own_source;
    }
    for (int t = 0; t < width; ++t) {
      if (arrival[t] >= kNever || size_[t] == plan_.height) continue;
      const float cost =
          arrival[t] + float(times.drop[size_[t]] + times.empty[t][next]) - raised_[t];
      Label& label = at(t, size_[t]);
      if (cost >= label.cost) continue;
      const Label& from = leaving[source[t]];
      label = {cost, int(legs_.size()), from.moves + 1};
      legs_.push_back({from.leg, move, uint8_t(source[t]), uint8_t(t)});
      survey(t);
    }
  }

  // Makes a move of the plan.
  void pass(const TimedPlan::Hop& hop) {
    const Times& times = plan_.times;
    const int top = plan_.height - 1;
    at(hop.from, size_[hop.from]) = Label();
    const int picked = --size_[hop.from], dropped = size_[hop.to]++;
    if (picked < top) raised_[hop.from] += float(times.pick[picked + 1] - times.pick[picked]);
    if (dropped < top) raised_[hop.to] += float(times.drop[dropped + 1] - times.drop[dropped]);
    else std::fill_n(&at(hop.to, 0), plan_.height, Label());
    survey(hop.from), survey(hop.to);
  }

  void follow(int c, int s, int tier) {
    auto& hops = plan_.now.hops;
    const Label& label = at(s, tier);
    for (int i = label.leg; i >= 0; i = legs_[i].earlier)
      hops.insert(hops.begin() + legs_[i].before_move, {uint16_t(c), legs_[i].from, legs_[i].to});
    plan_.settle(c, s, tier, label.moves);
  }

  TimedPlan& plan_;
  std::vector<float> loaded_;
  std::vector<Label> labels_;
  std::vector<Leg> legs_;
  int most_ = 0, mobile_ = 0;
  int size_[kMaxStacks] = {};
  float raised_[kMaxStacks] = {};  // what a container below has added to the stack's moves so far
  bool is_mobile_[kMaxStacks] = {};
};

}  // namespace search::annealing

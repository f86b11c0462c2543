// The cheapest routes of one container between the moves of the others, in one fixed order of
// those. This is the idea of Feillet, Parragh and Tricoire for the block relocation problem.
#pragma once
#include "core/random.hpp"
#include "race/partial_plan.hpp"

namespace search {

class Labels {
 public:
  static constexpr int16_t kNever = 10000;

  // Follows the plan, keeping a label for each place where c could be without being in the way,
  // after at most `limit` moves. The plan's order must have no vacant time.
  void spread(const PartialPlan& plan, int c, int limit, Random& random) {
    const int width = plan.width, height = plan.height, home = plan.home(c);
    tiers_ = height + 1;
    labels_.assign(size_t(width) * tiers_, Label{kNever, 0, 0});
    Label* top[kMaxStacks];
    for (int s = 0; s < width; ++s) top[s] = &at(s, plan.now.piles[s].first_size);
    int tier = 0;
    for (int d = plan.first[home]; d < c; ++d) tier += !plan.out(d);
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
      for (int i = 0, s = random.below(width); i < width; ++i, s = s ? s - 1 : width - 1)
        if (top[s]->cost < cheapest) cheapest = top[source = s]->cost;
      if (source < 0) return;
      step.cost = int16_t(cheapest + 1), step.before = uint32_t(legs_.size());
      legs_.push_back({*top[source], source});
      if (cheapest < earlier)
        for (int s = 0; s < width; ++s) offer(s);
    };
    survey();
    const Timeline& line = plan.now.line;
    while (++step.time < line.order().size()) {
      const Timeline::Hop& hop = line.hop(line.order()[step.time]);
      const int from = hop.from, to = hop.to;
      top[from]->cost = kNever, --top[from];
      if (++top[to] == &at(to, height)) std::fill_n(&at(to, 0), height, Label{kNever, 0, 0});
      if (from == source || to == source || top[from]->cost < cheapest) survey();
      offer(from), offer(to);
    }
  }

  // The moves that it takes to end at this tier of stack s.
  int cost(int s, int tier) { return at(s, tier).cost; }

  // Puts c back along that route.
  void follow(PartialPlan& plan, int c, int s, int tier) {
    Timeline::Id then = Timeline::kNone;
    for (Leg leg{at(s, tier), s}; leg.label.cost; leg = legs_[leg.label.before]) {
      const Move move(legs_[leg.label.before].stack, leg.stack);
      then = plan.insert(c, leg.label.cost == 1, then, move, leg.label.time);
    }
    plan.settle(c, s, cost(s, tier));
  }

 private:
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

  Label& at(int s, int tier) { return labels_[s * tiers_ + tier]; }

  int tiers_ = 0;
  std::vector<Label> labels_;
  std::vector<Leg> legs_;
};

}  // namespace search

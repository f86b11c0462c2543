// Koike's procedure for showing that no plan of BG moves alone exists, in its sound form:
// a reservation bars only smaller numbers, and every possible destination must fail.
// (H. Koike, "Efficient Computation of the Container Pre-Marshalling Problem with a Proof
// Method of the Impossibility of Solutions".) encodings/search.md has the argument.
#pragma once
#include <utility>

#include "core/layout.hpp"

namespace search {

class Impossibility {
 public:
  // True only if no plan of BG moves exists. Gives up after `effort` steps.
  bool proves(const Layout& bay, int effort) {
    bay_ = &bay;
    effort_ = effort;
    witnesses.clear();
    int largest = -1, count = 0, slots = 0;
    each_bad([&](int s, int tier) { largest = std::max<int>(largest, bay.cells(s)[tier]); });
    each_bad([&](int s, int tier) {
      if (bay.cells(s)[tier] == largest) witnesses.emplace_back(s, tier), ++count;
    });
    for (int s = 0; s < bay.width; ++s) {
      if (bay[s].level >= largest) slots += bay.height - bay[s].good;
      reserved_[s] = waiting_[s] = 0;
    }
    if (count > slots) return true;
    for (int i = 0; i < count; ++i) {
      const auto [s, tier] = witnesses[i];
      if (!stuck(s, tier)) continue;
      witnesses.erase(witnesses.begin(), witnesses.begin() + count);
      return true;
    }
    return false;
  }

  // After a proof: the (stack, tier) of the containers that it rests on, with repeats.
  std::vector<std::pair<int, int>> witnesses;

 private:
  template <class Visit>
  void each_bad(Visit visit) const {
    for (int s = 0; s < bay_->width; ++s)
      for (int tier = (*bay_)[s].good; tier < (*bay_)[s].size; ++tier) visit(s, tier);
  }

  // Is the largest container of stack s, from `tier` up, stuck?
  bool largest_stuck(int s, int tier) {
    const Rank* cells = bay_->cells(s);
    const int size = (*bay_)[s].size;
    return tier < size && stuck(s, int(std::max_element(cells + tier, cells + size) - cells));
  }

  // Has this container no BG move, given that it moves before all those that wait for it?
  bool stuck(int s, int tier) {
    if (--effort_ < 0) return false;
    const Layout& bay = *bay_;
    const int rank = bay.cells(s)[tier];
    const size_t mark = witnesses.size();
    bool all_fail = true;
    ++waiting_[s];
    for (int t = 0; t < bay.width && all_fail; ++t) {
      if (waiting_[t] || bay[t].level < rank || bay[t].good == bay.height || rank < reserved_[t])
        continue;
      const int old = std::exchange(reserved_[t], rank);
      all_fail = largest_stuck(s, tier + 1) || largest_stuck(t, bay[t].good);
      reserved_[t] = old;
    }
    --waiting_[s];
    if (all_fail) witnesses.emplace_back(s, tier);
    else witnesses.resize(mark);
    return all_fail;
  }

  const Layout* bay_ = nullptr;
  int reserved_[kMaxStacks];  // the largest rank that is to arrive later
  int waiting_[kMaxStacks];   // badly placed containers that are to leave later
  int effort_ = 0;
};

}  // namespace search

// The supply of a position, in lanes that the compiler turns into vectors.
#pragma once
#include <algorithm>
#include <array>

namespace search::game {

// For each rank: the containers of that rank or more to be placed, less the slots that take them.
template <class Size>
struct alignas(16) Excess {
  using Lane = typename Size::Lane;
  Lane at[Size::kRanks];

  void clear() { std::fill_n(at, Size::kRanks, Lane(Size::kZero)); }
  void add(int rank, int count) {
    const Lane* reached = up_to(rank);
    for (int g = 0; g < Size::kRanks; ++g) at[g] += reached[g] & Lane(count);
  }
  // Slots move from one level to another.
  void shift(int from, int to, int slots) {
    const Lane *old = up_to(from), *now = up_to(to);
    for (int g = 0; g < Size::kRanks; ++g) at[g] += (old[g] & Lane(slots)) - (now[g] & Lane(slots));
  }
  int shortage() const {
    Lane most = Size::kZero;
    for (Lane lane : at) most = std::max(most, lane);
    return most - Size::kZero;
  }
  int highest_rank_with(int shortage) const {
    const Lane* ranks = kRankOfLane.data();
    Lane highest = 0;
    for (int g = 0; g < Size::kRanks; ++g)
      highest = std::max(highest, Lane(ranks[g] & -Lane(at[g] == Lane(shortage + Size::kZero))));
    return highest;
  }

 private:
  static constexpr auto kMasks = [] {
    std::array<Lane, 2 * Size::kRanks> masks{};
    for (int g = 0; g < Size::kRanks; ++g) masks[g] = Lane(-1);
    return masks;
  }();
  static constexpr auto kRankOfLane = [] {
    std::array<Lane, Size::kRanks> ranks{};
    for (int g = 0; g < Size::kRanks; ++g) ranks[g] = Lane(g);
    return ranks;
  }();
  static const Lane* up_to(int rank) { return kMasks.data() + Size::kRanks - 1 - rank; }
};

}  // namespace search::game

// A crane's tables, and the best constants for them that pass the tests of encodings/time.md.
#pragma once
#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <vector>

namespace search::fastest {

using Time = int64_t;  // milliseconds
using Row = std::vector<Time>;
using Square = std::vector<Row>;

constexpr Time kNever = Time(1) << 45;

struct Costs {
  int width, height;
  Square empty;  // its last row is the travel from the lane
  Square loaded;
  Row pick, drop;  // by tier, from 0
  Row dropped;     // the sum of the drops below a tier
  Square distance;
  bool merging = true;
  Time turn = kNever, travel = 0, lead = 0, cap = 0, home = 0, repeat = 0;

  Costs(const Row& start, Square empty_travel, Square loaded_travel, Row picks, Row drops)
      : width(int(start.size())),
        height(int(picks.size())),
        empty(std::move(empty_travel)),
        loaded(std::move(loaded_travel)),
        pick(std::move(picks)),
        drop(std::move(drops)),
        dropped(1, 0) {
    if (!is_square(empty) || !is_square(loaded) || drop.size() != pick.size())
      throw std::invalid_argument("the crane's tables differ in size");
    empty.push_back(start);
    for (int tier = 0; tier < height; ++tier) {
      turn = std::min(turn, pick[tier] + drop[tier]);
      dropped.push_back(dropped.back() + drop[tier]);
    }
    choose_travel();
    choose_distance();
  }

  int lane() const { return width; }

  // About what a move takes.
  Time typical() const {
    Time hoisting = 0, moving = 0;
    for (int tier = 0; tier < height; ++tier) hoisting += pick[tier] + drop[tier];
    for (int a = 0; a < width; ++a) moving += loaded[a][width - 1 - a] + empty[width][a];
    return hoisting / height + moving / width + travel + 1;
  }

 private:
  bool is_square(const Square& table) const {
    return int(table.size()) == width && std::all_of(table.begin(), table.end(), [&](auto& row) {
             return int(row.size()) == width;
           });
  }

  bool has_shortcut(const Square& table) const {
    for (const Row& row : table)
      for (int b = 0; b < width; ++b)
        for (int c = 0; c < width; ++c)
          if (row[c] > row[b] + turn + table[b][c]) return true;
    return false;
  }

  void choose_travel() {
    merging = width > 1 && !has_shortcut(loaded) && !has_shortcut(empty);
    travel = kNever;
    for (int a = 0; a < width; ++a) {
      if (merging) empty[a][a] = kNever;
      travel = std::min(travel, *std::min_element(empty[a].begin(), empty[a].end()));
    }
    for (Time start : empty[width]) lead = std::max(lead, travel - start);
  }

  // The distances are the loaded travel itself, unless a stop on the way saves more than it costs.
  void choose_distance() {
    Time shortest = width > 1 ? kNever : 0, longest = 0, detour = kNever;
    for (int a = 0; a < width; ++a)
      for (int b = 0; b < width; ++b) {
        if (a == b) continue;
        shortest = std::min(shortest, loaded[a][b]);
        longest = std::max(longest, loaded[a][b]);
        for (int c = 0; c < width; ++c)
          if (c != a && c != b)
            detour = std::min(detour, loaded[a][b] + loaded[b][c] - loaded[a][c]);
      }
    detour = std::min(detour, shortest);
    const bool direct = 2 * detour + turn >= 0;
    if (!direct) detour = shortest;
    cap = direct ? longest : shortest;
    home = 2 * shortest - detour;
    repeat = turn + travel + detour;
    distance = loaded;
    for (int a = 0; a < width; ++a)
      for (int b = 0; b < width; ++b) distance[a][b] = a == b ? home : std::min(cap, loaded[a][b]);
  }
};

}  // namespace search::fastest

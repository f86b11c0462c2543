// A plan and its crane time, for a bay from which some containers may be missing altogether.
// Those are "out". Taking a container out of a valid plan leaves a valid plan.
#pragma once
#include "core/layout.hpp"

namespace search::annealing {

// Milliseconds, as cpmpsat/crane.py defines them. Tiers count from 0.
struct Times {
  using Row = std::vector<int>;
  using Square = std::vector<Row>;

  Times(const Layout& bay, const Row& start, Square empty_travel, Square loaded_travel, Row picks,
        Row drops)
      : lane(bay.width),
        empty(std::move(empty_travel)),
        loaded(std::move(loaded_travel)),
        pick(std::move(picks)),
        drop(std::move(drops)) {
    auto fits = [](const auto& list, int size) { return int(list.size()) == size; };
    auto is_row = [&](const Row& row) { return fits(row, bay.width); };
    auto is_square = [&](const Square& rows) {
      return fits(rows, bay.width) && std::all_of(rows.begin(), rows.end(), is_row);
    };
    if (!is_row(start) || !is_square(empty) || !is_square(loaded) || !fits(pick, bay.height) ||
        !fits(drop, bay.height))
      throw std::invalid_argument("the crane's tables do not fit the bay");
    empty.push_back(start);
    for (Row& row : empty) row.push_back(0);
  }

  int lane;  // stands for a stack before the first move, and after the last, where travel is free
  Square empty, loaded;
  Row pick, drop;
};

class TimedPlan {
 public:
  // Containers are numbered from 0, stack by stack and bottom first.
  struct Container {
    Rank rank;
    uint8_t home;
    bool good;
  };
  struct Hop {
    uint16_t container;
    uint8_t from, to;
  };
  struct Track {
    uint16_t end, moves;  // a container that is out ends on the stack `width`
  };
  // What differs from one plan to another.
  struct State {
    std::vector<Hop> hops;
    std::vector<Track> tracks;
    std::vector<uint16_t> piles;  // the containers at the end, with `height` places for each stack
    std::vector<uint8_t> first_sizes, last_sizes;
  };

  TimedPlan(const Layout& bay, const Times& tables)
      : width(bay.width), height(bay.height), times(tables), first(width + 1) {
    for (int s = 0; s < width; ++s) {
      first[s + 1] = first[s] + bay[s].size;
      for (int tier = 0; tier < bay[s].size; ++tier)
        containers.push_back({bay.cells(s)[tier], uint8_t(s), tier < bay[s].good});
    }
  }

  // Starts again from a legal plan, with no container out. Says whether it sorts the bay.
  bool load(const Plan& plan) {
    now.hops.clear(), now.tracks.clear();
    now.piles.resize(size_t(width) * height), now.last_sizes.assign(width, 0);
    for (int c = 0; c < count(); ++c) {
      pile(home(c))[now.last_sizes[home(c)]++] = uint16_t(c);
      now.tracks.push_back({uint16_t(home(c)), 0});
    }
    now.first_sizes = now.last_sizes;
    for (Move move : plan) {
      if (!now.last_sizes[move.from] || now.last_sizes[move.to] == height) return false;
      const uint16_t c = pile(move.from)[--now.last_sizes[move.from]];
      pile(move.to)[now.last_sizes[move.to]++] = c;
      now.hops.push_back({c, move.from, move.to});
      now.tracks[c].end = move.to, ++now.tracks[c].moves;
    }
    for (int s = 0; s < width; ++s)
      for (int tier = 1; tier < now.last_sizes[s]; ++tier)
        if (rank(pile(s)[tier]) > rank(pile(s)[tier - 1])) return false;
    return true;
  }

  int count() const { return int(containers.size()); }
  int length() const { return int(now.hops.size()); }
  int rank(int c) const { return containers[c].rank; }
  int home(int c) const { return containers[c].home; }
  int end(int c) const { return now.tracks[c].end; }
  int moves(int c) const { return now.tracks[c].moves; }
  bool out(int c) const { return end(c) == width; }
  uint16_t* pile(int s) { return &now.piles[size_t(s) * height]; }
  const uint16_t* pile(int s) const { return &now.piles[size_t(s) * height]; }
  // Where the crane is before a move, and where that move has it go first.
  int over(int move) const { return move ? now.hops[move - 1].to : times.lane; }
  int next(int move) const { return move < length() ? now.hops[move].from : times.lane; }

  Plan moves() const {
    Plan plan;
    for (const Hop& hop : now.hops) plan.emplace_back(hop.from, hop.to);
    return plan;
  }

  int64_t time() const {
    uint8_t sizes[kMaxStacks];
    std::copy(now.first_sizes.begin(), now.first_sizes.end(), sizes);
    int64_t total = 0;
    int at = times.lane;
    for (const Hop& hop : now.hops) {
      total += times.empty[at][hop.from] + times.pick[--sizes[hop.from]];
      total += times.loaded[hop.from][hop.to] + times.drop[sizes[hop.to]++];
      at = hop.to;
    }
    return total;
  }

  void take_out(const std::vector<int>& group) {
    for (int c : group) {
      uint16_t* ground = pile(end(c));
      now.last_sizes[end(c)] =
          uint8_t(std::remove(ground, ground + now.last_sizes[end(c)], c) - ground);
      --now.first_sizes[home(c)];
      now.tracks[c] = {uint16_t(width), 0};
    }
    auto gone = [&](const Hop& hop) { return out(hop.container); };
    now.hops.erase(std::remove_if(now.hops.begin(), now.hops.end(), gone), now.hops.end());
  }

  // Counts c in again, once its hops have been added.
  void settle(int c, int s, int tier, int moves) {
    uint16_t* top = pile(s) + now.last_sizes[s]++;
    std::copy_backward(pile(s) + tier, top, top + 1);
    pile(s)[tier] = uint16_t(c);
    ++now.first_sizes[home(c)];
    now.tracks[c] = {uint16_t(s), uint16_t(moves)};
  }

  int width, height;
  const Times& times;
  std::vector<Container> containers;
  std::vector<int> first;  // by stack: its lowest container
  State now;
};

}  // namespace search::annealing

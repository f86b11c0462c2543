// A valid plan for a bay from which some containers are missing altogether. Those are "out".
#pragma once
#include "race/window.hpp"

namespace search {

class PartialPlan {
 public:
  using Event = Timeline::Event;
  // Containers are numbered from 0, stack by stack and bottom first.
  struct Container {
    Rank rank;
    uint8_t home, tier;
    bool good;
  };
  struct Track {
    uint16_t end, moves;  // a container that is out ends on the stack `width`
  };
  struct Pile {
    int16_t first_size, size;  // at the start, and at the end
    int16_t kept;              // containers that never move
    Rank level;                // of the highest of those
  };
  // What differs from one plan to another.
  struct State {
    Timeline line;
    std::vector<Track> tracks;
    std::vector<Pile> piles;
  };

  PartialPlan(const Layout& bay, const Plan& plan)
      : width(bay.width),
        height(bay.height),
        ground(bay.ground),
        containers(numbered(bay)),
        first(width + 1),
        now{Timeline(width, count()), {}, {}} {
    if (plan.size() > Timeline::kMostHops) throw std::invalid_argument("the plan is too long");
    std::vector<std::vector<int>> stacks(width);
    for (int c = 0; c < count(); ++c) {
      stacks[containers[c].home].push_back(c);
      now.tracks.push_back({containers[c].home, 0});
    }
    std::vector<int> moved;
    for (Move move : plan) {
      const int c = moved.emplace_back(stacks[move.from].back());
      stacks[move.from].pop_back(), stacks[move.to].push_back(c);
      now.tracks[c].end = move.to, ++now.tracks[c].moves;
    }
    for (int s = 0; s < width; ++s) {
      first[s + 1] = first[s] + bay[s].size;
      int kept = 0;
      while (kept < bay[s].size && stays(first[s] + kept)) ++kept;
      now.piles.push_back({bay[s].size, int16_t(stacks[s].size()), 0, 0});
      keep(s, kept);
    }
    std::vector<Timeline::Id> then(count());
    std::vector<int> later(count());
    for (size_t i = plan.size(); i--;) {
      const int c = moved[i];
      then[c] = insert(c, ++later[c] == moves(c), then[c], plan[i], 0);
    }
  }

  int count() const { return int(containers.size()); }
  int rank(int c) const { return containers[c].rank; }
  int home(int c) const { return containers[c].home; }
  int moves(int c) const { return now.tracks[c].moves; }
  bool out(int c) const { return now.tracks[c].end == width; }
  bool stays(int c) const { return !out(c) && !moves(c); }
  // The container right above those that stay in stack s.
  int above_kept(int s) const { return first[s] + now.piles[s].kept; }

  // Visits the containers that move to stack s for good, top first, while `visit` returns true.
  template <class Visit>
  void arrivals(int s, Visit visit) const {
    const Timeline& line = now.line;
    for (Event e = line.last(s); line[e].kind > line.kLeavesHome; e = line[e].earlier)
      if (line[e].kind >= 0 && !visit(line.container(e))) return;
  }

  Plan moves() const {
    Plan plan;
    for (Timeline::Id id : now.line.order())
      if (id != Timeline::kNone) plan.emplace_back(now.line.hop(id).from, now.line.hop(id).to);
    return plan;
  }

  // Of those that stay in a stack, only the highest may be taken out.
  void take_out(int c) {
    if (moves(c)) now.line.erase(c);
    else keep(home(c), now.piles[home(c)].kept - 1);
    --now.piles[now.tracks[c].end].size, --now.piles[home(c)].first_size;
    now.tracks[c] = {uint16_t(width), 0};
  }

  // Adds a hop of c right after this time. A route is added from its last hop to its first.
  Timeline::Id insert(int c, bool first, Timeline::Id then, Move move, int after) {
    return now.line.insert(c, containers[c].rank, first, then, move, after,
                           now.line.latest(move.from, after), now.line.latest(move.to, after));
  }

  // Counts c in again, once its hops have been added.
  void settle(int c, int s, int moves) {
    ++now.piles[s].size, ++now.piles[home(c)].first_size;
    now.tracks[c] = {uint16_t(s), uint16_t(moves)};
    if (!moves) keep(s, now.piles[s].kept + 1);
  }

  // Opens the window after the move that uncovers c. False if c has no room at home until then.
  bool uncover(int c, Window& window) {
    Timeline& line = now.line;
    const int s = home(c);
    int above = c + 1, peak = 0;
    while (above < first[s + 1] && !moves(above)) ++above;
    window.open(line, s,
                above < first[s + 1] ? line.departure(line.first_hop(above)) : line.start(s));
    for (Event e = window.event(); e != line.start(s); e = line[e].earlier)
      peak = std::max(0, peak + (line.is_arrival(e) ? 1 : -1));
    return now.piles[s].first_size + peak < height;
  }

  int width, height, ground;
  std::vector<Container> containers;
  std::vector<int> first;  // by stack: its lowest container
  State now;

 private:
  static std::vector<Container> numbered(const Layout& bay) {
    std::vector<Container> all;
    for (int s = 0; s < bay.width; ++s)
      for (int tier = 0; tier < bay[s].size; ++tier)
        all.push_back({bay.cells(s)[tier], uint8_t(s), uint8_t(tier), tier < bay[s].good});
    return all;
  }

  void keep(int s, int kept) {
    now.piles[s].kept = int16_t(kept);
    now.piles[s].level = Rank(kept ? rank(first[s] + kept - 1) : ground);
  }
};

}  // namespace search

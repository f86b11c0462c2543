// The search over real bays, which cuts off each one whose game is lost. All threads walk the same
// tree, and each puts off the bays that another is in, as in Weill's ABDADA.
#pragma once
#include "game/player.hpp"

namespace search::game {

// Where the table keeps a real bay, given the start of its game. Its budget there is in moves.
inline uint64_t bay_hash(uint64_t game_hash) { return mix(game_hash + 1); }

inline Plan legal_moves(const Layout& bay) {
  Plan moves;
  for (int from = 0; from < bay.width; ++from)
    for (int to = 0; to < bay.width; ++to)
      if (from != to && bay[from].size && bay.room(to)) moves.emplace_back(from, to);
  return moves;
}

template <class Size>
class Tree {
 public:
  Tree(const Layout& bay, Player<Size>& player, Table& table)
      : bay_(bay), player_(player), table_(table) {}

  // Is there a plan of so many moves? If so it is `plan`, and otherwise the table says why not.
  bool solves(int moves) {
    int value = bay_.bad;
    while (value <= moves && !player_.wins(player_.rules.load(bay_, value))) ++value;
    return value <= moves && search(hash(), moves, value);
  }

  Plan plan;

 private:
  struct Child {
    Move move;
    uint64_t hash;
    int order;
  };
  struct Busy {
    explicit Busy(Table::Entry& entry) : count(entry.busy) { ++count; }
    ~Busy() { --count; }
    std::atomic<int16_t>& count;
  };

  uint64_t hash() { return bay_hash(player_.rules.load(bay_, 0).hash); }

  // Among moves whose games are as good: well-placing ones first, and then the tightest fit.
  int order(Move move) const {
    const int rank = bay_[move.from].top, under = bay_[move.to].top;
    if (bay_.accepts(move.to, rank)) return under - rank;
    return bay_.ground + (rank >= under ? rank - under : bay_.ground + under - rank);
  }

  std::vector<Child> children(int moves) {
    std::vector<Child> children;
    for (Move move : legal_moves(bay_)) {
      const int place = order(move);
      bay_.move(move);
      if (bay_.bad < moves) children.push_back({move, hash(), place});
      bay_.undo(move);
    }
    std::sort(children.begin(), children.end(), [](Child a, Child b) { return a.order < b.order; });
    return children;
  }

  // The bay's game is won in `value` moves. Children are tried by the value of their own games.
  bool search(uint64_t here, int moves, int value) {
    if (!bay_.bad) return true;
    std::vector<Child> left = children(moves), later;
    for (int target = value - 1; !left.empty(); target = std::min(target + 1, moves - 1)) {
      for (const Child& child : left) {
        if (table_.lost(here, moves)) return false;
        const Table::Entry* entry = table_.find(child.hash);
        if (entry && entry->lost >= moves - 1) continue;
        const bool last = target == moves - 1;
        // If every child that is left is busy, this thread joins the last.
        if (entry && entry->busy && !(last && later.size() + 1 == left.size())) {
          later.push_back(child);
          continue;
        }
        player_.pulse();
        const Busy busy(table_.add(child.hash));
        bay_.move(plan.emplace_back(child.move));
        if (!player_.wins(player_.rules.load(bay_, target))) {
          if (!last) later.push_back(child);
        } else if (search(child.hash, moves - 1, target)) {
          return true;
        }
        bay_.undo(child.move), plan.pop_back();
      }
      left.swap(later), later.clear();
    }
    player_.pulse();
    table_.set_lost(here, moves);
    return false;
  }

  Layout bay_;
  Player<Size>& player_;
  Table& table_;
};

}  // namespace search::game

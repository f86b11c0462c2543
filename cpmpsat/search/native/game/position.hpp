// Positions of the game with tolls and of the loose game, and the steps between them.
// encodings/game.md has the rules. A position is a small value that points into the real bay whose
// game is being played.
#pragma once
#include <cstring>
#include <limits>

#include "core/layout.hpp"
#include "game/excess.hpp"

namespace search::game {

// The two sizes of bay that the engine is compiled for. Small positions are quicker to copy, and
// their excess fits in four vector registers.
struct Small {
  using Lane = uint8_t;
  static constexpr int kStacks = 12, kRanks = 64, kContainers = 71, kSlots = 127, kZero = 128;
};
struct Large {
  using Lane = int16_t;
  static constexpr int kStacks = 64, kRanks = 256, kContainers = 255, kSlots = 4096, kZero = 0;
};

template <class Size>
bool suits(const Layout& bay) {
  int containers = 0;
  for (int s = 0; s < bay.width; ++s) containers += bay[s].size;
  return bay.width <= Size::kStacks && bay.ground < Size::kRanks &&
         containers <= Size::kContainers && bay.width * bay.height <= Size::kSlots;
}

// A set of stacks.
struct StackSet {
  uint64_t bits = 0;
  StackSet without(int s) const { return {bits & ~(uint64_t(1) << s)}; }
  bool has(int s) const { return bits >> s & 1; }
  void add(int s) { bits |= uint64_t(1) << s; }
  bool empty() const { return !bits; }

  StackSet begin() const { return *this; }
  StackSet end() const { return {}; }
  bool operator!=(StackSet other) const { return bits != other.bits; }
  int operator*() const { return __builtin_ctzll(bits); }
  void operator++() { bits &= bits - 1; }
};

template <class Size>
struct Position {
  Excess<Size> excess;
  StackSet open, receivers;  // a closed stack without room is in neither
  uint64_t hash;             // the same for every order of the stacks
  uint64_t buffer_hash;      // the buffer's part of that
  int budget;
  bool loose;  // of the loose game: it has no tolls, and what is parked is forgotten
  uint8_t size[Size::kStacks], keep[Size::kStacks];   // of the open stacks
  uint8_t level[Size::kStacks], room[Size::kStacks];  // of the receivers
  uint8_t waiting, buffer[Size::kContainers];         // ascending
};

// The hashes of the two easier positions that may stand for one. Either may be its own.
struct Easier {
  uint64_t lifted, loosened;
};

struct Step {
  enum Kind { kClose, kDig, kPark, kDeliver } kind;
  int from = 0, parks = 0, to = 0, unparks = 0;
  uint8_t unparked[kMaxHeight];  // descending
};

// The game of one real bay at a time.
template <class Size>
class Rules {
 public:
  using Position = game::Position<Size>;
  const int width, height, ground;

  explicit Rules(const Layout& start)
      : width(start.width), height(start.height), ground(start.ground), start_(start) {
    for (int s = 0; s < width; ++s) free_slots_ += start.room(s);
  }

  // The start of this bay's game. Positions of other bays' games can no longer be used.
  Position load(const Layout& bay, int moves) {
    Position p{};
    p.excess.clear();
    p.budget = moves - bay.bad;
    for (int s = 0; s < width; ++s) {
      const Rank* cells = bay.cells(s);
      p.open.add(s);
      p.size[s] = uint8_t(bay[s].size), p.keep[s] = uint8_t(bay[s].good);
      if (!std::equal(cells, cells + p.size[s], cells_[s] + 1, cells_[s] + 1 + loaded_[s]) ||
          !loaded_[s])
        load_stack(s, cells, p.size[s]);
      for (int tier = p.keep[s]; tier < p.size[s]; ++tier) p.excess.add(cells[tier], 1);
      p.excess.add(bay[s].level, p.keep[s] - height);
      p.hash += stack_hash(p, s);
    }
    return p;
  }

  // The rank of the top of the lowest `count` containers of a stack, or the ground's level.
  int top(int s, int count) const { return cells_[s][count]; }
  const uint8_t* cells(int s) const { return cells_[s] + 1; }

  bool has_guests(const Position& p) const {
    for (int s : p.open)
      if (guest_on(p, s)) return true;
    return false;
  }
  Position lifted(Position p) const {
    for (int s : p.open)
      while (guest_on(p, s)) lift(p, s);
    return p;
  }
  // The same stacks and receivers in the loose game.
  Position emptied(Position p) const {
    if (p.loose) return p;
    while (p.waiting) p.excess.add(p.buffer[--p.waiting], -1);
    p.hash += kLooseHash - p.buffer_hash;
    p.buffer_hash = 0, p.loose = true;
    return p;
  }
  Position loosened(const Position& p) const { return lifted(emptied(p)); }
  Easier easier(const Position& p) const {
    uint64_t hash = p.hash, guests = 0;
    for (int s : p.open) {
      const int stay = std::max(native_[s], p.keep[s]);
      if (p.size[s] <= stay) continue;
      hash += mix(prefix_[s][stay] + p.keep[s]) - stack_hash(p, s);
      for (int count = p.size[s]; count > stay; --count) guests += waiting_hash(top(s, count));
    }
    return p.loose ? Easier{hash, hash} : Easier{hash + guests, hash - p.buffer_hash + kLooseHash};
  }

  // The first open stack with nothing leaving, or -1.
  int cleared(const Position& p) const {
    for (int s : p.open)
      if (p.size[s] == p.keep[s]) return s;
    return -1;
  }

  void close(Position& p, int s) const {
    p.hash -= stack_hash(p, s);
    p.open = p.open.without(s);
    set_receiver(p, s, top(s, p.keep[s]), height - p.keep[s]);
  }
  void dig(Position& p, int s) const {
    const int keep = p.keep[s];
    p.hash -= stack_hash(p, s);
    p.excess.shift(top(s, keep), top(s, keep - 1), height - keep + 1);
    --p.keep[s], --p.budget;
    p.hash += stack_hash(p, s);
  }
  void park(Position& p, int s) const { lift(p, s), --p.budget; }
  void unpark(Position& p, int place, int t) const {
    const int rank = p.buffer[place];
    std::memmove(p.buffer + place, p.buffer + place + 1, --p.waiting - place);
    p.hash -= waiting_hash(rank), p.buffer_hash -= waiting_hash(rank);
    settle(p, rank, t);
  }
  void deliver(Position& p, int s, int t) const {
    p.budget -= !p.loose && height - p.size[s] + p.room[t] > free_slots_;
    settle(p, take(p, s), t);
  }

  // Calls `visit(result, step)` for the steps from p, until it returns true. The steps that begin
  // with some parks are left out if `hopeless` says so of the position after those, and those that
  // begin with an unpark if it leaves the position `short_of_supply`. A delivery is left out, with
  // all its unparks, if it `fails_loosely(result, step)`.
  template <class Hopeless, class Short, class Fails, class Visit>
  bool any_step(const Position& p, Hopeless hopeless, Short short_of_supply, Fails fails_loosely,
                Visit visit) const {
    Step step;
    if (const int s = cleared(p); s >= 0) {
      Position next = p;
      close(next, s), step.kind = Step::kClose;
      if (visit(next, step)) return true;
      if (!p.keep[s] || !p.budget) return false;
      dig(next = p, s), step.kind = Step::kDig;
      return visit(next, step);
    }
    for (int s : p.open) {
      Position next = p;
      step.from = s;
      for (step.parks = 0;;) {
        step.kind = Step::kDeliver;
        for (int t : p.receivers) {
          if (top(s, next.size[s]) > p.level[step.to = t]) continue;
          if (!p.loose) {
            Position easy = emptied(next);
            deliver(easy, s, t);
            if (fails_loosely(easy, step)) continue;
          }
          if (any_delivery(next, next.waiting, step, short_of_supply, visit)) return true;
        }
        if (!next.budget) break;
        park(next, s), ++step.parks;
        if (next.size[s] == next.keep[s]) {
          step.kind = Step::kPark;
          if (visit(next, step)) return true;
          break;
        }
        if (hopeless(next)) break;
      }
    }
    return false;
  }

 private:
  // The delivery, after any unparks from the first `places` of the buffer.
  template <class Short, class Visit>
  bool any_delivery(const Position& p, int places, Step& step, Short& short_of_supply,
                    Visit& visit) const {
    const int s = step.from, t = step.to, rank = top(s, p.size[s]);
    for (int place = places - 1; p.room[t] > 1 && place >= 0 && p.buffer[place] >= rank; --place) {
      if (p.buffer[place] > p.level[t]) continue;
      if (place + 1 < places && p.buffer[place + 1] == p.buffer[place]) continue;
      Position next = p;
      unpark(next, place, t);
      if (short_of_supply(next)) return false;  // and a lower level would be worse
      step.unparked[step.unparks++] = p.buffer[place];
      const bool found = any_delivery(next, place, step, short_of_supply, visit);
      --step.unparks;
      if (found) return true;
    }
    Position next = p;
    deliver(next, s, t);
    return next.budget >= 0 && visit(next, step);
  }

  void load_stack(int s, const Rank* cells, int size) {
    cells_[s][0] = uint8_t(ground), prefix_[s][0] = mix(3), loaded_[s] = uint8_t(size);
    for (int tier = 0; tier < size; ++tier) {
      cells_[s][tier + 1] = uint8_t(cells[tier]);
      prefix_[s][tier + 1] = mix(prefix_[s][tier] * 31 + cells[tier] + 1);
    }
    native_[s] = 0;
    for (int first = 0; first < width; ++first) {
      const Rank* old = start_.cells(first);
      const auto shared = std::mismatch(cells, cells + size, old, old + start_[first].size);
      native_[s] = std::max(native_[s], uint8_t(shared.first - cells));
    }
  }

  bool guest_on(const Position& p, int s) const {
    return p.size[s] > std::max(native_[s], p.keep[s]);
  }
  int take(Position& p, int s) const {
    p.hash -= stack_hash(p, s);
    const int rank = top(s, p.size[s]--);
    p.hash += stack_hash(p, s);
    return rank;
  }
  void lift(Position& p, int s) const {
    const int rank = take(p, s);
    if (p.loose) return p.excess.add(rank, -1);
    int place = p.waiting++;
    for (; place && p.buffer[place - 1] > rank; --place) p.buffer[place] = p.buffer[place - 1];
    p.buffer[place] = uint8_t(rank);
    p.hash += waiting_hash(rank), p.buffer_hash += waiting_hash(rank);
  }
  void settle(Position& p, int rank, int t) const {
    p.excess.shift(p.level[t], rank, p.room[t]);
    p.hash -= receiver_hash(p.level[t], p.room[t]);
    set_receiver(p, t, rank, p.room[t] - 1);
  }
  void set_receiver(Position& p, int t, int level, int room) const {
    p.level[t] = uint8_t(level), p.room[t] = uint8_t(room);
    p.receivers = p.receivers.without(t);
    if (room) p.receivers.add(t), p.hash += receiver_hash(level, room);
  }

  uint64_t stack_hash(const Position& p, int s) const {
    return mix(prefix_[s][p.size[s]] + p.keep[s]);
  }
  static uint64_t receiver_hash(int level, int room) { return mix(1 << 20 | level << 8 | room); }
  static uint64_t waiting_hash(int rank) { return mix(2 << 20 | rank); }

  static constexpr uint64_t kLooseHash = 0x9e3779b97f4a7c15;

  const Layout start_;
  int free_slots_ = 0;
  uint8_t cells_[Size::kStacks][kMaxHeight + 1];  // the ground, and then the ranks
  uint64_t prefix_[Size::kStacks][kMaxHeight + 1];
  uint8_t loaded_[Size::kStacks] = {};  // how many cells are filled in
  uint8_t native_[Size::kStacks];       // how many lie as in some stack of the start
};

}  // namespace search::game

// The rule `game` of encodings/game.md: its positions, and the moves between them.
#pragma once
#include <algorithm>
#include <string>
#include <vector>

#include "piles.hpp"
#include "schedule.hpp"

namespace check::game {

// An open stack. At most the lowest `keep` of its containers stay. The lowest `native` lie as in
// some stack of the first bay, and the leaving ones above those are its guests.
struct Stack {
  const Pile* pile = nullptr;
  int keep = 0, native = 0;
  int leaving() const { return pile->size() - keep; }
};

// A stack has its place in both lists. It is open if it has a pile, and else a receiver.
struct State {
  std::vector<Stack> stacks;
  std::vector<Receiver> receivers;
  std::vector<int> buffer;  // ascending
  int budget = 0;
  bool loose = false;  // of the loose game, which has no tolls
};

class Rules {
 public:
  const int height, ground;

  Rules(const Stacks& first, int tiers)
      : height(tiers), ground(ground_of(first, tiers)), first_(first) {
    for (const auto& ranks : first) free_slots_ += height - int(ranks.size());
  }

  State start(const Bay& bay, int moves) const {
    State state{{}, std::vector<Receiver>(bay.size()), {}, moves - badly_placed(bay)};
    for (const Pile* pile : bay) state.stacks.push_back({pile, pile->good, native(pile->ranks)});
    return state;
  }

  // The first open stack with nothing leaving, or -1.
  static int cleared(const State& state) {
    for (size_t s = 0; s < state.stacks.size(); ++s)
      if (state.stacks[s].pile && !state.stacks[s].leaving()) return int(s);
    return -1;
  }
  static int top(const State& state, int s) { return state.stacks[s].pile->ranks.back(); }
  static bool takes(const Receiver& receiver, int rank) {
    return receiver.room > 0 && rank <= receiver.level;
  }

  void close(State& state, int s) const {
    const int keep = state.stacks[s].keep;
    state.receivers[s] = {keep ? top(state, s) : ground, height - keep};
    state.stacks[s] = {};
  }
  static void dig(State& state, int s) { --state.stacks[s].keep, --state.budget; }
  static void park(State& state, int s) { to_buffer(state, s), --state.budget; }
  static void unpark(State& state, size_t place, int t) {
    state.receivers[t] = {state.buffer[place], state.receivers[t].room - 1};
    state.buffer.erase(state.buffer.begin() + place);
  }
  void deliver(State& state, int s, int t) const {
    const int free = height - state.stacks[s].pile->size(), room = state.receivers[t].room;
    if (!state.loose && free + room > free_slots_) --state.budget;  // the toll
    state.receivers[t] = {top(state, s), room - 1};
    state.stacks[s].pile = state.stacks[s].pile->below;
  }

  // The same stacks and receivers in the loose game.
  static void empty(State& state) { state.buffer.clear(), state.loose = true; }

  static bool has_guest(const Stack& stack) {
    return stack.pile && stack.pile->size() > std::max(stack.keep, stack.native);
  }
  static void lift(State& state) {
    for (size_t s = 0; s < state.stacks.size(); ++s)
      while (has_guest(state.stacks[s])) to_buffer(state, int(s));
  }

 private:
  static void to_buffer(State& state, int s) {
    const int rank = top(state, s);
    state.buffer.insert(std::upper_bound(state.buffer.begin(), state.buffer.end(), rank), rank);
    state.stacks[s].pile = state.stacks[s].pile->below;
  }

  int native(const std::vector<int>& ranks) const {
    int most = 0;
    for (const auto& old : first_) {
      const auto end = std::mismatch(ranks.begin(), ranks.end(), old.begin(), old.end()).first;
      most = std::max(most, int(end - ranks.begin()));
    }
    return most;
  }

  Stacks first_;
  int free_slots_ = 0;
};

}  // namespace check::game

// The proof `game` of encodings/game.md: every step from a listed position is cut, and every move
// from a listed bay leads to a listed bay, or to one whose game is cut.
#pragma once
#include "game_records.hpp"
#include "table.hpp"

namespace check::game {

class Proof {
 public:
  Proof(const Stacks& ranks, int height, size_t memory, Pulse pulse)
      : rules_(ranks, height),
        schedule_(height, rules_.ground, pulse),
        memory_(memory),
        pulse_(std::move(pulse)) {
    for (const auto& stack : ranks) {
      first_.push_back(piles_.empty());
      for (int rank : stack) first_.back() = piles_.push(first_.back(), rank);
    }
  }

  // How many bays and positions are listed. It throws unless no plan has `horizon` moves or fewer.
  std::pair<size_t, size_t> run(int horizon, std::string_view bytes) {
    if (horizon > kMaxHorizon) throw Rejection("the bound is beyond the limits");
    size_t bays = 0, positions = 0;
    Records(rules_, piles_, bytes)
        .read(
            first_, horizon, [&] { pulse_(), within_memory(); },
            [&](const Bay& bay, int moves) { bays += !bays_.covers(key(bay), moves); },
            [&](const State& state) { positions += !positions_.covers(key(state), state.budget); });
    within_memory();
    require_cut(first_, horizon);
    // What is listed with a larger budget too is examined with that one.
    Records(rules_, piles_, bytes)
        .read(
            first_, horizon, [&] { pulse_(), within_memory(); },
            [&](const Bay& bay, int moves) {
              if (!bays_.has(key(bay), moves + 1)) examine(bay, moves);
            },
            [&](const State& state) {
              if (!positions_.has(key(state), state.budget + 1)) examine(state);
            });
    return {bays, positions};
  }

 private:
  static constexpr int kMaxHorizon = 1 << 20;  // which keeps every sum far from overflow
  // Of the positions without a schedule that are remembered. Those that come up again do so soon.
  static constexpr size_t kUnscheduledBytes = 1 << 20;

  void within_memory() const {
    if (piles_.bytes() + bays_.bytes() + positions_.bytes() + unscheduled_.bytes() > memory_)
      throw Rejection("the game proof needs more memory than the cap allows");
  }

  Table::Key key(const Bay& bay) {
    key_.clear();
    for (const Pile* pile : bay) key_.push_back(pile->id);
    std::sort(key_.begin(), key_.end());
    return {key_.data(), key_.size()};
  }

  // A word for each open stack, receiver with room and waiting container, and one for the loose
  // game. Its top bits say which.
  Table::Key key(const State& state) {
    key_.clear();
    for (const Stack& stack : state.stacks) {
      if (!stack.pile) continue;
      if (stack.pile->id >> 23) throw Rejection("the proof has too many states");
      key_.push_back(1u << 31 | stack.pile->id << 8 | stack.keep);
    }
    for (const Receiver& receiver : state.receivers)
      if (receiver.room) key_.push_back(1u << 30 | receiver.level << 8 | receiver.room);
    std::sort(key_.begin(), key_.end());
    key_.insert(key_.end(), state.buffer.begin(), state.buffer.end());
    if (state.loose) key_.push_back(1u << 29);
    return {key_.data(), key_.size()};
  }

  // Lemma 1. If the position passes, `has_schedule` may follow.
  bool supplied(const State& state) {
    if (++asked_ % 65536 == 0) pulse_(), within_memory();
    position_.open.clear(), position_.receivers.clear();
    for (const Stack& stack : state.stacks)
      if (stack.pile)
        position_.open.push_back({stack.pile->ranks.data(), stack.pile->size(), stack.keep});
    for (const Receiver& receiver : state.receivers)
      if (receiver.room) position_.receivers.push_back(receiver);
    std::sort(position_.receivers.begin(), position_.receivers.end());
    position_.buffer = state.buffer, position_.budget = state.budget;
    return schedule_.supplied(position_);
  }

  bool has_schedule(Table::Key name, int budget) {
    if (unscheduled_.has(name, budget)) return false;
    if (schedule_.searched()) return true;
    if (unscheduled_.bytes() > std::min(kUnscheduledBytes, memory_ / 8)) unscheduled_ = Table();
    unscheduled_.covers(name, budget);
    return false;
  }

  bool is_listed(const State& state) { return positions_.has(key(state), state.budget); }

  bool is_cut(const State& state) {
    if (!supplied(state) || (!state.loose && is_listed(state))) return true;
    Rules::lift(easier_ = state);
    if (!state.loose && easier_.buffer.size() > state.buffer.size() && is_listed(easier_))
      return true;
    Rules::empty(easier_);
    return is_listed(easier_) || !has_schedule(key(state), state.budget);
  }

  void require_cut(const State& state) {
    if (!is_cut(state)) throw Rejection("the game proof leaves out a position");
  }

  void require_cut(const Bay& bay, int moves) {
    if (badly_placed(bay) <= moves && !bays_.has(key(bay), moves))
      require_cut(rules_.start(bay, moves));
  }

  void examine(const Bay& bay, int moves) {
    if (badly_placed(bay) == 0) throw Rejection("the game proof lists a sorted bay");
    for (size_t from = 0; from < bay.size(); ++from) {
      if (++sources_ % 64 == 0) pulse_(), within_memory();
      for (size_t to = 0; to < bay.size(); ++to) {
        if (from == to || bay[from]->size() == 0 || bay[to]->size() == rules_.height) continue;
        Bay next = bay;
        next[to] = piles_.push(bay[to], bay[from]->ranks.back());
        next[from] = bay[from]->below;
        require_cut(next, moves - 1);
      }
    }
  }

  void examine(const State& state) {
    if (std::none_of(state.stacks.begin(), state.stacks.end(), [](Stack s) { return s.pile; }))
      throw Rejection("the game proof lists a position in which every stack is closed");
    if (const int s = Rules::cleared(state); s >= 0) {
      rules_.close(next_ = state, s), require_cut(next_);
      if (state.stacks[s].keep) Rules::dig(next_ = state, s), require_cut(next_);
      return;
    }
    for (size_t s = 0; s < state.stacks.size(); ++s)
      if (state.stacks[s].pile) examine_stack(next_ = state, int(s));
  }

  // Once the parks so far leave no schedule, no step that begins with them need be tried.
  void examine_stack(State& state, int s) {
    do {
      for (size_t t = 0; t < state.receivers.size(); ++t)
        if (Rules::takes(state.receivers[t], Rules::top(state, s)) && !fails_loosely(state, s, t))
          examine_deliveries(state, s, int(t));
      Rules::park(state, s);
      if (!state.stacks[s].leaving()) return require_cut(state);
    } while (supplied(state) && has_schedule(key(state), state.budget));
  }

  // If the delivery is cut in the loose game with an empty buffer, no unpark can save it. This is
  // asked only where something could be unparked.
  bool fails_loosely(const State& state, int s, size_t t) {
    const Receiver receiver = state.receivers[t];
    const auto least =
        std::lower_bound(state.buffer.begin(), state.buffer.end(), Rules::top(state, s));
    if (receiver.room < 2 || least == state.buffer.end() || *least > receiver.level) return false;
    Rules::empty(loose_ = state);
    rules_.deliver(loose_, s, int(t));
    return is_cut(loose_);
  }

  // The top of stack s goes onto receiver t, after any from the buffer. It restores the state.
  void examine_deliveries(State& state, int s, int t) {
    const Stack stack = state.stacks[s];
    const Receiver receiver = state.receivers[t];
    const int budget = state.budget, rank = Rules::top(state, s);
    rules_.deliver(state, s, t);
    require_cut(state);
    state.stacks[s] = stack, state.receivers[t] = receiver, state.budget = budget;

    for (size_t place = 0; receiver.room > 1 && place < state.buffer.size(); ++place) {
      const int waiting = state.buffer[place];
      if (waiting < rank || waiting > receiver.level) continue;
      if (place > 0 && state.buffer[place - 1] == waiting) continue;
      Rules::unpark(state, place, t);
      if (supplied(state)) examine_deliveries(state, s, t);
      state.buffer.insert(state.buffer.begin() + place, waiting);
      state.receivers[t] = receiver;
    }
  }

  Rules rules_;
  Schedule schedule_;
  size_t memory_, asked_ = 0, sources_ = 0;
  Pulse pulse_;
  Piles piles_;
  Bay first_;
  Table bays_, positions_, unscheduled_;
  State next_, easier_, loose_;
  Position position_;
  std::vector<char32_t> key_;
};

}  // namespace check::game

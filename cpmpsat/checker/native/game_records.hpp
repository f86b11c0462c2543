// Reads game.bin, as encodings/game.md defines it. The rule holds whatever is listed, provided
// that each entry is made by legal moves, and that every reading gives the same entries.
#pragma once
#include <string_view>

#include "game.hpp"

namespace check::game {

class Records {
 public:
  Records(const Rules& rules, Piles& piles, std::string_view bytes)
      : rules_(rules), piles_(piles), bytes_(bytes) {}

  // Calls `on_bay(bay, moves)` and `on_position(state)` for all that is listed.
  template <class OnBay, class OnPosition>
  void read(const Bay& first, int horizon, const Pulse& pulse, OnBay on_bay,
            OnPosition on_position) {
    for (size_t count = 1; !bytes_.empty(); ++count) {
      if (count % 4096 == 0) pulse();
      const int head = number(), kind = head % 8;
      for (int back = head / 16; back > 0; --back) {
        require(depth_ > 0 || bays_.size() > 1);
        depth_ > 0 ? void(--depth_) : bays_.pop_back();
      }
      require(kind == kStart || !bays_.empty());
      require(kind == kStart || kind == kGame || (depth_ == 0) == (kind == kMove));
      if (kind == kStart) bays_ = {first}, depth_ = 0;
      if (kind == kMove) move();
      const int moves = horizon + 1 - int(bays_.size());
      require(moves >= 0 && bays_.size() + depth_ + (kind >= kGame) <= kMaxDepth);
      if (kind >= kGame) {
        if (states_.size() == depth_) states_.emplace_back();
        State& state = states_[depth_];
        if (depth_ == 0) state = rules_.start(bays_.back(), moves);
        else follow(kind, state = states_[depth_ - 1]);
        if (state.loose || (depth_ > 0 && kind == kGame)) Rules::empty(state);
        require(state.budget >= 0);
        ++depth_;
      }
      if (head & 8) kind >= kGame ? on_position(states_[depth_ - 1]) : on_bay(bays_.back(), moves);
    }
  }

 private:
  enum Kind { kStart, kMove, kGame, kLift, kClose, kDig, kStep, kStepWithUnparks };
  static constexpr size_t kMaxDepth = 10000;

  static void require(bool holds) {
    if (!holds) throw Rejection("game.bin has a record that is cut short or breaks the rules");
  }

  int number() {
    int value = 0;
    for (int shift = 0;; shift += 7) {
      require(!bytes_.empty() && shift < 28);
      const auto byte = uint8_t(bytes_.front());
      bytes_.remove_prefix(1);
      value |= (byte & 127) << shift;
      if (byte < 128) return value;
    }
  }

  void move() {
    Bay bay = bays_.back();
    const int width = int(bay.size()), code = number(), from = code % width, to = code / width;
    require(to < width && from != to && bay[from]->size() > 0 && bay[to]->size() < rules_.height);
    bay[to] = piles_.push(bay[to], bay[from]->ranks.back());
    bay[from] = bay[from]->below;
    bays_.push_back(std::move(bay));
  }

  void follow(int kind, State& state) {
    if (kind == kGame) return;
    if (kind == kLift) return Rules::lift(state);
    if (kind <= kDig) {
      const int s = Rules::cleared(state);
      require(s >= 0 && (kind == kClose || state.stacks[s].keep > 0));
      return kind == kClose ? rules_.close(state, s) : Rules::dig(state, s);
    }
    const int width = int(state.stacks.size()), code = number();
    const int s = code % width, t = code / width % width, parks = code / width / width;
    require(state.stacks[s].pile && parks + (s != t) <= state.stacks[s].leaving());
    for (int i = 0; i < parks; ++i) Rules::park(state, s);
    for (int count = kind == kStep ? 0 : number(); count > 0; --count) {
      const int rank = number();
      const auto found = std::find(state.buffer.begin(), state.buffer.end(), rank);
      require(found != state.buffer.end() && Rules::takes(state.receivers[t], rank));
      Rules::unpark(state, found - state.buffer.begin(), t);
    }
    if (s == t) return;
    require(Rules::takes(state.receivers[t], Rules::top(state, s)));
    rules_.deliver(state, s, t);
  }

  const Rules& rules_;
  Piles& piles_;
  std::string_view bytes_;
  std::vector<Bay> bays_;
  std::vector<State> states_;  // the first `depth_` lead on from the last bay
  size_t depth_ = 0;
};

}  // namespace check::game

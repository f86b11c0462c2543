// Checks a buffer proof, the rule `buffer` of encodings/search.md: a list of positions of the
// buffer game, none finished, such that the start, and every step from a listed position,
// is listed with at least that budget, or has no schedule.
#pragma once
#include <string>

#include "schedule.hpp"
#include "table.hpp"
#include "tokens.hpp"

namespace check {

class BufferProof {
 public:
  BufferProof(const Stacks& stacks, const std::vector<int>& good, int height, size_t memory,
              Pulse pulse)
      : stacks_(stacks),
        good_(good),
        height_(height),
        ground_(ground_of(stacks, height)),
        memory_(memory),
        pulse_(pulse),
        schedule_(height, ground_, pulse) {
    if (good.size() != stacks.size()) throw Rejection("the good counts do not match the stacks");
  }

  // Throws unless the game is lost with this budget. Returns the number of positions.
  size_t run(int budget, Tokens& proof) {
    std::vector<State> listed;
    while (!proof.at_end()) {
      listed.push_back(read(proof, budget));
      listed_bytes_ += 256 + 16 * stacks_.size() + 8 * listed.back().buffer.size();
      recorded(listed.back());
    }
    State start{{}, {}, {}, budget};
    for (size_t s = 0; s < stacks_.size(); ++s)
      start.stacks.push_back({int(stacks_[s].size()), good_[s]});
    require_lost(start);
    for (const State& state : listed) {
      steps_ = 0;
      if (supplied(state)) require_steps_lost(state);
    }
    return listed.size();
  }

 private:
  static constexpr int kClosed = -1;
  static constexpr size_t kMaxSteps = 1 << 21;  // from one position
  struct Stack {
    int size, keep;  // as in Open; both are kClosed once it has closed
  };
  struct State {
    std::vector<Stack> stacks;
    std::vector<Receiver> receivers;  // ascending
    std::vector<int> buffer;          // ascending
    int budget;
  };

  State read(Tokens& proof, int budget) const {
    auto number = [&](int64_t low, int64_t high) {
      const int64_t value = proof.number();
      if (value < low || value > high) proof.fail("a number is out of range");
      return int(value);
    };
    State state{{}, {}, {}, number(0, budget)};
    for (size_t s = 0; s < stacks_.size(); ++s) {
      const int size = number(-1 - height_, int64_t(stacks_[s].size()));
      const int second = number(0, size < 0 ? ground_ : std::min(size, good_[s]));
      state.stacks.push_back(size < 0 ? Stack{kClosed, kClosed} : Stack{size, second});
      if (size < 0) add_receiver(state, {second, -1 - size});
    }
    for (int count = number(0, height_ * int64_t(stacks_.size())); count > 0; --count)
      park(state, number(0, ground_ - 1));
    return state;
  }

  static void add_receiver(State& state, Receiver receiver) {
    auto& all = state.receivers;
    if (receiver.room > 0) all.insert(std::upper_bound(all.begin(), all.end(), receiver), receiver);
  }

  static void park(State& state, int rank) {
    state.buffer.insert(std::upper_bound(state.buffer.begin(), state.buffer.end(), rank), rank);
  }

  void require_steps_lost(const State& state) {
    bool finished = true;
    for (size_t s = 0; s < stacks_.size(); ++s) {
      const auto [size, keep] = state.stacks[s];
      if (size == kClosed) continue;
      finished = false;
      if (size > keep) continue;
      // Nothing more has to leave this stack: it closes, or one more good container is dug out.
      State closed = state, dug = state;
      closed.stacks[s] = {kClosed, kClosed};
      add_receiver(closed, {size ? stacks_[s][size - 1] : ground_, height_ - size});
      require_lost(closed);
      --dug.stacks[s].keep, --dug.budget;
      if (size > 0) require_lost(dug);
      return;
    }
    if (finished)
      throw Rejection("the buffer proof lists a position in which every stack is closed");

    for (size_t s = 0; s < stacks_.size(); ++s) {
      if (state.stacks[s].size == kClosed) continue;
      State next = state;
      Stack& stack = next.stacks[s];
      for (; stack.size > stack.keep && next.budget >= 0; --next.budget) {
        const int rank = stacks_[s][--stack.size];
        for (size_t t = 0; t < next.receivers.size(); ++t) {
          const Receiver receiver = next.receivers[t];
          next.receivers.erase(next.receivers.begin() + t);
          if (rank <= receiver.level) deliver(next, receiver, rank);
          next.receivers.insert(next.receivers.begin() + t, receiver);
        }
        park(next, rank);
      }
      require_lost(next);
    }
  }

  // The container goes on the receiver, after any larger ones from the buffer that fit.
  // `state` lacks that receiver, and is as it was on return.
  void deliver(State& state, Receiver receiver, int rank) {
    for (size_t i = 0; i < state.buffer.size() && receiver.room > 1; ++i) {
      const int waiting = state.buffer[i];
      if (waiting <= rank || waiting > receiver.level || (i && state.buffer[i - 1] == waiting))
        continue;
      state.buffer.erase(state.buffer.begin() + i);
      deliver(state, {waiting, receiver.room - 1}, rank);
      state.buffer.insert(state.buffer.begin() + i, waiting);
    }
    delivered_ = state;
    add_receiver(delivered_, {rank, receiver.room - 1});
    require_lost(delivered_);
  }

  void require_lost(const State& state) {
    if (++steps_ > kMaxSteps)
      throw Rejection("a position of the buffer proof has too many steps to check");
    if (supplied(state) && !recorded(state) && schedule_.completed())
      throw Rejection("the buffer proof leaves out a position that counting does not exclude");
  }

  // Hands the state to the schedule, and applies lemma 1.
  bool supplied(const State& state) {
    if (++states_ % 1024 == 0) pulse_();
    position_.open.clear();
    for (size_t s = 0; s < stacks_.size(); ++s)
      if (const auto [size, keep] = state.stacks[s]; size != kClosed)
        position_.open.push_back({stacks_[s].data(), size, keep});
    position_.receivers = state.receivers;
    position_.buffer = state.buffer;
    position_.budget = state.budget;
    return schedule_.supplied(position_);
  }

  bool recorded(const State& state) {
    if (table_.bytes() + listed_bytes_ > memory_)
      throw Rejection("the buffer proof needs more memory than the cap allows");
    // The three kinds of word have different top bits.
    key_.resize(stacks_.size() + state.buffer.size());
    char32_t* word = key_.data();
    for (size_t s = 0; s < stacks_.size(); ++s)
      if (const auto [size, keep] = state.stacks[s]; size != kClosed)
        *word++ = s << 16 | size << 8 | keep;
    for (auto [level, room] : state.receivers) *word++ = 1 << 24 | level << 8 | room;
    for (int rank : state.buffer) *word++ = 2 << 24 | rank;
    return table_.covers({key_.data(), size_t(word - key_.data())}, state.budget);
  }

  const Stacks& stacks_;
  const std::vector<int>& good_;
  int height_, ground_;
  size_t memory_, listed_bytes_ = 0, states_ = 0, steps_ = 0;
  Pulse pulse_;
  Schedule schedule_;
  Table table_;
  std::u32string key_;
  State delivered_{};
  Position position_;
};

}  // namespace check

// The search that confirms a bay's floors: see "The search" in encodings/shifts.md. floors[k] is a
// time below which no plan saves k rehandles or more.
#pragma once
#include <queue>
#include <utility>

#include "worth.hpp"

namespace check {

class FloorSearch {
 public:
  // `prices` must be sorted, so that the lists with one price of a rehandle are together.
  FloorSearch(const Rows& rows, const std::vector<Times>& prices, int ranks)
      : rows_(rows), width_(rows.stacks.size()), worths_(rows, prices, ranks), sum_(prices.size()) {
    for (size_t list = 0; list < prices.size(); ++list) {
      if (list == 0 || prices[list][0] != prices[list - 1][0])
        groups_.push_back({prices[list][0], list, list, list, 0});
      groups_.back().end = list + 1;
    }
    for (const auto& stack : rows.stacks) {
      int number = Worths::kEmpty;
      for (int rank : stack) number = worths_.with(number, rank);
      state_.push_back(number);
      rehandles_ += worths_[number].rehandles;
    }
    state_.push_back(kLane);
    steps_ = worths_.bytes() + (rows.pick.size() + 1) * ranks * prices.size();
  }

  // The floors that the worth of the stacks gives, without a search.
  Times at_once() {
    add_up();
    Times floors;
    for (int k = 0; k <= rehandles_; ++k) floors.push_back(time_to_save(k));
    return floors;
  }

  // Lowers each floor that some plan beats to the time of the best plan. It returns false, and the
  // floors mean nothing, if that takes more steps or bytes than allowed. Floors must not fall.
  bool confirm(Times& floors, int64_t most_steps, size_t most_bytes) {
    meet(0);
    while (!queue_.empty()) {
      const auto [time, number] = queue_.top();
      queue_.pop();
      if (time > times_[number]) continue;
      std::copy_n(known(number), width_ + 1, state_.begin());
      if (!expand(time, floors, most_steps, most_bytes)) return false;
    }
    return true;
  }

  int64_t steps() const { return steps_; }

 private:
  static constexpr int kLane = -1;
  static constexpr int kStepsToMeet = 100;  // a look-up in the table, as a number of additions
  struct Group {                            // the lists with one price of a rehandle
    int64_t price;
    size_t begin, end, best;
    int64_t worth;
  };

  void add_up() {
    std::fill(sum_.begin(), sum_.end(), worths_.step());
    for (int s = 0; s < width_; ++s) {
      const int64_t* worth = worths_.of(state_[s]);
      for (size_t list = 0; list < sum_.size(); ++list) sum_[list] += worth[list];
    }
    for (Group& group : groups_) {
      group.best = std::min_element(&sum_[group.begin], sum_.data() + group.end) - sum_.data();
      group.worth = sum_[group.best];
    }
  }

  int64_t time_to_save(int more) const {
    int64_t time = 0;
    for (const Group& group : groups_) time = std::max(time, group.price * more - group.worth);
    return time;
  }

  // Whether a plan that has saved so many by this time may still beat one of the open floors.
  bool promising(int64_t time, int saved, const Times& floors) const {
    for (int k : open_)
      if (time + time_to_save(k - saved) < floors[k]) return true;
    return false;
  }

  bool expand(int64_t time, Times& floors, int64_t most_steps, size_t most_bytes) {
    int saved = rehandles_;
    for (int s = 0; s < width_; ++s) saved -= worths_[state_[s]].rehandles;
    for (int k = 0; k <= saved; ++k) floors[k] = std::min(floors[k], time);
    add_up();
    open_.clear();
    for (int k = std::max(0, saved + 1); k <= rehandles_; ++k)
      if (time + time_to_save(k - saved) < floors[k]) open_.push_back(k);
    steps_ += width_ * sum_.size() + (rehandles_ + 1) * (groups_.size() + 1);
    const int over = state_[width_];
    for (int s = 0; s < width_ && !open_.empty(); ++s) {
      if (state_[s] == Worths::kEmpty) continue;
      const int64_t approach = over == kLane ? rows_.start[s] : rows_.reach[over][s];
      for (int t = 0; t < width_; ++t)
        if (t != s && worths_[state_[t]].size < int(rows_.drop.size()))
          move(s, t, time + approach, saved, floors);
      if (steps_ > most_steps || bytes() > most_bytes) return false;
    }
    return true;
  }

  void move(int s, int t, int64_t time, int saved, const Times& floors) {
    const int source = state_[s], target = state_[t];
    const int lower = worths_[source].below, higher = worths_.with(target, worths_[source].top);
    time += rows_.pick[worths_[lower].size] + rows_.loaded[s][t] + rows_.drop[worths_[target].size];
    saved += worths_[source].rehandles + worths_[target].rehandles - worths_[lower].rehandles -
             worths_[higher].rehandles;
    auto worth = [&, a = worths_.of(lower), b = worths_.of(higher), c = worths_.of(source),
                  d = worths_.of(target)](size_t list) {
      return sum_[list] + a[list] + b[list] - c[list] - d[list];
    };
    // The lists that were best before the move cut off most moves. The others try the rest.
    steps_ += (groups_.size() + 1) * (open_.size() + 4);
    for (Group& group : groups_) group.worth = worth(group.best);
    if (!promising(time, saved, floors)) return;
    steps_ += 4 * sum_.size();
    for (Group& group : groups_)
      for (size_t list = group.begin; list < group.end; ++list)
        group.worth = std::min(group.worth, worth(list));
    if (!promising(time, saved, floors)) return;
    state_[s] = lower, state_[t] = higher, state_[width_] = t;
    meet(time);
    state_[s] = source, state_[t] = target;
  }

  // Queues the state, unless it was reached as early before.
  void meet(int64_t time) {
    steps_ += kStepsToMeet + width_;
    if (2 * times_.size() >= table_.size()) {
      table_.assign(std::max<size_t>(64, 2 * table_.size()), -1);
      for (size_t number = 0; number < times_.size(); ++number) entry(known(number)) = number;
    }
    int& number = entry(state_.data());
    if (number < 0) {
      number = times_.size();
      states_.insert(states_.end(), state_.begin(), state_.end());
      times_.push_back(INT64_MAX);
    }
    if (time < times_[number]) queue_.emplace(times_[number] = time, number);
  }

  int& entry(const int* state) {
    uint64_t hash = 0;
    for (int s = 0; s <= width_; ++s) hash = (hash ^ hash >> 29 ^ state[s]) * 0x9e3779b97f4a7c15;
    for (size_t i = hash >> 32;; ++i) {
      int& number = table_[i & (table_.size() - 1)];
      if (number < 0 || std::equal(state, state + width_ + 1, known(number))) return number;
    }
  }

  const int* known(size_t number) const { return &states_[number * (width_ + 1)]; }
  size_t bytes() const {
    return worths_.bytes() + 4 * (states_.size() + table_.size()) + 8 * times_.size() +
           16 * queue_.size();
  }

  using Queued = std::pair<int64_t, int>;
  const Rows& rows_;
  const int width_;
  Worths worths_;
  Times sum_, times_;
  std::vector<Group> groups_;
  std::vector<int> state_;  // the number of each stack, and then the row that the crane is over
  std::vector<int> states_, table_, open_;
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue_;
  int rehandles_ = 0;
  int64_t steps_;
};

}  // namespace check

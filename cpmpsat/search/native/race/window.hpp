// The times at which a new hop could leave a stack, right after one of its events. It follows the
// order away from that event in both directions, only as far as it is asked.
#pragma once
#include "race/timeline.hpp"

namespace search {

class Window {
 public:
  void open(Timeline& line, int home, Timeline::Event after) {
    line_ = &line, event_ = after, pivot_ = back_ = line.time(after), ahead_ = pivot_ + 1;
    tied_back_ = tied_ahead_ = Timeline::bit(home);
    if (bound_.size() < line.order_.size())
      bound_.resize(2 * line.order_.size()), aside_.resize(bound_.size());
  }

  Timeline::Event event() const { return event_; }

  // Must the event of stack s at this time come before the new hop?
  bool precedes(int s, int time) {
    if (time > pivot_) return false;
    look_back(time, Timeline::bit(s));
    return back_ >= time || bound_[time];
  }

  // Must it come after?
  bool follows(int s, int time) {
    if (time <= pivot_) return false;
    look_ahead(time, Timeline::bit(s));
    return ahead_ <= time || bound_[time];
  }

  // Reorders independent hops, so that the new one can lie between two times that were found not to
  // follow and not to precede it. Returns the time that it is to come right after.
  int make_way(int earlier, int later) {
    if (later <= pivot_) return sift(later, pivot_, true);
    return earlier > pivot_ ? sift(pivot_ + 1, earlier, false) : pivot_;
  }

  // Reorders all independent hops, so that the stack's event comes as early, and its next as late,
  // as can be. Then every single move that any order would allow is open in this one. The vacant
  // times end up last.
  void widen() {
    auto& order = line_->order_;
    const int last = int(order.size()) - 1;
    look_back(1, 0), look_ahead(last, 0);
    int time = 0, aside = 0;
    for (int i = 1; i <= pivot_; ++i) {
      const Timeline::Id id = order[time + 1] = aside_[aside] = order[i];
      time += bound_[i], aside += !bound_[i] & (id != Timeline::kNone);
    }
    std::copy_n(aside_.begin(), aside, order.begin() + time + 1);
    time += aside, aside = 0;
    for (int i = pivot_ + 1; i <= last; ++i) {
      const Timeline::Id id = order[time + 1] = aside_[aside] = order[i];
      aside += bound_[i], time += !bound_[i] & (id != Timeline::kNone);
    }
    std::copy_n(aside_.begin(), aside, order.begin() + time + 1);
    time += aside;
    order.resize(time + 1);
    for (; time; --time) line_->hops_[order[time]].time = uint16_t(time);
  }

 private:
  // Both stop early once a stack in `enough` is tied.
  void look_back(int until, uint64_t enough) {
    back_ = look(back_, std::min(back_, until - 1), -1, tied_back_, enough);
  }
  void look_ahead(int until, uint64_t enough) {
    ahead_ = look(ahead_, std::max(ahead_, until + 1), 1, tied_ahead_, enough);
  }

  int look(int time, int stop, int step, uint64_t& stacks, uint64_t enough) {
    const Timeline::Id* order = line_->order_.data();
    const Timeline::Hop* hops = line_->hops_.data();
    uint16_t* bound = bound_.data();
    uint64_t tied = stacks;
    for (; time != stop && !(tied & enough); time += step) {
      const uint64_t ties = hops[order[time]].ties, shared = (tied & ties) != 0;
      bound[time] = uint16_t(shared), tied |= ties & -shared;
    }
    stacks = tied;
    return time;
  }

  // Of the times from `low` to `high`, those whose being bound equals `bound` go first. Returns the
  // last of those.
  int sift(int low, int high, bool bound) {
    Timeline::Id* order = line_->order_.data();
    int time = low, aside = 0;
    for (int i = low; i <= high; ++i) {
      const int first = bound_[i] == bound;
      order[time] = aside_[aside] = order[i];
      time += first, aside += 1 - first;
    }
    for (int i = low; i <= high; ++i) line_->place(i < time ? order[i] : aside_[i - time], i);
    return time - 1;
  }

  Timeline* line_ = nullptr;
  Timeline::Event event_ = 0;
  int pivot_ = 0, back_ = 0, ahead_ = 0;  // the event's time, and the next to look at on each side
  uint64_t tied_back_ = 0, tied_ahead_ = 0;
  std::vector<uint16_t> bound_;  // by time, between `back_` and `ahead_`
  std::vector<Timeline::Id> aside_;
};

}  // namespace search

// The moves of a plan, here called hops, as a partial order. Each stack has a chain of its events,
// and two hops may change places unless chains lead from one to the other. One order of all hops
// that agrees with the chains is kept too, and a hop's place in that is its time.
#pragma once
#include "core/layout.hpp"

namespace search {

class Timeline {
 public:
  using Id = uint16_t;     // of a hop
  using Event = uint16_t;  // twice a hop's id for its departure, and one more for its arrival

  // An event's kind is one of these, or else the rank of a container that arrives for good.
  enum Kind : Rank { kParks = -1, kLeavesAgain = -2, kLeavesHome = -3, kStart = -4 };
  struct Link {
    Event earlier, later;
    Rank kind;
  };
  struct Hop {
    uint16_t container;
    uint8_t from, to;
    Id then;  // the container's next hop, or kNone
    uint16_t time;
    uint64_t ties;  // a bit for each of its two stacks
  };
  static constexpr Id kNone = 0;           // also a vacant time
  static constexpr int kEnd = 1 << 16;     // a time after all others
  static constexpr int kMostHops = 20000;  // so that events fit their type

  // The first hop of each container has its own id. Those below stand for the ends of the chains.
  Timeline(int width, int containers)
      : hops_(1 + width + containers), links_(2 * hops_.size()), order_(1), first_(1 + width) {
    for (int s = 0; s < width; ++s) links_[start(s)] = links_[end(s)] = {start(s), end(s), kStart};
  }

  static Event start(int s) { return Event(2 * s + 2); }
  static Event departure(Id id) { return Event(2 * id); }
  static bool is_arrival(Event event) { return event & 1; }
  Event last(int s) const { return links_[end(s)].earlier; }  // or its start
  Id first_hop(int c) const { return Id(first_ + c); }
  const Hop& hop(Id id) const { return hops_[id]; }
  const Link& operator[](Event event) const { return links_[event]; }
  int container(Event event) const { return hops_[event / 2].container; }
  int time(Event event) const { return hops_[event / 2].time; }  // from 1; a start has 0
  const std::vector<Id>& order() const { return order_; }

  // The last event of stack s up to this time.
  Event latest(int s, int until) const {
    Event event = last(s);
    while (time(event) > until) event = links_[event].earlier;
    return event;
  }

  // Takes away all hops of a container that has some.
  void erase(int c) {
    for (Id id = first_hop(c); id != kNone; id = hops_[id].then) {
      unlink(departure(id)), unlink(departure(id) + 1);
      order_[hops_[id].time] = kNone;
      if (id != first_hop(c)) unused_.push_back(id);
    }
  }

  // A new hop, right after this time and after an event of each stack. `then` is the container's
  // next one; without it, the container arrives for good.
  Id insert(int c, Rank rank, bool first, Id then, Move move, int after, Event source,
            Event target) {
    const Id id = first ? first_hop(c) : further_id();
    hops_[id] = {uint16_t(c), move.from, move.to, then, 0, bit(move.from) | bit(move.to)};
    link(departure(id), source, first ? kLeavesHome : kLeavesAgain);
    link(departure(id) + 1, target, then == kNone ? rank : Rank(kParks));
    return schedule(id, after), id;
  }

 private:
  friend class Window;

  // Stacks that share a bit are taken to depend on each other, which is safe.
  static uint64_t bit(int s) { return uint64_t(1) << (s & 63); }

  static Event end(int s) { return Event(2 * s + 3); }

  void place(Id id, int time) { order_[time] = id, hops_[id].time = uint16_t(time); }

  // Puts a hop right after this time, by shifting others towards a vacant one.
  void schedule(Id id, int after) {
    const int size = int(order_.size());
    int vacant = after + 1;
    while (vacant < size && order_[vacant] != kNone) ++vacant;
    if (vacant == size) {
      int earlier = after;
      while (order_[earlier] != kNone) --earlier;
      if (earlier) {
        for (; earlier < after; ++earlier) place(order_[earlier + 1], earlier);
        return place(id, after);
      }
      order_.push_back(kNone);
    }
    for (; vacant > after + 1; --vacant) place(order_[vacant - 1], vacant);
    place(id, vacant);
  }

  void link(Event event, Event earlier, Rank kind) {
    const Event later = links_[earlier].later;
    links_[event] = {earlier, later, kind};
    links_[earlier].later = links_[later].earlier = event;
  }

  void unlink(Event event) {
    const Link link = links_[event];
    links_[link.earlier].later = link.later, links_[link.later].earlier = link.earlier;
  }

  Id further_id() {
    if (unused_.empty()) {
      hops_.emplace_back(), links_.resize(2 * hops_.size());
      return Id(hops_.size() - 1);
    }
    const Id id = unused_.back();
    unused_.pop_back();
    return id;
  }

  std::vector<Hop> hops_;
  std::vector<Link> links_;
  std::vector<Id> order_, unused_;
  int first_;
};

}  // namespace search

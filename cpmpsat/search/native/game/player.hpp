// Decides whether a position of the game can be won. One thread's; the table is shared.
#pragma once
#include "core/stop.hpp"
#include "game/schedule.hpp"
#include "game/table.hpp"

namespace search::game {

// Unwinds a thread's search: it was told to stop, or the table must grow.
struct Halt {};

template <class Size>
class Player {
 public:
  using Position = game::Position<Size>;

  Player(const Layout& start, Table& table) : rules(start), schedules(rules), table_(table) {}

  Rules<Size> rules;
  Schedules<Size> schedules;

  void begin(Stop& stop) { stop_ = &stop, options_.clear(); }
  void pulse() {
    if (table_.crowded() || (++pulses_ % kPulsesPerClock ? stop_->requested() : (*stop_)()))
      throw Halt();
  }

  bool wins(const Position& p) {
    const Look look = schedules.supplied(p) ? glance(p, rules.easier(p)) : kLost;
    return look == kOpen ? solve(p) : look == kWon;
  }

  bool scheduled(const Position& p) { return scheduled(p, rules.easier(p)); }

 private:
  enum Look { kLost, kWon, kOpen };
  struct Option {
    Position position;
    Easier easier;
    int order;
  };
  static constexpr unsigned kPulsesPerClock = 64;
  // With more steps waiting than fit in this, a position is taken to be won.
  static constexpr size_t kOptionBytes = 4 << 20;

  void prefetch(uint64_t hash) const { table_.prefetch(hash), recent_.prefetch(hash); }

  Look recall(const Position& p) {
    const Table::Entry* entry = table_.find(p.hash);
    if (!entry) return kOpen;
    return entry->lost >= p.budget ? kLost : entry->won <= p.budget ? kWon : kOpen;
  }

  // All that can be said of a supplied position without playing on.
  Look glance(const Position& p, Easier easier) {
    if (p.open.empty()) return kWon;
    for (uint64_t hash : {easier.loosened, easier.lifted})
      if (recent_.unscheduled(hash, p.budget) || (hash != p.hash && table_.lost(hash, p.budget)))
        return kLost;
    if (const Look look = recall(p); look != kOpen) return look;
    pulse();
    return scheduled(p, easier) ? kOpen : kLost;
  }

  // Has it a schedule? The easier positions are asked first, since many others share them.
  bool scheduled(const Position& p, Easier easier) {
    for (uint64_t hash : {easier.loosened, easier.lifted, p.hash})
      if (recent_.unscheduled(hash, p.budget)) return false;
    const auto known = [&](uint64_t hash) { return recent_.scheduled(hash, p.budget); };
    return known(p.hash) ||
           ((known(easier.loosened) || searched(rules.loosened(p))) &&
            (known(easier.lifted) || searched(rules.lifted(p))) && (known(p.hash) || searched(p)));
  }

  bool searched(const Position& p) {
    const bool found = schedules.exists(p);
    recent_.add(p.hash, p.budget, found);
    return found;
  }

  bool solve(const Position& p) {
    if (const Look look = recall(p); look != kOpen) return look == kWon;
    const bool guests = rules.has_guests(p);
    if (p.loose && guests) return wins(rules.lifted(p));
    if (!p.loose && !wins(rules.loosened(p))) return false;
    if (guests && !wins(rules.lifted(p))) return false;
    const bool won = expand(p);
    pulse();
    won ? table_.set_won(p.hash, p.budget) : table_.set_lost(p.hash, p.budget);
    return won;
  }

  // The order matters only for how soon a win is noticed: spend little, and fit tightly.
  int order(const Position& p, const Position& next, const Step& step) const {
    const int spent = (p.budget - next.budget) * rules.ground * rules.height;
    if (step.kind != Step::kDeliver) return spent;
    return spent + (p.level[step.to] - next.level[step.to]) * next.room[step.to] - step.unparks;
  }

  bool expand(const Position& p) {
    const size_t first = options_.size();
    bool won = rules.any_step(
        p, [&](const Position& parked) { return pulse(), !scheduled(parked); },
        [&](const Position& unparked) { return !schedules.supplied(unparked); },
        [&](const Position& easy, const Step&) { return !wins(rules.lifted(easy)); },
        [&](const Position& next, const Step& step) {
          if (!schedules.supplied(next)) return false;
          const Easier easier = rules.easier(next);
          prefetch(next.hash), prefetch(easier.lifted);
          options_.push_back({next, easier, order(p, next, step)});
          return options_.size() * sizeof(Option) > kOptionBytes;
        });
    // By now their entries have arrived from memory.
    for (size_t i = options_.size(); !won && i-- > first;) {
      const Look look = glance(options_[i].position, options_[i].easier);
      won = look == kWon;
      if (look == kLost) options_[i] = options_.back(), options_.pop_back();
    }
    while (!won && options_.size() > first) {
      const auto best = std::min_element(options_.begin() + first, options_.end(),
                                         [](auto& a, auto& b) { return a.order < b.order; });
      const Position next = best->position;
      *best = options_.back();
      options_.pop_back();
      won = solve(next);
    }
    options_.resize(first);
    return won;
  }

  Table& table_;
  RecentSchedules recent_;
  std::vector<Option> options_;  // of all the positions being expanded
  Stop* stop_ = nullptr;
  unsigned pulses_ = 0;
};

}  // namespace search::game

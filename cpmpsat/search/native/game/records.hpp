// The records of game.bin, as encodings/game.md defines them.
#pragma once
#include <deque>
#include <string>

#include "game/tree.hpp"

namespace search::game {

enum Record { kStart, kMove, kGame, kLift, kClose, kDig, kStep, kStepWithUnparks };
constexpr Record kEmpty = kGame;  // after a position
constexpr int kListed = 8, kBack = 16;

// Lists what the table knows to be lost, as far as the checker will ask for it.
template <class Size>
class Writer {
 public:
  using Position = game::Position<Size>;

  Writer(const Layout& start, Player<Size>& player, Table& table, Stop& stop)
      : bay_(start),
        rules_(player.rules),
        schedules_(player.schedules),
        player_(player),
        table_(table),
        stop_(stop) {
    table.unlist();
  }

  // Empty if counting alone refutes the horizon.
  std::string write(int horizon) {
    enter(kStart);
    cover_bay(horizon);
    return std::move(bytes_);
  }

 private:
  // A record is held back until it, or one below it, turns out to be listed.
  struct Pending {
    Record kind;
    bool listed;
    std::string operands;
  };

  struct Result {
    Position position;
    Easier easier;
    Step step;
  };

  static void put(std::string& bytes, size_t number) {
    for (; number >= 128; number >>= 7) bytes.push_back(char(number | 128));
    bytes.push_back(char(number));
  }

  void enter(Record kind, std::string operands = {}) {
    path_.push_back({kind, false, std::move(operands)});
  }
  void flush() {
    if (++records_ % 256 == 0 && stop_()) throw Halt();
    for (; written_ < path_.size(); ++written_, back_ = 0) {
      put(bytes_, path_[written_].kind + kListed * path_[written_].listed + kBack * back_);
      bytes_ += path_[written_].operands;
    }
  }
  void leave() {
    path_.pop_back();
    if (written_ > path_.size()) --written_, ++back_;
  }

  void enter(Move move) {
    std::string operands;
    put(operands, move.from + rules_.width * move.to);
    enter(kMove, operands);
  }
  void enter(const Step& step) {
    if (step.kind <= Step::kDig) return enter(step.kind == Step::kDig ? kDig : kClose);
    std::string operands;
    const int to = step.kind == Step::kPark ? step.from : step.to;
    put(operands, step.from + rules_.width * (to + rules_.width * step.parks));
    if (step.unparks) put(operands, step.unparks);
    for (int i = 0; i < step.unparks; ++i) put(operands, step.unparked[i]);
    enter(step.unparks ? kStepWithUnparks : kStep, operands);
  }
  void list(Table::Entry& entry, int budget) {
    entry.listed = int16_t(budget), path_.back().listed = true;
    flush();
  }

  Table::Entry* lost(uint64_t hash, int budget) {
    Table::Entry* entry = table_.find(hash);
    return entry && entry->lost >= budget ? entry : nullptr;
  }

  // The last record is that of the bay.
  void cover_bay(int moves) {
    const Position start = rules_.load(bay_, moves);
    if (!schedules_.supplied(start)) return;
    Table::Entry* entry = lost(bay_hash(start.hash), moves);
    if (entry && entry->listed >= moves) return;
    if (cover(start, rules_.easier(start), nullptr) || !entry) return;
    if (!schedules_.exists(start)) return;
    list(*entry, moves);
    for (Move move : legal_moves(bay_)) {
      enter(move), bay_.move(move);
      cover_bay(moves - 1);
      leave(), bay_.undo(move);
    }
  }

  // False if the table knows neither the position nor an easier one to be lost. It lists the
  // easiest, which serves the most others. Without a `last` step, it is the start of a game.
  bool cover(const Position& p, Easier easier, const Step* last) {
    Table::Entry* easiest = nullptr;
    uint64_t chosen = 0;
    for (uint64_t hash : {easier.loosened, easier.lifted, p.hash}) {
      Table::Entry* entry = lost(hash, p.budget);
      if (entry && entry->listed >= p.budget) return true;
      if (entry && !easiest) easiest = entry, chosen = hash;
    }
    if (!easiest) return false;
    if (!(chosen == p.hash && easiest->lost == p.budget) && !schedules_.exists(p)) return true;
    const size_t depth = path_.size();
    last ? enter(*last) : enter(kGame);
    Position q = p;
    if (chosen == easier.loosened && !q.loose) enter(kEmpty), q = rules_.emptied(q);
    if (chosen != q.hash) enter(kLift), q = rules_.lifted(q);
    list(*easiest, q.budget);
    cover_steps(q);
    while (path_.size() > depth) leave();
    return true;
  }

  // They are gathered first, so that their entries arrive from memory together.
  void cover_steps(const Position& p) {
    const size_t first = results_.size();
    const auto lacking = [&](const Position& next) { return !schedules_.supplied(next); };
    const auto fails_loosely = [&](const Position& easy, const Step& step) {
      if (lacking(easy)) return true;
      enter(kEmpty);
      const bool covered = cover(easy, rules_.easier(easy), &step);
      leave();
      return covered || !player_.scheduled(rules_.lifted(easy));
    };
    const auto hopeless = [&](const Position& parked) {
      return !player_.scheduled(rules_.loosened(parked));
    };
    rules_.any_step(p, hopeless, lacking, fails_loosely,
                    [&](const Position& next, const Step& step) {
                      results_.push_back({next, rules_.easier(next), step});
                      table_.prefetch(next.hash), table_.prefetch(results_.back().easier.lifted);
                      return false;
                    });
    for (size_t i = first; i < results_.size(); ++i)
      cover(results_[i].position, results_[i].easier, &results_[i].step);
    results_.resize(first);
  }

  Layout bay_;
  Rules<Size>& rules_;
  Schedules<Size>& schedules_;
  Player<Size>& player_;
  Table& table_;
  Stop& stop_;
  std::deque<Result> results_;  // of the steps from all the positions on the path
  std::string bytes_;
  std::vector<Pending> path_;
  size_t written_ = 0, back_ = 0, records_ = 0;
};

}  // namespace search::game

// The search over the game for one bay. It keeps its table from call to call, so a call that is
// stopped loses next to nothing.
#pragma once
#include <memory>
#include <mutex>
#include <optional>

#include "game/records.hpp"

namespace search::game {

enum class Outcome { kLost, kWon, kStopped, kFull };

class Engine {
 public:
  // Budgets are kept in 16 bits, and the search recurses once for each move.
  static constexpr int kMaxHorizon = 1000;

  Engine(const Layout& bay, size_t memory) : start(bay), table(memory) {}
  virtual ~Engine() = default;

  // These speak of the bay after `path`, and of `horizon` moves with those of the path.
  // Can its game be won?
  virtual Outcome play(int horizon, const Plan& path, Stop& stop) = 0;
  // Has it a plan? If so, that is `plan`.
  virtual Outcome search(int horizon, const Plan& path, int threads, Stop& stop) = 0;
  // The proof for a horizon that `play` or `search` found lost, unless it is stopped.
  virtual std::optional<std::string> proof(int horizon, Stop& stop) = 0;

  const Layout start;
  Table table;
  Plan plan;
};

template <class Size>
class SizedEngine : public Engine {
 public:
  SizedEngine(const Layout& bay, size_t memory) : Engine(bay, memory) { hire(1); }

  Outcome play(int horizon, const Plan& path, Stop& stop) override {
    return decide(1, stop, [&](Player<Size>& player) {
      const auto first = player.rules.load(after(path), 0);
      const int moves = horizon - int(path.size());
      return !table.lost(bay_hash(first.hash), moves) &&
             player.wins(player.rules.load(after(path), moves));
    });
  }

  Outcome search(int horizon, const Plan& path, int threads, Stop& stop) override {
    return decide(threads, stop, [&](Player<Size>& player) {
      Tree<Size> tree(after(path), player, table);
      if (!tree.solves(horizon - int(path.size()))) return false;
      const std::lock_guard lock(guard_);
      plan = path;
      plan.insert(plan.end(), tree.plan.begin(), tree.plan.end());
      return true;
    });
  }

  std::optional<std::string> proof(int horizon, Stop& stop) override {
    try {
      return Writer<Size>(start, *players_[0], table, stop).write(horizon);
    } catch (const Halt&) {
      return std::nullopt;
    }
  }

 private:
  void hire(size_t threads) {
    while (players_.size() < threads)
      players_.push_back(std::make_unique<Player<Size>>(start, table));
  }

  Layout after(const Plan& path) const {
    Layout bay = start;
    for (Move move : path) bay.move(move);
    return bay;
  }

  // The first thread to answer ends the others. All of them begin again when the table has grown.
  template <class Question>
  Outcome decide(int threads, Stop& stop, Question wins) {
    hire(threads);
    std::optional<Outcome> outcome;
    while (!outcome) {
      if (stop()) return Outcome::kStopped;
      if (table.crowded() && !table.grow()) return Outcome::kFull;
      in_parallel(threads, stop, [&](int thread) {
        try {
          players_[thread]->begin(stop);
          const bool won = wins(*players_[thread]);
          const std::lock_guard lock(guard_);
          if (won || !outcome) outcome = won ? Outcome::kWon : Outcome::kLost;
          stop.request();
        } catch (const Halt&) {
        }
      });
    }
    return *outcome;
  }

  std::vector<std::unique_ptr<Player<Size>>> players_;
  std::mutex guard_;
};

inline std::unique_ptr<Engine> engine_for(const Layout& bay, size_t memory) {
  if (suits<Small>(bay)) return std::make_unique<SizedEngine<Small>>(bay, memory);
  if (suits<Large>(bay)) return std::make_unique<SizedEngine<Large>>(bay, memory);
  throw std::invalid_argument("the bay is too large for the search over the game");
}

}  // namespace search::game

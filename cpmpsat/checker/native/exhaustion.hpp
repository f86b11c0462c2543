// Checks a search proof, the rule `exhaustion` of encodings/search.md: a tree of unsorted bays
// such that every move from one of them leads to a bay that is already settled, or has no schedule.
#pragma once
#include <string>
#include <string_view>

#include "piles.hpp"
#include "schedule.hpp"
#include "table.hpp"

namespace check {

class Exhaustion {
 public:
  Exhaustion(const Stacks& stacks, int height, size_t memory, Pulse pulse)
      : height_(height),
        memory_(memory),
        pulse_(pulse),
        schedule_(height, ground_of(stacks, height), pulse) {
    for (const auto& ranks : stacks) {
      root_.push_back(piles_.empty());
      for (int rank : ranks) root_.back() = piles_.push(root_.back(), rank);
    }
  }

  // Throws unless no plan has at most `moves` moves. Returns the number of bays in the tree.
  // An empty proof claims that the bay itself has no schedule.
  size_t run(int moves, std::string_view proof) {
    if (moves < 0) throw Rejection("the bound is negative");
    if (proof.empty()) {
      if (has_schedule(root_, moves)) throw Rejection("counting does not give this lower bound");
      return 0;
    }
    proof_ = proof;
    settled(root_, moves);
    size_t bays = 0;
    Bay layer = root_;  // the bays of one depth, end to end
    for (int left = moves; !layer.empty(); --left) {
      Bay next;
      for (auto at = layer.begin(); at != layer.end(); at += root_.size(), ++bays) {
        if (bays % 16 == 0) pulse_();
        if (table_.bytes() + piles_.bytes() + 16 * (layer.size() + next.size()) > memory_)
          throw Rejection("the search proof needs more memory than the cap allows");
        expand(Bay(at, at + root_.size()), left - 1, next);
      }
      layer.swap(next);
    }
    if (!proof_.empty()) throw Rejection("bytes follow the end of the search proof");
    return bays;
  }

 private:
  static constexpr size_t kEndOfChildren = 255;

  bool has_schedule(const Bay& bay, int moves) {
    position_.open.clear();
    for (const Pile* pile : bay)
      position_.open.push_back({pile->ranks.data(), pile->size(), pile->good});
    position_.budget = moves - badly_placed(bay);
    return schedule_.exists(position_);
  }

  size_t byte() {
    if (proof_.empty()) throw Rejection("the search proof is cut short");
    const auto value = static_cast<unsigned char>(proof_.front());
    proof_.remove_prefix(1);
    return value;
  }

  // Makes `child_` the bay after a move; false if the move is illegal.
  bool play(const Bay& bay, size_t from, size_t to) {
    if (from >= bay.size() || to >= bay.size() || from == to) return false;
    if (bay[from]->size() == 0 || bay[to]->size() == height_) return false;
    child_ = bay;
    child_[from] = bay[from]->below;
    child_[to] = piles_.push(bay[to], bay[from]->ranks.back());
    return true;
  }

  void expand(const Bay& bay, int left, Bay& next) {
    if (badly_placed(bay) == 0) throw Rejection("the search proof reaches a sorted bay");
    for (size_t from; (from = byte()) != kEndOfChildren;) {
      if (!play(bay, from, byte())) throw Rejection("the search proof has an illegal move");
      if (left < 0) throw Rejection("the search proof is deeper than the bound");
      if (settled(child_, left)) throw Rejection("the search proof lists a bay twice");
      next.insert(next.end(), child_.begin(), child_.end());
    }
    for (size_t from = 0; from < bay.size(); ++from)
      for (size_t to = 0; to < bay.size(); ++to)
        if (play(bay, from, to) && badly_placed(child_) <= left && !settled(child_, left) &&
            has_schedule(child_, left))
          throw Rejection("the search proof leaves out a move that counting does not exclude");
  }

  // The order of the stacks does not count.
  bool settled(const Bay& bay, int moves) {
    key_.clear();
    for (const Pile* pile : bay) key_ += char32_t(pile->id);
    std::sort(key_.begin(), key_.end());
    return table_.covers(key_, moves);
  }

  int height_;
  size_t memory_;
  Pulse pulse_;
  Schedule schedule_;
  Position position_;
  Piles piles_;
  Table table_;
  std::u32string key_;
  Bay root_, child_;
  std::string_view proof_;
};

}  // namespace check

// Plays the buffer game to the end. Where it is lost, the positions expanded are the proof,
// in the format of positions.txt (docs/certificates.md).
#pragma once
#include <optional>
#include <string>

#include "bounds/buffer.hpp"

namespace search {

class BufferProver : BufferGame {
 public:
  struct Result {
    std::optional<std::string> proof;  // the game is lost, so no plan of that length exists
    bool winnable = false;             // with neither, time or memory ran out
  };

  // The checker keeps whole positions, so it is its memory that limits the proof.
  BufferProver(const Layout& bay, int64_t effort, size_t memory, Stop& stop)
      : BufferGame(bay, effort, memory / (200 + 20 * bay.width), stop) {}

  Result run(int moves) {
    if (!play(moves)) return {std::move(proof_), false};
    return {std::nullopt, !gave_up_};
  }

 private:
  bool enter(int budget) override {
    auto write = [&](int number) { (proof_ += std::to_string(number)) += ' '; };
    write(budget);
    for (int s = 0; s < bay_->width; ++s) {
      write(closed(s) ? -1 - free_[s] : size_[s]);
      write(closed(s) ? top_[s] : supply_.keep[s]);
    }
    write(int(buffer_.size()));
    for (int rank : buffer_) write(rank);
    proof_.back() = '\n';
    return true;
  }

  std::string proof_;
};

}  // namespace search

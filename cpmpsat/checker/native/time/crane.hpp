// A crane's tables, the constants that a proof of time states for them, and "The tests" of
// encodings/time.md.
#pragma once
#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

#include "rejection.hpp"

namespace check {

// Milliseconds. An entry of a table or a proof is below 2^31, a bound below 2^40, and the bay has
// fewer than 2^16 slots. So no sum overflows.
using Time = int64_t;
using Times = std::vector<Time>;
constexpr Time kNever = Time(1) << 45;

// The bytes of time.bin that are still to be read.
class Bytes {
 public:
  explicit Bytes(std::string_view bytes) : rest_(bytes) {}
  bool empty() const { return rest_.empty(); }

  int byte() {
    if (rest_.empty()) throw Rejection("the proof of time is cut short");
    const auto value = static_cast<unsigned char>(rest_.front());
    rest_.remove_prefix(1);
    return value;
  }

  Time word() {
    Time value = 0;
    for (int shift = 0; shift < 32; shift += 8) value += Time(byte()) << shift;
    return value >> 31 ? value - (Time(1) << 32) : value;
  }

  Time constant() {
    const Time value = word();
    if (value < 0) throw Rejection("a constant in the proof of time is negative");
    return value;
  }

 private:
  std::string_view rest_;
};

struct Tables {
  Times start;
  std::vector<Times> empty, loaded;
  Times pick, drop;  // the ground is tier 0
};

// The tables, with no way from a stack to itself if moves are merged.
struct Crane : Tables {
  int width, height;
  Time turn, travel, lead, repeat, per_move;
  std::vector<Times> distance;

  Crane(Tables tables, int stacks, int tiers, Bytes& proof)
      : Tables(std::move(tables)), width(stacks), height(tiers) {
    require_sizes();
    const bool merging = proof.constant() != 0;
    turn = proof.constant(), travel = proof.constant(), lead = proof.constant();
    const Time cap = proof.constant(), home = proof.constant();
    repeat = proof.constant(), per_move = proof.constant();
    distance = loaded;
    for (int a = 0; a < width; ++a)
      for (int b = 0; b < width; ++b) distance[a][b] = a == b ? home : std::min(cap, loaded[a][b]);

    for (int tier = 0; tier < height; ++tier) require(turn <= pick[tier] + drop[tier]);
    if (merging) merge_moves();
    require(per_move <= repeat);
    for (int a = 0; a < width; ++a) {
      require(travel <= start[a] + lead);
      for (int b = 0; b < width; ++b) {
        require(travel <= empty[a][b]);
        for (int c = 0; c < width && a != b; ++c)
          require(distance[a][c] + repeat <= loaded[a][b] + turn + travel + distance[b][c]);
      }
    }
  }

 private:
  static void require(bool holds) {
    if (!holds) throw Rejection("the constants in the proof of time do not suit the crane");
  }

  void require_sizes() const {
    const auto fits = [](const Times& row, int size) {
      return int(row.size()) == size &&
             std::all_of(row.begin(), row.end(), [](Time time) { return time >> 31 == 0; });
    };
    bool all = fits(start, width) && fits(pick, height) && fits(drop, height) &&
               int(empty.size()) == width && int(loaded.size()) == width;
    for (int s = 0; all && s < width; ++s) all = fits(empty[s], width) && fits(loaded[s], width);
    if (!all) throw Rejection("the crane's tables do not fit the bay");
  }

  void merge_moves() {
    for (int b = 0; b < width; ++b)
      for (int c = 0; c < width; ++c) {
        require(start[c] <= start[b] + turn + empty[b][c]);
        for (int a = 0; a < width; ++a) {
          require(empty[a][c] <= empty[a][b] + turn + empty[b][c]);
          require(loaded[a][c] <= loaded[a][b] + turn + loaded[b][c]);
        }
      }
    for (int s = 0; s < width; ++s) empty[s][s] = kNever;
  }
};

}  // namespace check

// Random numbers that are cheap, and the same on every platform.
#pragma once
#include "core/layout.hpp"

namespace search {

class Random {
 public:
  explicit Random(uint64_t seed) : state_(mix(seed)) {}
  uint32_t bits() {
    state_ = state_ * 6364136223846793005 + 1442695040888963407;
    return uint32_t(state_ >> 32);
  }
  int below(int n) { return int(uint64_t(bits()) * uint32_t(n) >> 32); }
  float uniform() { return float(bits() >> 8) / float(1 << 24); }
  bool chance(float p) { return uniform() < p; }

 private:
  uint64_t state_;
};

}  // namespace search

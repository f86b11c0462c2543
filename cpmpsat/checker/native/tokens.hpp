// Streams the words of a text proof: whole numbers, and the letter d.
#pragma once
#include <cstdint>
#include <string>
#include <vector>

#include "rejection.hpp"

namespace check {

class Tokens {
 public:
  // Fills a buffer and returns how much of it; 0 at the end.
  using Source = std::function<size_t(char*, size_t)>;

  Tokens(std::string name, Source source) : name_(std::move(name)), source_(std::move(source)) {}

  [[noreturn]] void fail(const std::string& why) const {
    throw Rejection(name_ + ", line " + std::to_string(line_) + ": " + why);
  }

  bool at_end() {
    for (int c; (c = peek()) == ' ' || c == '\n' || c == '\r' || c == '\t'; ++at_)
      line_ += c == '\n';
    return peek() == kEnd;
  }

  // Takes the next word if it is the d that starts a deletion.
  bool deletion() {
    if (at_end() || peek() != 'd') return false;
    ++at_;
    return true;
  }

  int64_t number() {
    if (at_end()) fail("the proof is cut short");
    const bool negative = peek() == '-';
    at_ += negative;
    int64_t value = 0;
    int digits = 0, c;
    for (; (c = peek()) >= '0' && c <= '9'; ++at_) {
      if (++digits > 10) fail("a number is too large");
      value = value * 10 + (c - '0');
    }
    if (digits == 0 || c > ' ') fail("expected a whole number");
    return negative ? -value : value;
  }

 private:
  static constexpr int kEnd = -1;

  int peek() {
    if (at_ == end_) at_ = 0, end_ = source_(buffer_.data(), buffer_.size());
    return at_ < end_ ? static_cast<unsigned char>(buffer_[at_]) : kEnd;
  }

  std::string name_;
  Source source_;
  std::vector<char> buffer_ = std::vector<char>(1 << 16);
  size_t at_ = 0, end_ = 0;
  uint64_t line_ = 1;
};

}  // namespace check

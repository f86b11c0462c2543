// Buffered reading and writing of proofs, on file descriptors.
#pragma once
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <system_error>
#include <vector>

namespace trim {

// Reads variable-length numbers from a file, through a window that moves either way.
class Log {
 public:
  explicit Log(int descriptor) : descriptor_(descriptor), size_(lseek(descriptor, 0, SEEK_END)) {}

  bool at_end() const { return at >= size_; }

  uint8_t byte() {
    if (at < start_ || at >= start_ + filled_) {
      start_ = at < start_ ? std::max<int64_t>(0, at - kWindow * 7 / 8) : at;
      filled_ = pread(descriptor_, window_.data(), kWindow, start_);
      if (at >= start_ + filled_) throw std::runtime_error("the solver's proof log is cut short");
    }
    return window_[at++ - start_];
  }

  uint64_t number() {
    uint64_t value = 0;
    for (int shift = 0; shift < 64; shift += 7) {
      const uint8_t next = byte();
      value |= uint64_t(next & 127) << shift;
      if (next < 128) return value;
    }
    throw std::runtime_error("the solver's proof log has an overlong number");
  }

  // Moves past the next 0.
  void skip_list() {
    while (byte()) {
      const uint8_t* from = window_.data() + (at - start_);
      const void* zero = std::memchr(from, 0, start_ + filled_ - at);
      at = zero ? at + (static_cast<const uint8_t*>(zero) - from) : start_ + filled_;
    }
  }

  int64_t at = 0;

 private:
  static constexpr int64_t kWindow = 1 << 19;
  int descriptor_;
  int64_t size_, start_ = 0, filled_ = 0;
  std::vector<uint8_t> window_ = std::vector<uint8_t>(kWindow);
};

// Writes variable-length numbers, as `Log` reads them, or text.
class Output {
 public:
  explicit Output(int descriptor) : descriptor_(descriptor) {}

  void binary(uint64_t value) {
    char* at = reserve();
    for (; value >= 128; value >>= 7) *at++ = char(value | 128);
    *at++ = char(value);
    used_ = at - buffer_.data();
  }
  // The number 0 ends the line.
  void number(int64_t value) {
    char* at = reserve();
    used_ = std::to_chars(at, at + 24, value).ptr - buffer_.data();
    buffer_[used_++] = value ? ' ' : '\n';
  }
  void word(char letter) {
    reserve();
    buffer_[used_++] = letter, buffer_[used_++] = ' ';
  }
  void flush() {
    for (size_t done = 0; done < used_;) {
      const ssize_t count = write(descriptor_, &buffer_[done], used_ - done);
      if (count < 0 && errno != EINTR) throw std::system_error(errno, std::generic_category());
      done += std::max<ssize_t>(count, 0);
    }
    used_ = 0;
  }

 private:
  char* reserve() {
    if (used_ + 32 > buffer_.size()) flush();
    return &buffer_[used_];
  }

  int descriptor_;
  std::vector<char> buffer_ = std::vector<char>(1 << 18);
  size_t used_ = 0;
};

inline int literal_of(uint64_t code) { return code & 1 ? -int(code >> 1) : int(code >> 1); }
inline uint64_t code_of(int literal) { return uint64_t(std::abs(literal)) << 1 | (literal < 0); }

}  // namespace trim

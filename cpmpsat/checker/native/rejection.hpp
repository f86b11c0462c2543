// How the checker's native parts say no, and how they let Ctrl-C through.
#pragma once
#include <functional>
#include <stdexcept>

namespace check {

struct Rejection : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Called now and then during a long check. It may throw, and has no say in the verdict.
using Pulse = std::function<void()>;

}  // namespace check

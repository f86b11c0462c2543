// When the kernels must return: at a deadline, or on request. Also their one way to use threads.
#pragma once
#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <system_error>
#include <thread>
#include <vector>

namespace search {

class Stop {
 public:
  // `poll` is called now and then on the creating thread, and returns true to stop.
  Stop(double seconds, std::function<bool()> poll)
      : next_poll_(now() + kPollInterval), deadline_(now() + seconds), poll_(std::move(poll)) {}

  bool operator()() {
    if (requested()) return true;
    const double time = now();
    if (std::this_thread::get_id() == owner_ && time >= next_poll_) {
      next_poll_ = time + kPollInterval;
      if (poll_()) request();
    }
    if (time >= deadline_) request();
    return requested();
  }
  void request() { requested_ = true; }
  bool requested() const { return requested_.load(std::memory_order_relaxed); }

 private:
  static constexpr double kPollInterval = 0.02;
  static double now() {
    using namespace std::chrono;
    return duration<double>(steady_clock::now().time_since_epoch()).count();
  }

  std::atomic<bool> requested_{false};
  std::thread::id owner_ = std::this_thread::get_id();
  double next_poll_, deadline_;
  std::function<bool()> poll_;
};

// Runs work(0) here and work(1..threads-1) beside it. A failure stops all, and is rethrown.
template <class Work>
void in_parallel(int threads, Stop& stop, Work work) {
  std::vector<std::exception_ptr> failures(threads);
  auto guarded = [&](int index) {
    try {
      work(index);
    } catch (...) {
      failures[index] = std::current_exception();
      stop.request();
    }
  };
  std::vector<std::thread> others;
  try {
    for (int index = 1; index < threads; ++index) others.emplace_back(guarded, index);
  } catch (const std::system_error&) {
    // No more threads to be had: those that started share all the work.
  }
  guarded(0);
  for (auto& thread : others) thread.join();
  for (auto& failure : failures)
    if (failure) std::rethrow_exception(failure);
}

}  // namespace search

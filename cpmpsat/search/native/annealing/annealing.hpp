// Makes a plan faster by simulated annealing. Most steps take a few related containers out and put
// each back on its cheapest route (after Christiaens and Vanden Berghe's method for vehicle
// routing). The others change the order of the moves, or exchange the parts that two stacks play.
#pragma once
#include "annealing/group.hpp"
#include "annealing/reroute.hpp"
#include "core/stop.hpp"

namespace search::annealing {

struct Timed {
  Plan moves;
  int64_t time = 0;
  float mean() const { return float(time) / float(std::max<size_t>(1, moves.size())); }
};

class Annealing {
 public:
  Annealing(const Layout& bay, const Times& times, uint64_t seed)
      : plan_(bay, times),
        random_(seed),
        reroute_(plan_),
        group_(plan_, random_),
        order_(plan_.count()) {}

  // The fastest plan that it meets in so many steps for each move. The first temperature is `heat`
  // times a mean move.
  Timed run(const Plan& start, int steps_a_move, float heat, Stop& stop) {
    plan_.load(start);
    Timed best{start, time_ = plan_.time()};
    const float hottest = heat * best.mean();
    const int64_t steps = int64_t(steps_a_move) * plan_.length();
    for (int64_t done = 0; done < steps && plan_.length(); ++done) {
      if ((done % kPeriod == 0 || plan_.length() > kLongPlan) && stop()) break;
      temperature_ = hottest * (1 - (1 - kColdest) * float(done) / float(steps));
      step();
      if (time_ < best.time) best = {plan_.moves(), time_};
    }
    return best;
  }

 private:
  static constexpr int kPeriod = 16;        // steps between looks at the clock
  static constexpr int kLongPlan = 500;     // moves, from which it looks at each step
  static constexpr float kColdest = 0.05f;  // the last temperature, as a part of the first
  static constexpr int kLongestBlock = 6;   // of moves that slide together
  static constexpr float kNoise = 2;        // on the cost of a route, in temperatures
  // Chances of the kinds of step, each if none before it is drawn.
  static constexpr float kSlide = 0.3f, kExchange = 0.1f;
  // Chances in a rebuild: that the plan may gain a move, that the group goes back by falling rank,
  // and otherwise that it goes back as it was drawn.
  static constexpr float kLonger = 0.1f, kByRank = 0.3f, kAsDrawn = 0.3f;

  void step() {
    // The chance that a slower plan stands halves with each temperature that it is slower.
    const float halvings = float(__builtin_clz(random_.bits() | 1));
    const float allowance = temperature_ * (halvings + random_.uniform());
    if (random_.chance(kSlide)) return slide(allowance);
    saved_ = plan_.now;
    const bool valid = random_.chance(kExchange) ? exchange() : rebuild();
    const int64_t time = valid ? plan_.time() : 0;
    if (valid && float(time - time_) <= allowance) time_ = time;
    else std::swap(plan_.now, saved_);
  }

  // Takes a few consecutive moves to the best other place that they can reach, past moves that
  // touch none of their stacks. Only the empty travel changes.
  void slide(float allowance) {
    auto& hops = plan_.now.hops;
    const auto& empty = plan_.times.empty;
    const int length = plan_.length(), from = random_.below(length);
    const int to = std::min(length, from + 1 + random_.below(kLongestBlock));
    bool touched[kMaxStacks] = {};
    for (int i = from; i < to; ++i) touched[hops[i].from] = touched[hops[i].to] = true;
    auto detour = [&](int over, int next) {
      return empty[over][hops[from].from] + empty[hops[to - 1].to][next] - empty[over][next];
    };
    auto apart = [&](int i) { return !touched[hops[i].from] && !touched[hops[i].to]; };
    int cheapest = INT32_MAX, place = -1;
    auto offer = [&](int i) {
      if (const int cost = detour(plan_.over(i), plan_.next(i)); cost < cheapest)
        cheapest = cost, place = i;
    };
    for (int i = from - 1; i >= 0 && apart(i); --i) offer(i);
    for (int i = to; i < length && apart(i); ++i) offer(i + 1);
    if (place < 0) return;
    const int change = cheapest - detour(plan_.over(from), plan_.next(to));
    if (float(change) > allowance) return;
    time_ += change;
    if (place < from) std::rotate(hops.begin() + place, hops.begin() + from, hops.begin() + to);
    else std::rotate(hops.begin() + from, hops.begin() + to, hops.begin() + place);
  }

  // From some move on, two stacks play each other's parts.
  bool exchange() {
    Plan moves = plan_.moves();
    const size_t from = random_.below(plan_.length());
    const uint8_t a = moves[from].to, b = uint8_t(random_.below(plan_.width));
    auto other = [&](uint8_t s) { return s == a ? b : s == b ? a : s; };
    for (size_t i = from; i < moves.size(); ++i)
      moves[i] = {other(moves[i].from), other(moves[i].to)};
    return plan_.load(moves);
  }

  // False if a container of the group finds no way back within the moves that the plan had.
  bool rebuild() {
    group_.draw();
    const int budget = plan_.length() + random_.chance(kLonger) + (group_.uprooted >= 0);
    plan_.take_out(group_.members);
    shuffle(group_.members);
    auto must_move = [&](int c) { return !plan_.containers[c].good || c == group_.uprooted; };
    auto reserved = std::count_if(group_.members.begin(), group_.members.end(), must_move);
    for (int c : group_.members) {
      reserved -= must_move(c);
      const int most = budget - plan_.length() - int(reserved);
      if (!reroute_.put_back(c, c == group_.uprooted, most, kNoise * temperature_, random_))
        return false;
    }
    return true;
  }

  void shuffle(std::vector<int>& group) {
    const bool by_rank = random_.chance(kByRank);
    if (!by_rank && random_.chance(kAsDrawn)) return;
    for (int c : group) order_[c] = random_.uniform() + float(by_rank ? plan_.rank(c) : 0);
    std::sort(group.begin(), group.end(), [&](int c, int d) { return order_[c] > order_[d]; });
  }

  TimedPlan plan_;
  TimedPlan::State saved_;
  Random random_;
  Reroute reroute_;
  Group group_;
  int64_t time_ = 0;
  float temperature_ = 0;
  std::vector<float> order_;
};

}  // namespace search::annealing

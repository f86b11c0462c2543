// The fastest plan, by A* on marked bays. The bays that it expands are the proof of its bound.
//
// Whatever it leaves out for its bound, the checker must be able to leave out too. So a bound is
// never carried from a bay to its child, except for the repeats, which the proof lists.
#pragma once
#include <ctime>
#include <optional>
#include <string>

#include "core/stop.hpp"
#include "fastest/frontier.hpp"
#include "fastest/marked.hpp"
#include "fastest/prices.hpp"

namespace search::fastest {

class Search {
 public:
  Search(const Layout& bay, Costs costs, int least_moves, size_t memory)
      : bay_(bay),
        costs_(std::move(costs)),
        memory_(memory),
        prices_(bay_, costs_, least_moves),
        base_(costs_, bay.ground),
        repeats_(bay.width, bay.height),
        marked_(bay.width, bay.height) {}
  Search(const Search&) = delete;

  const Layout& bay() const { return bay_; }
  const std::optional<Plan>& plan() const { return plan_; }
  bool stuck() const { return stuck_; }
  Time lower() const {
    return std::clamp<Time>(queue_ ? queue_->now() : prices_.best().bound, 0,
                            std::min(upper_, kMostBound));
  }

  void offer(const Plan& plan, Time time) {
    if (time < upper_) upper_ = time, plan_ = plan;
  }

  // The processor time that the search took to reach this bound.
  double seconds_for(Time bound) const { return stage_for(bound).seconds; }

  // Stops when a plan takes at most `enough`, or none does. A negative `enough` asks nothing.
  void run(Stop& stop, Time enough) {
    const auto open = [&] {
      return lower() < upper_ && !stuck_ && (enough < 0 || (lower() <= enough && enough < upper_));
    };
    while (!queue_ && !prices_.settled() && open() && !stop()) prices_.step();
    if (!queue_ && prices_.settled()) start();
    const double began = processor_seconds() - seconds_;
    for (unsigned turn = 0; queue_ && open(); ++turn) {
      if (turn % kTurnsPerLook == 0 && (stop() || (stuck_ = out_of_memory()))) break;
      if (Task task; queue_->pop(task)) {
        perform(task);
        continue;
      }
      stuck_ = queue_->size() == 0 && !plan_;
      queue_->advance();
      stages_.push_back({queue_->now(), nodes_.size(), processor_seconds() - began});
    }
    seconds_ = processor_seconds() - began;
  }

  // time.bin, as docs/certificates.md describes it.
  std::string proof(Time bound) const {
    std::string bytes;
    const auto word = [&](Time value) {
      for (int shift = 0; shift < 32; shift += 8) bytes += char(uint64_t(value) >> shift);
    };
    for (Time constant : {Time(costs_.merging), costs_.turn, costs_.travel, costs_.lead, costs_.cap,
                          costs_.home, costs_.repeat, prices_.best().per_move})
      word(constant);
    for (Time price : prices_.best().price) word(price);
    Marked cube = marked_;
    for (size_t n = 0, count = stage_for(bound).nodes; n < count; ++n) {
      const Node& node = nodes_[n];
      const Task& task = node.task;
      word(task.kind == kCube ? -1 : Time(task.parent));
      if (task.kind == kCube) {
        cube.load(words_of(node.listed));
        for (int s = 0; s < bay_.width; ++s) bytes += char(cube.keep(s));
      } else {
        bytes += {char(task.from), char(task.to), char(task.kind == kStay)};
      }
      bytes += char(listed_[node.listed].repeats);
    }
    return bytes;
  }

 private:
  static constexpr Time kMostBound = 1'000'000'000'000;  // that a certificate may state
  static constexpr int kBucketsPerMove = 512;  // so a bound cut short loses a quarter second
  // Children that are due later than so many buckets wait as one task, which saves most of the
  // queue's memory.
  static constexpr int kWindow = 128;
  static constexpr int kTurnsPerLook = 32, kMostRepeats = 255;
  // What the checkers need for a node, beside four bytes for each slot of the bay.
  static constexpr size_t kCheckBytes = 320, kCheckBytesPerStack = 32;

  // kPass and kStay are moves from a node; kRest stands for its children that are due later.
  // kCube is a cube to look at, and kNextCube makes one by the next dearer keep of a stack.
  enum Kind : uint8_t { kPass, kStay, kRest, kCube, kNextCube };
  struct Task {
    uint32_t parent;  // a node, or a cube
    uint8_t from, to;
    Kind kind;
  };
  struct Node {
    Task task;
    uint32_t listed;
    Time time;
  };
  struct Listed {
    Time base;
    int repeats;
  };
  // The first so many nodes prove the bound.
  struct Stage {
    Time bound;
    size_t nodes;
    double seconds;
  };

  static double processor_seconds() {
    timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return double(time.tv_sec) + 1e-9 * double(time.tv_nsec);
  }

  Stage stage_for(Time bound) const {
    if (bound > lower()) throw std::invalid_argument("the search has not reached this bound");
    if (bound <= std::max<Time>(0, prices_.best().bound)) return {bound, 0, 0};
    return *std::partition_point(stages_.begin(), stages_.end(),
                                 [&](const Stage& stage) { return stage.bound < bound; });
  }

  bool out_of_memory() const {
    // A vector that grows holds its old copy too.
    const size_t own = bounds_.bytes() + 2 * sizeof(Task) * queue_->size() +
                       2 * (sizeof(Node) * nodes_.size() + sizeof(Listed) * listed_.size() +
                            sizeof(Rank) * words_.size() + 8 * arrivals_.size() + cubes_.size());
    const size_t check =
        nodes_.size() * (kCheckBytes + bay_.width * (kCheckBytesPerStack + 4 * bay_.height));
    return std::max(own, check) > memory_ || nodes_.size() >> 30 || cubes_.size() >> 31;
  }

  const Rank* words_of(uint32_t listed) const { return &words_[listed * marked_.words().size()]; }
  Time* arrivals_of(uint32_t listed) { return &arrivals_[size_t(listed) * bay_.width]; }
  const Row& travel_after(const Task& task) const {
    return costs_.empty[task.kind == kCube ? costs_.lane() : task.to];
  }

  void push(Time due, Task task) {
    if (due < upper_) queue_->push(due, task);
  }

  void start() {
    for (const Row& cost : prices_.best().cost) {
      auto& keeps = keeps_.emplace_back(cost.size());
      std::iota(keeps.begin(), keeps.end(), 0);
      std::sort(keeps.begin(), keeps.end(), [&](int a, int b) { return cost[a] < cost[b]; });
    }
    queue_.emplace(prices_.best().bound, costs_.typical() / kBucketsPerMove + 1);
    cubes_.assign(bay_.width, 0);
    add_cube(0, 0);
  }

  Time surcharge(int s, int choice) const {
    const Row& cost = prices_.best().cost[s];
    return cost[keeps_[s][choice]] - cost[keeps_[s][0]];
  }

  // The bound by prices of a cube, after the next dearer keep of stack `dearer`.
  Time price_after(uint32_t cube, int dearer) const {
    Time price = prices_.best().bound;
    for (int s = 0; s < bay_.width; ++s) price += surcharge(s, cubes_[cube + s] + (s == dearer));
    return price;
  }

  // Each cube arises once, since its stacks get dearer from left to right.
  void add_cube(uint32_t cube, int last) {
    for (int s = last; s < bay_.width; ++s)
      if (cubes_[cube + s] + 1u < keeps_[s].size())
        push(price_after(cube, s), {cube, uint8_t(s), 0, kNextCube});
    push(queue_->now(), {cube, 0, 0, kCube});
  }

  void perform(const Task& task) {
    if (task.kind == kNextCube) {
      if (const Time due = price_after(task.parent, task.from); due >= queue_->after(1))
        return push(due, task);
      const auto cube = uint32_t(cubes_.size());
      for (int s = 0; s < bay_.width; ++s)
        cubes_.push_back(uint8_t(cubes_[task.parent + s] + (s == task.from)));
      return add_cube(cube, task.from);
    }
    if (task.kind == kCube) {
      for (int s = 0; s < bay_.width; ++s)
        marked_.mark(bay_, s, keeps_[s][cubes_[task.parent + s]]);
      return marked_.leavers() ? visit(task, 0, -1, 0) : offer({}, 0);
    }
    const Node& parent = nodes_[task.parent];
    const Listed known = listed_[parent.listed];
    marked_.load(words_of(parent.listed));
    if (task.kind == kRest) return expand(task.parent, queue_->now());
    const int from = task.from, to = task.to, rank = marked_.top(from);
    const Time arrival = parent.time + travel_after(parent.task)[from];
    if (arrival > arrivals_of(parent.listed)[from]) return;
    const Time time = arrival + move_time(from, to);
    const bool stays = task.kind == kStay;
    const Time base = stays
                          ? -1
                          : known.base - base_.weight(marked_, from, marked_.size(from) - 1, rank) +
                                base_.weight(marked_, to, marked_.size(to), rank);
    marked_.move(from, to, stays);
    visit(task, time, base, std::max(0, known.repeats - !stays));
  }

  Time move_time(int from, int to) const {
    return costs_.pick[marked_.size(from) - 1] + costs_.loaded[from][to] +
           costs_.drop[marked_.size(to)];
  }

  // Lists `marked_` if it is due and is reached sooner than before. `base` may be -1.
  void visit(const Task& task, Time time, Time base, int inherited) {
    Bounds::Entry& entry = bounds_[marked_.hash()];
    const Row& travel = travel_after(task);
    Time first = kNever;
    bool sooner = entry.listed == Bounds::kUnlisted;
    for (int s = 0; s < bay_.width; ++s) {
      if (!marked_.count(s)) continue;
      first = std::min(first, travel[s]);
      sooner = sooner || time + travel[s] < arrivals_of(entry.listed)[s];
    }
    if (!sooner) return;
    if (entry.base < 0) entry.base = base < 0 ? base_.of(marked_) : base;
    if (inherited > entry.repeats && !entry.exact)
      entry.repeats = uint8_t(inherited), entry.refuted = false;
    for (;;) {
      const Time due = time + first - costs_.travel + entry.base + entry.repeats * costs_.repeat;
      if (due >= kNever / 2) return;
      if (due >= queue_->after(1) || due >= upper_) return push(due, task);
      if (entry.exact) break;
      entry.exact = entry.repeats == kMostRepeats || !repeats_.exceed(marked_, entry.repeats);
      if (!entry.exact) ++entry.repeats, entry.refuted = true;
    }
    if (entry.listed == Bounds::kUnlisted) list(entry);
    nodes_.push_back({task, entry.listed, time});
    expand(uint32_t(nodes_.size() - 1), -kNever);
  }

  void list(Bounds::Entry& entry) {
    // The checker derives these repeats from the bay itself. On a narrow bay that is always quick.
    if (bay_.width > kNarrow || bay_.height > kNarrow)
      while (!entry.refuted && entry.repeats && !repeats_.exceed(marked_, entry.repeats - 1))
        --entry.repeats;
    entry.listed = uint32_t(listed_.size());
    listed_.push_back({entry.base, entry.repeats});
    words_.insert(words_.end(), marked_.words().begin(), marked_.words().end());
    arrivals_.insert(arrivals_.end(), bay_.width, kNever);
  }
  static constexpr int kNarrow = 8;

  // Queues the children of the node in `marked_` that are due from `since` to the window's end.
  void expand(uint32_t index, Time since) {
    const Node node = nodes_[index];
    const Listed known = listed_[node.listed];
    const Time until = queue_->after(kWindow);
    const bool last = marked_.leavers() == 1;
    Time rest = kNever;
    const auto child = [&](Time due, int from, int to, Kind kind) {
      if (due >= until) rest = std::min(rest, due);
      else if (due >= since) push(due, {index, uint8_t(from), uint8_t(to), kind});
    };
    for (int from = 0; from < bay_.width; ++from) {
      const Time arrival = node.time + travel_after(node.task)[from];
      Time& soonest = arrivals_of(node.listed)[from];
      if (!marked_.count(from) || arrival >= kNever || arrival + (since == -kNever) > soonest)
        continue;
      soonest = arrival;
      const int rank = marked_.top(from);
      const Time others = known.base - base_.weight(marked_, from, marked_.size(from) - 1, rank);
      for (int to = 0; to < bay_.width; ++to) {
        const int tier = marked_.size(to);
        if (to == from || tier == bay_.height) continue;
        const Time time = arrival + move_time(from, to);
        child(time + others + base_.weight(marked_, to, tier, rank) +
                  std::max(0, known.repeats - 1) * costs_.repeat,
              from, to, kPass);
        if (marked_.count(to) || rank > marked_.level(to)) continue;
        if (last) finish(index, Move(from, to), time);
        else
          child(time + others - costs_.drop[tier] + known.repeats * costs_.repeat, from, to, kStay);
      }
    }
    if (rest < kNever / 2) push(rest, {index, 0, 0, kRest});
  }

  void finish(uint32_t index, Move last, Time time) {
    Plan plan{last};
    for (; nodes_[index].task.kind != kCube; index = nodes_[index].task.parent)
      plan.emplace_back(nodes_[index].task.from, nodes_[index].task.to);
    std::reverse(plan.begin(), plan.end());
    offer(plan, time);
  }

  const Layout bay_;
  const Costs costs_;
  const size_t memory_;
  Prices prices_;
  Base base_;
  Repeats repeats_;
  Marked marked_;
  std::optional<Queue<Task>> queue_;  // once the prices are settled
  Bounds bounds_;
  std::vector<std::vector<int>> keeps_;  // of each stack, the cheapest first
  std::vector<uint8_t> cubes_;           // for each cube and stack, a place in `keeps_`
  std::vector<Node> nodes_;
  std::vector<Listed> listed_;
  std::vector<Rank> words_;  // of each listed bay
  Row arrivals_;             // for each listed bay and stack, when the crane can first be there
  std::vector<Stage> stages_;
  double seconds_ = 0;
  std::optional<Plan> plan_;
  Time upper_ = kNever;
  bool stuck_ = false;
};

}  // namespace search::fastest

#include "engine/engine.hpp"

#include <stdexcept>
#include <utility>

#include "methods/corridor.hpp"
#include "methods/hirschberg.hpp"
#include "methods/kband.hpp"

namespace kband {
namespace {

// The fixed cost of a pass in lanes, as a number of columns.
constexpr Index kLaneOverhead = 32;

// So many near-identical pairs are still in the cache after the look at their words.
constexpr Index kAtATime = 1024;

// From this length, a chain of shared words is the cheapest way to a lower bound.
constexpr Index kLongPair = 3000;

// Four Russians is faster than scalar code, and slower than vectors.
Method for_dissimilar(const Scheme& scheme, const Settings& settings) {
  if (settings.dissimilar != Method::kAuto) return settings.dissimilar;
  const bool tabled = !settings.level.has_vectors() && BlockTable::side_for(scheme);
  return tabled ? Method::kFourRussians : Method::kHirschberg;
}

}  // namespace

// The kernels, with their tables and buffers. One thread uses it at a time.
struct Engine::Workspace {
  explicit Workspace(const Engine& engine)
      : budget{engine.settings_.memory, engine.stopped_},
        kernels(engine.settings_.level.kernels(engine.scheme_, budget)) {}

  Budget budget;
  const Kernels kernels;
};

// One thread's work on one batch.
class Engine::Worker {
 public:
  Worker(const Engine& engine, Workspace& workspace, Rows& rows, bool trace)
      : engine_(engine),
        scheme_(engine.scheme_),
        settings_(engine.settings_),
        budget_(workspace.budget),
        kernels_(workspace.kernels),
        rows_(rows),
        path_(trace ? &scratch_ : nullptr) {}

  void run(std::vector<Task>& tasks) {
    std::vector<Task*> waiting, near;
    for (Task& task : tasks) {
      if (settings_.solver) {
        const Solver::Proof proof = settings_.solver->solve(task, path_, budget_);
        if (task.kept()) rows_.record(scheme_, task, proof.k, proof.exact, path_);
      } else if (settings_.band) {
        task.method = Method::kKBand, task.k = *settings_.band;
        fixed_band(sweep_for(task.pair), kernels_.fenced_row, task, path_);
        record(task, path_);
      } else if (may_reach_floor(task)) {
        if (near_identical(task.pair)) {
          near.push_back(&task);
          if (std::ssize(near) == kAtATime) take_shortcuts(near, waiting);
        } else {
          engine_.chooser_.first(task, kLaneOverhead);
          waiting.push_back(&task);
        }
      }
    }
    take_shortcuts(near, waiting);
    while (!waiting.empty()) waiting = round(std::move(waiting));
    rows_.cells = std::exchange(budget_.cells, {});
  }

 private:
  // Whether the lengths alone allow it.
  bool may_reach_floor(const Task& task) const {
    const Goal goal = Goal::end_of(scheme_, task.pair, task.floor);
    return scheme_.ends.any() || goal.most_from(scheme_, 0, 0) >= goal.score;
  }

  bool near_identical(const Pair& pair) const {
    // A user who names `dissimilar` expects only that method and KBand.
    return kernels_.shortcut && settings_.dissimilar == Method::kAuto &&
           engine_.chooser_.near_identical(pair);
  }

  // Empties `near`. The tasks that no shortcut settles go on to `waiting`.
  void take_shortcuts(std::vector<Task*>& near, std::vector<Task*>& waiting) {
    if (kernels_.narrow && near.size() > 1) {
      for (Task* task : kernels_.narrow->pass(near, path_, finish_)) {
        if (!task->done) near.push_back(task);
      }
    }
    for (Task* task : near) {
      if (kernels_.shortcut->settle(*task, path_)) {
        record(*task, path_);
      } else {
        engine_.chooser_.first(*task, kLaneOverhead);
        waiting.push_back(task);
      }
    }
    near.clear();
  }

  // Gives a pass in lanes to the tasks that suit them, and finishes the others one by one.
  std::vector<Task*> round(std::vector<Task*> tasks) {
    std::vector<Task*> unsettled;
    for (const auto& lanes : kernels_.lanes) {
      for (Task* task : lanes->pass(tasks, path_, finish_)) {
        if (task->done) continue;
        engine_.chooser_.next(*task, kNever, kLaneOverhead);
        unsettled.push_back(task);
      }
    }
    for (Task* task : tasks) finish_alone(*task);
    return unsettled;
  }

  void finish_alone(Task& task) {
    Sweep& sweep = sweep_for(task.pair);
    if (task.score == kNever) engine_.chooser_.first(task, 2 * sweep.height);
    if (task.method == Method::kKBand && task.pair.shorter() >= kLongPair && !scheme_.ends.any() &&
        !proves(scheme_, task.pair, task.k, task.least())) {
      const Score found = corridor_score(sweep, task.pair);
      task.score = std::max(task.score, found);
      if (found != kNever) engine_.chooser_.last(task);
    }
    while (task.method == Method::kKBand) {
      const Score before = task.score;
      if (kband_pass(sweep, task, path_)) break;
      engine_.chooser_.next(task, before, 2 * sweep.height);
    }
    if (task.method != Method::kKBand) {
      const SweepMaker make = [&](const Scheme& scheme) { return new_sweep(scheme, task.method); };
      const bool tabled = task.method == Method::kFourRussians;
      if (tabled && !blocks_) blocks_ = make(scheme_);
      hirschberg(tabled ? *blocks_ : sweep, make, task, path_);
    }
    record(task, path_);
  }

  Sweep& sweep_for(const Pair& pair) const {
    return **std::ranges::find_if(kernels_.sweeps, [&](auto& sweep) { return sweep->holds(pair); });
  }

  std::unique_ptr<Sweep> new_sweep(const Scheme& scheme, Method method) {
    auto sweep = std::move(settings_.level.kernels(scheme, budget_).sweeps.front());
    if (method != Method::kFourRussians) return sweep;
    return four_russians_sweep(*engine_.table_, std::move(sweep));
  }

  void record(const Task& task, const Path* path) {
    if (!task.kept()) return;
    const Index k = settings_.band ? *settings_.band : doubled_k(scheme_, task.pair, task.score);
    rows_.record(scheme_, task, k, proves(scheme_, task.pair, k, task.score), path);
  }

  const Engine& engine_;
  const Scheme& scheme_;
  const Settings& settings_;
  Budget& budget_;
  const Kernels& kernels_;
  std::unique_ptr<Sweep> blocks_;
  Rows& rows_;
  Path scratch_;
  Path* const path_;
  const Lanes::Finish finish_ = [this](const Task& task, const Path* path) { record(task, path); };
};

Engine::Engine(const Scheme& scheme, const Settings& settings)
    : scheme_(scheme),
      settings_(settings),
      chooser_(scheme_, settings.method, for_dissimilar(scheme, settings), settings.typical) {
  const bool chosen = settings.method == Method::kAuto;
  if ((chosen ? for_dissimilar(scheme, settings) : settings.method) == Method::kFourRussians) {
    if (!BlockTable::side_for(scheme)) throw std::invalid_argument("no block table fits");
    table_.emplace(scheme_);
  }
}

Engine::~Engine() { delete spare_.load(); }

Rows Engine::align(const Batch& batch) const {
  const bool regular =
      scheme_.perfect == kAllLetters && scheme_.comparable(kAllLetters, kAllLetters);
  const Coding& coding = batch.minus ? settings_.complement : settings_.coding;
  const Encoded queries(batch.queries, coding, batch.minus, !regular);
  const Encoded targets(batch.targets, settings_.coding, false, !regular);

  std::vector<Task> tasks;
  tasks.reserve(batch.floors.size());
  for (Index row = 0; row < std::ssize(batch.floors); ++row) {
    const auto &query = queries.of_pair(row), &target = targets.of_pair(row);
    const bool comparable = scheme_.comparable(query.letters, target.letters);
    const Pair pair{query.codes,   target.codes, query.length,
                    target.length, comparable,   !(query.letters & ~scheme_.perfect)};
    tasks.push_back({pair, row, std::max(batch.floors[row], kNever)});
  }
  Rows rows(std::ssize(tasks), batch.trace);
  const bool one_short_pair =
      tasks.size() == 1 && std::max(tasks[0].pair.m, tasks[0].pair.n) < kLongPair;
  std::unique_ptr<Workspace> workspace(one_short_pair ? spare_.exchange(nullptr) : nullptr);
  if (!workspace) workspace = std::make_unique<Workspace>(*this);
  Worker(*this, *workspace, rows, batch.trace).run(tasks);
  if (one_short_pair) delete spare_.exchange(workspace.release());
  rows.close();
  return rows;
}

}  // namespace kband

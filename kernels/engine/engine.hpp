// Aligns batches of pairs under one scheme. Many threads may use one engine at once.
#pragma once

#include <optional>

#include "core/solver.hpp"
#include "engine/dispatch.hpp"
#include "engine/encoded.hpp"
#include "engine/rows.hpp"
#include "intra/four_russians.hpp"
#include "methods/chooser.hpp"

namespace kband {

struct Settings {
  Method method, dissimilar;
  std::optional<Index> band;
  Index memory;  // bytes of kept borders, for each thread
  Level level;
  Coding coding, complement;
  Letters typical;                                 // see Chooser
  std::shared_ptr<const Solver> solver = nullptr;  // takes every pair, if set
};

struct Batch {
  Side queries, targets;
  std::span<const Score> floors;
  bool minus;  // take the reverse complement of the queries
  bool trace;
};

class Engine {
 public:
  Engine(const Scheme& scheme, const Settings& settings);
  ~Engine();

  Rows align(const Batch& batch) const;

  // Makes every call of `align`, running or to come, throw Interrupted.
  void stop() { stopped_ = true; }

 private:
  struct Workspace;
  class Worker;

  const Scheme scheme_;
  const Settings settings_;
  const Chooser chooser_;
  std::optional<BlockTable> table_;
  std::atomic<bool> stopped_{false};
  // Owned. Making a workspace takes longer than aligning a short pair, so a call for one such pair
  // leaves its workspace here for the next. There is no lock, which a fork could inherit held.
  mutable std::atomic<Workspace*> spare_{nullptr};
};

}  // namespace kband

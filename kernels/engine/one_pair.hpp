// One pair's filled band, kept for as long as its paths are wanted.
#pragma once

#include "engine/rows.hpp"
#include "textbook/general_gaps.hpp"

namespace kband {

class OnePair {
 public:
  // Without `costs`, gaps cost what the scheme says.
  OnePair(const Scheme& scheme, const GapCosts& costs, std::vector<Code> query,
          std::vector<Code> target);
  OnePair(const OnePair&) = delete;

  // U(k), for a band that is not the whole table.
  Score bound(Index k) const;

  // The narrowest band that holds every path of this score.
  Index narrowest(Score score) const;

  void fill(Index k);
  const Graph& graph() const;

  // Makes `fill`, running or to come, throw Interrupted.
  void stop() { stopped_ = true; }

  // The row of a path in the graph. Its k and method say nothing.
  Rows row(std::span<const Node> nodes) const;

 private:
  const Scheme scheme_;
  const std::vector<Code> query_, target_;
  const Pair pair_;
  const GapCosts costs_;
  std::optional<GapBounds> bounds_;
  std::unique_ptr<Graph> graph_;
  std::atomic<bool> stopped_{false};
};

}  // namespace kband

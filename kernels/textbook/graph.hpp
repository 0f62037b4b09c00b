// All the optimal paths inside a band, as a graph that is read off the filled table.
//
// A node is a cell and the move that enters it, so different paths are different alignments. Edges
// lead backwards and come in the order of the tie rule: always taking the first gives the standard
// path. An alignment that only pads another is left out: one with a gap along a free end, or a
// local one that starts or ends with a stretch of score 0.
#pragma once

#include <span>

#include "textbook/grid.hpp"
#include "textbook/moves.hpp"

namespace kband {

struct Node {
  Index i, j;
  Move move;
};

class Graph {
 public:
  virtual ~Graph() = default;

  Score best() const { return best_; }

  // H, or kNever outside the band.
  Score cell(Index i, Index j) const { return holds(i, j) ? held(i, j) : kNever; }

  std::vector<Node> ends() const;
  std::vector<Node> before(const Node& node) const;

  // The nodes run from an end to a start.
  Path path_through(std::span<const Node> nodes) const;
  Path standard_path() const;

 protected:
  Graph(const Scheme& scheme, const Pair& pair, Band band)
      : scheme_(scheme), pair_(pair), band_(band) {}

  virtual Score held(Index i, Index j) const = 0;

  // The score of a node that a gap enters, and the nodes before it.
  virtual Score after_gap(const Node& node) const = 0;
  virtual std::vector<Node> before_gap(const Node& node, Score score) const = 0;

  Index first(Index row) const { return std::max<Index>(0, row + band_.low); }
  Index last(Index row) const { return std::min(pair_.n, row + band_.high); }
  bool holds(Index i, Index j) const {
    return i >= 0 && i <= pair_.m && j >= first(i) && j <= last(i);
  }

  Score substitution(Index i, Index j) const {
    return scheme_.scores[pair_.query[i - 1]][pair_.target[j - 1]];
  }

  // Every cell must be offered once it is filled.
  void offer(Index i, Index j, Score score) {
    if (score > best_ && may_end(scheme_.ends, pair_, i, j)) best_ = score;
  }

  // Appends those of a cell's nodes through which a path may go on with this score.
  void collect(Index i, Index j, Score score, std::initializer_list<Move> moves,
               std::vector<Node>& nodes) const;

  const Scheme& scheme_;
  const Pair pair_;
  const Band band_;

 private:
  Score score_of(const Node& node) const;
  bool pads(const Node& node, Score score) const;

  Score best_ = kNever;
};

}  // namespace kband

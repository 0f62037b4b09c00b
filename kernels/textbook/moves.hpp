// The moves of a path, and the cells in which paths may start and end.
#pragma once

#include "core/pair.hpp"

namespace kband {

// In the order that the tie rule prefers.
enum class Move : std::uint8_t { kStart, kDiagonal, kInsertion, kDeletion };

inline bool may_start(const Ends& ends, Index i, Index j) {
  return ends.local || (i == 0 && (j == 0 || ends.target_start)) || (j == 0 && ends.query_start);
}

inline bool may_end(const Ends& ends, const Pair& pair, Index i, Index j) {
  if (ends.local) return true;
  return i == pair.m ? j == pair.n || ends.target_end : j == pair.n && ends.query_end;
}

inline Operation operation_of(Move move) {
  if (move == Move::kDiagonal) return Operation::kDiagonal;
  return move == Move::kInsertion ? Operation::kInsertion : Operation::kDeletion;
}

}  // namespace kband

// A forward pass over the table, and the traceback from its checkpoints. KBand and Hirschberg's
// method are both made of these.
#pragma once

#include "core/sweep.hpp"

namespace kband {

// Evenly spaced borders of one pass. When they outgrow their room, every other one is dropped.
class Checkpoints {
 public:
  explicit Checkpoints(Index room) : room_(room) {}

  void offer(const Border& border);
  Index room() const { return room_; }

  std::vector<Border> borders;

 private:
  Index room_, bytes_ = 0, spacing_ = 1, offered_ = 0;
};

// Moves a border down to a row, over the live cells of the band. False if none is left on the way.
bool descend(Sweep& sweep, const Pair& pair, Border& border, Index row, const Goal& goal, Band band,
             Cell& end, Checkpoints* kept = nullptr);

// The best end among the paths covered, which include all in the band that score `least` or more.
Cell forward_pass(Sweep& sweep, const Pair& pair, Band band, Score least,
                  Checkpoints* kept = nullptr);

// Finds the column of a local pass's best cell, of which the sweep gave only the row.
Cell locate(Sweep& sweep, const Pair& pair, const Checkpoints& kept, Cell end);

// Walks back to the first of the checkpoints, using them up.
void trace(Sweep& sweep, const Pair& pair, Checkpoints& kept, Walker& walker);

// Walks back to a border, keeping at most `room` bytes of others.
void trace(Sweep& sweep, const Pair& pair, Border top, Walker& walker, Index room);

}  // namespace kband

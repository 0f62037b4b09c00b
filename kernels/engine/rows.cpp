#include "engine/rows.hpp"

#include <numeric>

namespace kband {
namespace {

bool is_gap(const Run& run) { return run.operation != Operation::kDiagonal; }

Index end_gaps(const Path& path) {
  auto first = path.runs.begin(), last = path.runs.end();
  Index letters = 0;
  while (first != last && is_gap(*first)) letters += first++->length;
  while (first != last && is_gap(last[-1])) letters += (--last)->length;
  return letters;
}

}  // namespace

Rows::Rows(Index size, bool traced)
    : scores(size, kNever),
      ks(size),
      methods(size),
      exact(size),
      figures(traced ? kFigures * size : 0),
      cigar_offsets(traced ? size + 1 : 1),
      cigar_starts_(traced ? size : 0) {}

void Rows::record(const Scheme& scheme, const Task& task, Index k, bool is_exact,
                  const Path* path) {
  scores[task.row] = task.score;
  ks[task.row] = static_cast<std::int32_t>(k);
  methods[task.row] = static_cast<std::uint8_t>(task.method);
  exact[task.row] = is_exact;
  if (path) write_path(scheme, task, *path);
}

void Rows::write_path(const Scheme& scheme, const Task& task, const Path& path) {
  const Index row = task.row;
  cigar_starts_[row] = writer_.size();
  const auto [matches, mismatches, insertions, deletions] = writer_.append(scheme, task.pair, path);
  cigar_offsets[row + 1] = writer_.size() - cigar_starts_[row];
  assert(matches + mismatches + insertions == path.query_end - path.query_start);
  assert(matches + mismatches + deletions == path.target_end - path.target_start);
  const Index gaps = std::ranges::count_if(path.runs, is_gap);
  const Index all[kFigures] = {path.query_start, path.query_end, path.target_start,
                               path.target_end,  matches,        mismatches,
                               insertions,       deletions,      gaps,
                               end_gaps(path)};
  for (Index figure = 0; figure < kFigures; ++figure) {
    figures[figure * scores.size() + row] = static_cast<std::int32_t>(all[figure]);
  }
}

void Rows::close() {
  cigars.reserve(writer_.size());
  for (std::size_t row = 0; row < cigar_starts_.size(); ++row) {
    const char* start = writer_.text() + cigar_starts_[row];
    cigars.insert(cigars.end(), start, start + cigar_offsets[row + 1]);
  }
  std::partial_sum(cigar_offsets.begin(), cigar_offsets.end(), cigar_offsets.begin());
  writer_ = {};
}

}  // namespace kband

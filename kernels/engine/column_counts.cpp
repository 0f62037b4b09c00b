#include "engine/column_counts.hpp"

#include <algorithm>
#include <vector>

namespace kband {

void count_columns(const Alignments& all, std::span<const std::uint8_t> bins, Index bin_count,
                   std::int32_t* counts) {
  std::vector<std::int32_t> row_counts(bin_count + 1);
  for (std::size_t row = 0; row < all.minus.size(); ++row) {
    const bool minus = all.minus[row];
    const auto table = bins.subspan(minus ? 256 * 256 : 0);
    const Index step = minus ? -1 : 1;
    Index i = all.queries.offsets[all.queries.index[row]] +
              (minus ? all.query_end[row] - 1 : all.query_start[row]);
    Index j = all.targets.offsets[all.targets.index[row]] + all.target_start[row];
    std::ranges::fill(row_counts, 0);

    Index length = 0;
    for (Index at = all.cigar_offsets[row]; at < all.cigar_offsets[row + 1]; ++at) {
      const std::uint8_t symbol = all.cigars[at];
      if (symbol <= '9') {
        length = 10 * length + (symbol - '0');
        continue;
      }
      if (symbol == 'I') {
        i += step * length;
      } else if (symbol == 'D') {
        j += length;
      } else {
        for (const Index end = j + length; j < end; i += step, ++j) {
          ++row_counts[table[256 * all.queries.letters[i] + all.targets.letters[j]]];
        }
      }
      length = 0;
    }
    std::copy_n(row_counts.begin(), bin_count, counts + row * bin_count);
  }
}

}  // namespace kband

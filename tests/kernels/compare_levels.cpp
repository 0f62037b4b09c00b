// Compares every vector level with the scalar one, without Python, so that it can run under QEMU.
#include <cstdio>
#include <random>

#include "engine/engine.hpp"

using namespace kband;

namespace {

struct Sequences {
  std::vector<std::int64_t> offsets{0};
  std::vector<std::uint8_t> letters;
};

struct Family {
  int length, copies;
  unsigned edits = 0;  // percent; with 0, there are near copies, relatives and strangers
};

Sequences make_sequences(std::minstd_rand& random, int alphabet, std::span<const Family> families) {
  Sequences made;
  for (const Family& family : families) {
    std::vector<std::uint8_t> ancestor(family.length);
    for (auto& letter : ancestor) letter = 1 + random() / 8 % alphabet;
    for (int copy = 0; copy < family.copies; ++copy) {
      const unsigned mixed = copy % 8 == 7 ? 100 : random() % (copy % 4 == 1 ? 30 : 3);
      const unsigned percent = family.edits ? family.edits : mixed;
      for (const std::uint8_t letter : ancestor) {
        if (random() % 100 >= percent) {
          made.letters.push_back(letter);
          continue;
        }
        for (int x = random() / 8 % 3; x > 0; --x)
          made.letters.push_back(1 + random() / 8 % alphabet);
      }
      made.offsets.push_back(std::ssize(made.letters));
    }
  }
  return made;
}

struct Scoring {
  int match, mismatch, open, extend;
  bool matrix;
  std::vector<Family> families{{100, 16}, {600, 3}};
  std::size_t modes = 5;  // how many of the first ones are tried
};

struct Mode {
  Ends ends;
  bool priced_ends = false;
};

Scheme make_scheme(const Scoring& scoring, const Mode& mode) {
  Scheme::Square<std::int32_t> scores{};
  Scheme::Square<bool> equal{};
  each_letter_pair([&](Code a, Code b) {
    scores[a][b] = (a == b ? scoring.match : scoring.mismatch) + scoring.matrix * (a * 7 + b) % 3;
    equal[a][b] = a == b;
  });
  Scheme scheme(scores, equal, scoring.open, scoring.extend, mode.ends);
  if (mode.priced_ends) scheme.end_gaps = {scoring.open + 1, 0};
  return scheme;
}

bool same(const Rows& a, const Rows& b) {
  return a.scores == b.scores && a.ks == b.ks && a.figures == b.figures && a.cigars == b.cigars;
}

}  // namespace

int main() {
  const Scoring scorings[] = {{2, -4, 6, 2, false},    {2, -4, 6, 2, false, {{1000, 8, 15}}, 1},
                              {0, -1, 1, 1, false},    {5, -3, 12, 1, true},
                              {90, -70, 200, 9, true}, {40001, -30000, 70000, 999, false}};
  const Mode modes[] = {{},
                        {{}, true},
                        {{false, false, true, true}},
                        {{true, true, true, true}},
                        {{true, true, true, true, true}}};
  Coding coding{};
  for (Code code = 0; code < kCodes; ++code) coding[code] = code;
  std::minstd_rand random;
  int compared = 0, different = 0;
  CellCounts cells{};
  for (const Scoring& scoring : scorings) {
    const Sequences set = make_sequences(random, scoring.matrix ? 26 : 4, scoring.families);
    std::vector<std::int64_t> queries, targets;
    for (Index x = 0, count = std::ssize(set.offsets) - 1; x < count * count; ++x) {
      queries.push_back(x / count), targets.push_back(x % count);
    }
    const std::vector<Score> floors(queries.size(), kNever);
    const Side down{set.offsets, set.letters, queries}, across{set.offsets, set.letters, targets};
    for (const Mode& mode : std::span(modes).first(scoring.modes)) {
      const auto align = [&](const Level& level, Method method, Index memory, bool trace = true,
                             std::optional<Index> band = {}) {
        const Settings settings{method, Method::kAuto, band,   memory,
                                level,  coding,        coding, 0b11110};
        Rows rows = Engine(make_scheme(scoring, mode), settings)
                        .align({down, across, floors, false, trace});
        for (std::size_t kernel = 0; kernel < cells.size(); ++kernel)
          cells[kernel] += rows.cells[kernel];
        return rows;
      };
      const Rows in_band = align(levels()[0], Method::kKBand, 1 << 24, true, 5);
      const Rows expected = align(levels()[0], Method::kHirschberg, 1 << 24);
      for (const Level& level : std::span(levels()).subspan(1)) {
        compared += 5 * static_cast<int>(floors.size());
        if (same(align(level, Method::kAuto, 1 << 24), expected) &&
            align(level, Method::kAuto, 1 << 24, false).scores == expected.scores &&
            same(align(level, Method::kKBand, 1 << 24, true, 5), in_band) &&
            same(align(level, Method::kKBand, 500), expected) &&
            same(align(level, Method::kHirschberg, 500), expected)) {
          continue;
        }
        ++different;
        std::printf("%s differs: match %d, mode %d\n", level.name.data(), scoring.match,
                    static_cast<int>(&mode - modes));
      }
    }
  }
  int idle = 0;
  for (std::size_t place = 0; place < cells.size(); ++place) {
    const auto kernel = static_cast<Kernel>(place);
    if (cells[place] || kernel == Kernel::kFourRussians || kernel == Kernel::kTextbook) continue;
    ++idle;
    std::printf("%s never ran\n", kKernelNames[place]);
  }
  std::printf("%d rows compared up to %s; %d settings differ\n", compared,
              levels().back().name.data(), different);
  return different || idle;
}

#include "methods/chooser.hpp"

#include <random>

#include "intra/scalar.hpp"
#include "methods/pass.hpp"

namespace kband {
namespace {

// A band that covers more of the table than this saves too little.
constexpr double kMostCoverage = 0.9;

// A pair with fewer has too few words to be judged by them.
constexpr Index kFewLetters = 64;

// The share of the table that a band covers.
double coverage(const Pair& pair, Index k) {
  const double corner = std::max<Index>(pair.shorter() - k, 0);
  return 1 - corner * corner / std::max(1.0, static_cast<double>(pair.m) * pair.n);
}

double score_a_letter(const Scheme& scheme, const Code* query, const Code* target, Index length) {
  const std::atomic<bool> never_stops{false};
  Budget budget{0, never_stops};
  const Pair pair{query, target, length, length};
  const Cell end =
      forward_pass(*scalar_sweep(scheme, budget), pair, Band::around(pair, 16), kNever);
  return static_cast<double>(end.score) / length;
}

}  // namespace

Chooser::Chooser(const Scheme& scheme, Method method, Method dissimilar, Letters typical)
    : scheme_(scheme),
      method_(scheme.two_piece() ? Method::kKBand : method),  // no split knows a second piece
      dissimilar_(dissimilar),
      demanding_(scheme.ends.any() || (typical & ~scheme.perfect)) {
  constexpr Index kLength = 400;
  std::vector<Code> letters, sample(2 * kLength);
  for (Code code = 0; code < kCodes; ++code) {
    if (typical >> code & 1) letters.push_back(code);
  }
  std::minstd_rand random;
  for (Code& code : sample) code = letters[random() / 16 % letters.size()];
  const double chance = score_a_letter(scheme, &sample[0], &sample[kLength], kLength);
  const double perfect = score_a_letter(scheme, &sample[0], &sample[0], kLength);
  related_ = chance + (perfect - chance) / 8;
  word_ = letters.size() > 4 ? 4 : 8;
}

bool Chooser::near_identical(const Pair& pair) const {
  return method_ == Method::kAuto && pair.shorter() >= kFewLetters && shares_words(pair, 8, 5);
}

void Chooser::first(Task& task, Index overhead) const {
  const Pair& pair = task.pair;
  if (method_ != Method::kAuto && method_ != Method::kKBand) {
    task.method = method_, task.k = kFar;
    return;
  }
  task.method = Method::kKBand;
  // Paths wander further in longer pairs, and in those whose lengths differ.
  const Index difference = std::abs(pair.n - pair.m);
  task.k = std::max<Index>(
      {8, overhead / 8, std::min({pair.shorter() / 40, 16 + difference, Index{64}})});
  // If the band that proves the floor is narrow anyway, a trial band would save nothing.
  const Index needed = task.floor == kNever ? kFar : least_k(scheme_, pair, task.floor);
  const Index trial = 2 * task.k + difference + overhead;
  if (needed <= 2 * trial && coverage(pair, needed) <= kMostCoverage) {
    task.k = needed;
  } else if (method_ == Method::kAuto) {
    if (3 * pair.shorter() < 2 * std::max(pair.m, pair.n) ||
        (demanding_ && !shares_words(pair, 32, 2))) {
      take_whole_table(task);
    }
  }
}

void Chooser::next(Task& task, Score before, Index overhead) const {
  const Pair& pair = task.pair;
  const Index needed = least_k(scheme_, pair, task.least());
  const bool related = beats_chance(task);
  // A long gap may have kept the best path out of the band, and a better bound narrows the last
  // pass. Another trial is worth a small share of that pass, and more if the last one gained much.
  const bool promising =
      !related ||
      (before != kNever && 8 * needed < 7 * least_k(scheme_, pair, std::max(before, task.floor)));
  const Index k = std::max(4 * task.k, needed / 48);
  if ((2 * k + overhead) * (promising ? 4 : 16) < needed) {
    task.k = k;
  } else {
    last(task);
  }
}

void Chooser::last(Task& task) const {
  task.k = least_k(scheme_, task.pair, task.least());
  if (method_ != Method::kAuto || !task.kept()) return;
  if (!beats_chance(task) || coverage(task.pair, task.k) > kMostCoverage) take_whole_table(task);
}

bool Chooser::beats_chance(const Task& task) const {
  const Pair& pair = task.pair;
  const Score overhang = scheme_.ends.any() ? 0 : scheme_.cheapest_gap(std::abs(pair.n - pair.m));
  return static_cast<double>(task.score + overhang) > related_ * pair.shorter();
}

// Whether so many of some evenly spaced words of the query are found near their place in the
// target.
bool Chooser::shares_words(const Pair& pair, int samples, int needed) const {
  // For long pairs, a trial costs next to nothing.
  if (pair.shorter() < kFewLetters || pair.shorter() > 8192) return true;
  const Index reach = pair.shorter() < 256 ? 8 : 24;
  const Index down = (pair.m - word_) * 256 / samples, across = (pair.n - word_) * 256 / samples;
  for (int left = samples - 1; needed && left + 1 >= needed; --left) {
    const Code *word = pair.query + down * left / 256, *near = pair.target + across * left / 256;
    needed -= word_ == 4 ? occurs<4>(word, near - reach, 2 * reach)
                         : occurs<8>(word, near - reach, 2 * reach);
  }
  return !needed;
}

void Chooser::take_whole_table(Task& task) const { task.method = dissimilar_, task.k = kFar; }

}  // namespace kband

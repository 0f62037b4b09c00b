#include "inter/groups.hpp"

#include <bit>
#include <numeric>

namespace kband {
namespace {

// Numbers within about a tenth of each other have the same class.
std::uint64_t size_class(Index size) {
  return std::bit_cast<std::uint32_t>(static_cast<float>(size + 16)) >> 20 & 0xff;
}

// Large tasks come first, as the first of a group may be sent on alone.
std::uint64_t likeness(const Task& task, Sharing sharing) {
  const Pair& pair = task.pair;
  const Index k = std::min(task.k, pair.shorter());
  const std::uint64_t whole = k == pair.shorter();
  const std::uint64_t rows = sharing == Sharing::kTarget ? pair.m : size_class(pair.m);
  // A floor prunes a long target down to where the query fits, which is alike for one query.
  const bool narrows = whole && task.floor != kNever && 2 * pair.m < pair.n;
  const std::uint64_t query = reinterpret_cast<std::uintptr_t>(pair.query) / 16 % (1 << 19) * 2;
  const std::uint64_t width = narrows ? query : whole ? 0 : size_class(k);
  // The slant, n - m, is sorted up and down by turns, so a group that spans two widths is even too.
  const Index slant = (pair.n - (whole ? 0 : pair.m)) * (width % 2 ? -1 : 1);
  return ~(whole << 60 | rows << 40 | width << 20 | (slant + (1 << 16)));
}

// Both costs are in vector steps.
double cost_in_lanes(const Extent& extent) { return (extent.m + 8.0) * (extent.width() + 24); }

double cost_alone(const Task& task, const Extent& extent, Index strip_lanes) {
  const int strip = static_cast<int>(4 * strip_lanes);
  const Index strips = (static_cast<int>(extent.m) + strip - 1) / strip;
  return strips * 4 * (extent.width() + 2 * strip) * (task.pair.comparable ? 1.3 : 3);
}

// How many of the first, largest tasks to align one by one instead, so that the group is cheapest.
Index loners(std::span<Task* const> tasks, bool more_follow, const Grouping& grouping) {
  Extent extent;
  Index best = std::ssize(tasks);
  double alone = 0, most_saved = 0;
  const double a_lane = more_follow ? 1.0 / grouping.lanes : 0;
  for (Index first = std::ssize(tasks) - 1; first >= 0; --first) {
    const Extent own(*tasks[first]);
    extent.include(own);
    if (!grouping.fits(extent)) break;
    alone += cost_alone(*tasks[first], own, grouping.strip_lanes);
    const double saved = alone - (1 - first * a_lane) * cost_in_lanes(extent);
    if (saved > most_saved) most_saved = saved, best = first;
  }
  return best;
}

// The same for a stream, which lasts at least as long as its first task. `markup` is how many times
// as much a letter costs in the kernel that would take the task instead.
Index stream_loners(std::span<Task* const> tasks, Sharing sharing, Index lanes, double markup) {
  Index best = std::ssize(tasks);
  double letters = 0, most_saved = 0;
  for (Index first = std::ssize(tasks) - 1; first >= 0; --first) {
    const double own = side_of(tasks[first]->pair, opposite(sharing)).size() + 8.0;
    letters += own;
    const double saved = markup * letters - std::max(own * lanes, letters);
    if (saved > most_saved) most_saved = saved, best = first;
  }
  return best;
}

struct Keyed {
  std::uint64_t shared, key;
  Task* task;
};

// A stable radix sort. Most bytes of a field are the same in all, and cost nothing.
void sort_by(std::uint64_t Keyed::* field, std::vector<Keyed>& keyed) {
  std::uint64_t varies = 0;
  for (const Keyed& each : keyed) varies |= each.*field ^ keyed[0].*field;
  std::vector<Keyed> sorted(varies ? keyed.size() : 0);
  for (; varies; keyed.swap(sorted)) {
    const int shift = std::countr_zero(varies);
    std::array<std::size_t, 257> places{};
    for (const Keyed& each : keyed) ++places[(each.*field >> shift & 255) + 1];
    std::partial_sum(places.begin(), places.end(), places.begin());
    for (const Keyed& each : keyed) sorted[places[each.*field >> shift & 255]++] = each;
    varies &= ~(std::uint64_t{255} << shift);
  }
}

// Calls visit(tasks) for those with the same shared side, in the order of their keys.
void by_shared_side(std::vector<Task*>& tasks, Sharing sharing, auto key, auto visit) {
  std::vector<Keyed> keyed;
  keyed.reserve(tasks.size());
  for (Task* task : tasks) {
    const auto shared = reinterpret_cast<std::uintptr_t>(side_of(task->pair, sharing).data());
    keyed.push_back({shared, key(*task), task});
  }
  sort_by(&Keyed::key, keyed), sort_by(&Keyed::shared, keyed);
  std::ranges::transform(keyed, tasks.begin(), &Keyed::task);
  for (std::size_t first = 0, last = 0; first < tasks.size(); first = last) {
    while (last < tasks.size() && keyed[last].shared == keyed[first].shared) ++last;
    visit(std::span(tasks).subspan(first, last - first));
  }
}

std::vector<Task*> groups_sharing(std::vector<Task*> tasks, Sharing sharing,
                                  const Grouping& grouping) {
  std::vector<Task*> left;
  const auto key = [&](const Task& task) { return likeness(task, sharing); };
  by_shared_side(tasks, sharing, key, [&](std::span<Task*> rest) {
    while (!rest.empty()) {
      const auto group = rest.first(std::min(grouping.lanes, std::ssize(rest)));
      const Index count = loners(group, rest.size() > group.size(), grouping);
      left.insert(left.end(), group.begin(), group.begin() + count);
      rest = rest.subspan(count ? count : group.size());
      if (count) continue;
      Extent extent;
      for (const Task* task : group) extent.include(Extent(*task));
      grouping.run(group, sharing, extent);
    }
  });
  return left;
}

std::vector<Task*> streams_sharing(std::vector<Task*> tasks, Sharing sharing, Index lanes,
                                   double markup, const Stream& run) {
  std::vector<Task*> left;
  const auto key = [&](const Task& task) { return ~side_of(task.pair, opposite(sharing)).size(); };
  by_shared_side(tasks, sharing, key, [&](std::span<Task*> group) {
    const Index count = stream_loners(group, sharing, lanes, markup);
    left.insert(left.end(), group.begin(), group.begin() + count);
    if (count < std::ssize(group)) run(group.subspan(count), sharing);
  });
  return left;
}

// The side on which the tasks have fewer different sequences.
Sharing most_shared(const std::vector<Task*>& tasks) {
  const auto distinct = [&](Sharing sharing) {
    std::vector<const Code*> sides;
    for (const Task* task : tasks) sides.push_back(side_of(task->pair, sharing).data());
    std::sort(sides.begin(), sides.end());
    return std::unique(sides.begin(), sides.end()) - sides.begin();
  };
  return distinct(Sharing::kTarget) < distinct(Sharing::kQuery) ? Sharing::kTarget
                                                                : Sharing::kQuery;
}

}  // namespace

std::vector<Task*> run_groups(std::vector<Task*> tasks, const Grouping& grouping) {
  const auto plain = std::partition(tasks.begin(), tasks.end(),
                                    [](const Task* task) { return !task->pair.comparable; });
  std::vector<Task*> left = groups_sharing({plain, tasks.end()}, Sharing::kNone, grouping);
  tasks.erase(plain, tasks.end());
  const Sharing first = most_shared(tasks);
  tasks = groups_sharing(std::move(tasks), first, grouping);
  tasks = groups_sharing(std::move(tasks), opposite(first), grouping);
  left.insert(left.end(), tasks.begin(), tasks.end());
  return left;
}

std::vector<Task*> run_streams(std::vector<Task*> tasks, Index lanes, const Stream& run) {
  // Tasks that share too little of one side are tried by the other, and then left to the strips.
  const Sharing first = most_shared(tasks);
  tasks = streams_sharing(std::move(tasks), first, lanes, 3, run);
  return streams_sharing(std::move(tasks), opposite(first), lanes, 8, run);
}

}  // namespace kband

// The index, as `pipeline/kband/_kernels.pyi` describes it.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "bindings.hpp"
#include "index/repeats.hpp"
#include "index/search.hpp"
#include "index/words.hpp"

namespace nb = nanobind;
using namespace nb::literals;

namespace kband::index {
namespace {

using Integers = Array<std::int64_t>;
using Strings = std::tuple<Integers, Array<std::uint8_t>, Integers>;

Sequences sequences_of(const Strings& strings) {
  const auto& [offsets, letters, chosen] = strings;
  if (chosen.size() >> 31) throw std::length_error("too many sequences for one index");
  return {span_of(offsets), span_of(letters), span_of(chosen)};
}

// A NumPy array that takes the vector over.
template <class Shown, class Held>
nb::object owned(std::vector<Held>&& values) {
  if (values.empty()) values.reserve(1);
  auto* held = new std::vector<Held>(std::move(values));
  const nb::capsule owner(held,
                          [](void* p) noexcept { delete static_cast<std::vector<Held>*>(p); });
  const std::size_t size = held->size() * sizeof(Held) / sizeof(Shown);
  return nb::cast(nb::ndarray<nb::numpy, Shown, nb::ndim<1>>(held->data(), {size}, owner));
}

auto without_gil(auto work) {
  const nb::gil_scoped_release released;
  return work();
}

void make_design(Design* self, int plain, bool compatible, const std::array<ByteMap, 2>& digits,
                 const std::vector<std::array<double, 5>>& limits, bool inside, double coverage,
                 const std::array<std::array<Score, 256>, 2>& best,
                 const std::array<Score, 4>& losses, Score floor, int word, Index kept, bool both) {
  if (word < 0 || word > kLongestWord || (!word && (inside || kept < 1))) {
    throw nb::value_error("no such index");
  }
  Bounds bounds{{}, inside, coverage, best[0], best[1], losses[0], losses[1], losses[2], losses[3]};
  for (const auto& [m, n, shorter, score, constant] : limits) {
    bounds.limits.push_back({m, n, shorter, score, constant});
  }
  new (self) Design{{plain, compatible, digits[0], digits[1]}, bounds, floor, word, kept, both};
}

nb::dict build(const Design& design, const Strings& targets) {
  nb::dict arrays;
  for (auto& [name, bytes] :
       without_gil([&] { return build_index(sequences_of(targets), design); })) {
    arrays[name.c_str()] = owned<std::uint8_t>(std::move(bytes));
  }
  return arrays;
}

nb::tuple find(const Design& design, const std::map<std::string, Array<std::uint8_t>>& given,
               const Strings& strings, const Integers& low, const Integers& high,
               const Integers& floors, Index count, const Integers& after, Index room, bool wide) {
  const Sequences queries = sequences_of(strings);
  const std::size_t size = queries.chosen.size();
  if (low.size() != size || high.size() != size || floors.size() != size || room < 1 ||
      after.size() != (count ? 2 * size : 0)) {
    throw nb::value_error("each query needs its targets, a floor and, with a count, a rank");
  }
  Arrays arrays;
  for (const auto& [name, bytes] : given) arrays[name] = span_of(bytes);
  const std::span ranks(reinterpret_cast<const Rank*>(after.data()), after.size() / 2);
  const Request request{queries, span_of(low), span_of(high), span_of(floors),
                        count,   ranks,        room,          wide};
  Candidates found = without_gil([&] { return search(arrays, design, request); });
  return nb::make_tuple(
      owned<std::int64_t>(std::move(found.counts)), owned<std::int64_t>(std::move(found.targets)),
      owned<std::int64_t>(std::move(found.ceilings)), owned<std::int64_t>(std::move(found.reached)),
      nb::make_tuple(found.words, found.probes, found.hits, found.measured));
}

}  // namespace

void bind(nb::module_& module) {
  module.def("first_copies", [](const Strings& sequences, const ByteMap& coding) {
    return owned<std::int64_t>(
        without_gil([&] { return first_copies(sequences_of(sequences), coding); }));
  });
  nb::class_<Design>(module, "IndexDesign")
      .def("__init__", make_design, nb::kw_only(), "plain"_a, "compatible"_a, "digits"_a,
           "limits"_a, "inside"_a, "coverage"_a, "best"_a, "losses"_a, "floor"_a, "word"_a,
           "kept"_a, "both_strands"_a)
      .def("build", build)
      .def("search", find, "arrays"_a, "queries"_a, "low"_a, "high"_a, "floors"_a, nb::kw_only(),
           "count"_a, "after"_a, "room"_a, "wide"_a);
}

}  // namespace kband::index

// What Python sees of the kernels, as `pipeline/kband/_kernels.pyi` describes it.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "bindings.hpp"
#include "engine/column_counts.hpp"
#include "engine/engine.hpp"
#include "engine/letter_counts.hpp"
#include "engine/one_pair.hpp"
#include "records/records.hpp"
#include "textbook/block_alignment.hpp"
#include "textbook/lz78.hpp"

namespace nb = nanobind;
using namespace nb::literals;
using namespace kband;

namespace {

std::string_view text_of(const Array<std::uint8_t>& bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

// A property that shows a vector as a NumPy array, without a copy.
template <class Shown, class Held, class Owner>
auto column(std::vector<Held> Owner::* member) {
  return [member](const Owner& owner) {
    const std::vector<Held>& held = owner.*member;
    static const Shown nothing{};
    const auto* data = held.empty() ? &nothing : reinterpret_cast<const Shown*>(held.data());
    return nb::ndarray<nb::numpy, const Shown, nb::ndim<1>>(data, {held.size()});
  };
}

Level level_named(std::string_view name) {
  for (const Level& level : levels()) {
    if (level.name == name) return level;
  }
  throw nb::value_error("this CPU has no such instruction set");
}

struct Sequences {
  Array<std::int64_t> offsets;
  Array<std::uint8_t> letters;
  Array<std::int64_t> index;

  Side side() const { return {span_of(offsets), span_of(letters), span_of(index)}; }
};

std::shared_ptr<const Solver> solver_for(const Scheme& scheme, const GapCosts& costs,
                                         const Settings& settings) {
  if (!costs.empty()) return general_gaps_solver(scheme, costs, settings.band);
  if (settings.method == Method::kLz78) return lz78_solver(scheme);
  if (settings.method == Method::kBlock) return block_solver(scheme, settings.typical);
  return nullptr;
}

// Python hashes and orders tuples without calling back.
using NodeTuple = std::tuple<Index, Index, int>;

Node node_of(const NodeTuple& tuple) {
  const auto [i, j, move] = tuple;
  return {i, j, static_cast<Move>(move)};
}

std::vector<NodeTuple> tuples_of(const std::vector<Node>& nodes) {
  std::vector<NodeTuple> tuples;
  for (const auto [i, j, move] : nodes) tuples.emplace_back(i, j, static_cast<int>(move));
  return tuples;
}

void bind_scheme(nb::module_& module) {
  nb::class_<Scheme>(module, "Scheme")
      .def(
          "__init__",
          [](Scheme* self, const Scheme::Square<std::int32_t>& scores,
             const Scheme::Square<bool>& equal, Score open, Score extend, std::array<bool, 4> free,
             bool local, std::optional<std::array<Score, 2>> short_piece,
             std::optional<std::array<Score, 2>> end_gaps) {
            new (self)
                Scheme(scores, equal, open, extend, {free[0], free[1], free[2], free[3], local});
            if (short_piece)
              self->short_open = (*short_piece)[0], self->short_extend = (*short_piece)[1];
            if (end_gaps) self->end_gaps = {(*end_gaps)[0], (*end_gaps)[1]};
          },
          nb::kw_only(), "scores"_a, "equal"_a, "gap_open"_a, "gap_extend"_a, "free_ends"_a,
          "local"_a, "short_piece"_a = nb::none(), "end_gaps"_a = nb::none())
      .def_prop_ro("block_side", &BlockTable::side_for);
}

void bind_rows(nb::module_& module) {
  nb::class_<Rows>(module, "Rows")
      .def_prop_ro("scores", column<std::int64_t>(&Rows::scores))
      .def_prop_ro("ks", column<std::int32_t>(&Rows::ks))
      .def_prop_ro("methods", column<std::uint8_t>(&Rows::methods))
      .def_prop_ro("exact", column<bool>(&Rows::exact))
      .def_prop_ro("figures", column<std::int32_t>(&Rows::figures))
      .def_prop_ro("cigar_offsets", column<std::int64_t>(&Rows::cigar_offsets))
      .def_prop_ro("cigars", column<std::uint8_t>(&Rows::cigars))
      .def_prop_ro("cells", [](const Rows& rows) {
        nb::dict counts;
        for (std::size_t kernel = 0; kernel < rows.cells.size(); ++kernel) {
          if (rows.cells[kernel]) counts[kKernelNames[kernel]] = rows.cells[kernel];
        }
        return counts;
      });
}

void bind_records(nb::module_& module) {
  using Text = const Array<std::uint8_t>&;
  const nb::call_guard<nb::gil_scoped_release> released;
  nb::class_<Texts>(module, "Texts")
      .def_prop_ro("offsets", column<std::int64_t>(&Texts::offsets))
      .def_prop_ro("bytes", column<std::uint8_t>(&Texts::bytes));
  nb::class_<Records>(module, "Records")
      .def_ro("ids", &Records::ids)
      .def_ro("sequences", &Records::sequences)
      .def_prop_ro("lines", column<std::int64_t>(&Records::lines))
      .def_ro("longest_header", &Records::longest_header)
      .def_ro("longest_header_line", &Records::longest_header_line)
      .def_ro("described", &Records::described)
      .def_ro("marked_twice", &Records::marked_twice);
  nb::enum_<FastqFault>(module, "FastqFault")
      .value("NONE", FastqFault::kNone)
      .value("NO_HEADER", FastqFault::kNoHeader)
      .value("HEADER_FOR_PLUS", FastqFault::kHeaderForPlus)
      .value("NO_PLUS", FastqFault::kNoPlus)
      .value("QUALITY_COUNT", FastqFault::kQualityCount);
  nb::class_<FastqEnd>(module, "FastqEnd")
      .def_ro("bytes", &FastqEnd::bytes)
      .def_ro("lines", &FastqEnd::lines)
      .def_ro("fault", &FastqEnd::fault)
      .def_ro("cut_short", &FastqEnd::cut_short)
      .def_ro("line", &FastqEnd::line)
      .def_ro("letters", &FastqEnd::letters);
  nb::class_<Survey>(module, "Survey")
      .def_ro("line_feeds", &Survey::line_feeds)
      .def_ro("plain", &Survey::plain);
  module.def("survey", [](Text text) { return survey(text_of(text)); }, released);
  module.def(
      "split_fasta",
      [](const std::vector<Array<std::uint8_t>>& parts, bool whole, bool feeds) {
        std::vector<std::string_view> texts;
        for (Text part : parts) texts.push_back(text_of(part));
        return split_fasta(texts, whole, feeds);
      },
      "parts"_a, nb::kw_only(), "whole_headers"_a, "line_feeds"_a = false, released);
  module.def(
      "split_fastq", [](Text text, bool whole) { return split_fastq(text_of(text), whole); },
      "text"_a, nb::kw_only(), "whole_headers"_a, released);
  module.def("fastq_end", [](Text text) { return fastq_end(text_of(text)); }, released);
  module.def("count_from", count_from);
  module.def(
      "take_texts",
      [](const Array<std::int64_t>& offsets, Text bytes, const Array<std::int64_t>& positions) {
        return take_texts(span_of(offsets), text_of(bytes), span_of(positions));
      },
      released);
  module.def(
      "hash_texts",
      [](const Array<std::int64_t>& offsets, Text bytes,
         const nb::ndarray<std::uint64_t, nb::ndim<1>, nb::c_contig>& hashes) {
        if (hashes.size() + 1 != offsets.size()) throw nb::value_error("one hash a string");
        hash_texts(span_of(offsets), text_of(bytes), {hashes.data(), hashes.size()});
      },
      released);
}

// A batch of one pair. Plain Python values cost a fraction of the NumPy arrays of a real batch.
nb::tuple align_one(const Engine& engine, const nb::bytes& query, const nb::bytes& target,
                    Score floor, bool minus, bool trace) {
  const std::int64_t first[] = {0};
  const std::int64_t query_offsets[] = {0, static_cast<std::int64_t>(query.size())};
  const std::int64_t target_offsets[] = {0, static_cast<std::int64_t>(target.size())};
  const auto letters = [](const nb::bytes& text) {
    return std::span(static_cast<const std::uint8_t*>(text.data()), text.size());
  };
  const Side queries{query_offsets, letters(query), first};
  const Side targets{target_offsets, letters(target), first};
  const Rows rows = [&] {
    const nb::gil_scoped_release released;
    return engine.align({queries, targets, {&floor, 1}, minus, trace});
  }();
  const nb::str cigar(rows.cigars.empty() ? "" : rows.cigars.data(), rows.cigars.size());
  return nb::make_tuple(rows.scores[0], rows.ks[0], rows.methods[0], rows.exact[0] != 0, cigar,
                        rows.figures);
}

void bind_engine(nb::module_& module) {
  nb::enum_<Method>(module, "Method")
      .value("AUTO", Method::kAuto)
      .value("KBAND", Method::kKBand)
      .value("HIRSCHBERG", Method::kHirschberg)
      .value("FOUR_RUSSIANS", Method::kFourRussians)
      .value("DIAGONAL_TRANSITION", Method::kDiagonalTransition)
      .value("GENERAL_GAPS", Method::kGeneralGaps)
      .value("LZ78", Method::kLz78)
      .value("BLOCK", Method::kBlock);
  nb::class_<Sequences>(module, "Side")
      .def(nb::init<Array<std::int64_t>, Array<std::uint8_t>, Array<std::int64_t>>(), "offsets"_a,
           "letters"_a, "index"_a);
  nb::class_<Engine>(module, "Engine")
      .def(
          "__init__",
          [](Engine* self, const Scheme& scheme, Method method, Method dissimilar,
             std::optional<Index> band, Index memory, std::string_view level, const Coding& coding,
             const Coding& complement, Letters typical, const GapCosts& costs) {
            Settings settings{method, dissimilar, band,   memory, level_named(level),
                              coding, complement, typical};
            settings.solver = solver_for(scheme, costs, settings);
            new (self) Engine(scheme, settings);
          },
          "scheme"_a, nb::kw_only(), "method"_a, "dissimilar"_a, "band"_a.none(), "memory"_a,
          "level"_a, "coding"_a, "complement"_a, "typical"_a, "gap_costs"_a = GapCosts())
      .def(
          "align",
          [](const Engine& engine, const Sequences& queries, const Sequences& targets,
             const Array<Score>& floors, bool minus, bool trace) {
            if (queries.index.size() != floors.size() || targets.index.size() != floors.size()) {
              throw nb::value_error("each pair needs a query, a target and a floor");
            }
            const nb::gil_scoped_release released;
            return engine.align({queries.side(), targets.side(), span_of(floors), minus, trace});
          },
          "queries"_a, "targets"_a, "floors"_a, nb::kw_only(), "minus"_a, "trace"_a)
      .def("align_one", align_one)
      .def("stop", &Engine::stop);
}

void bind_column_counts(nb::module_& module) {
  using Positions = const Array<std::int32_t>&;
  module.def(
      "count_columns",
      [](const Sequences& queries, const Sequences& targets, Positions query_start,
         Positions query_end, Positions target_start, const Array<bool>& minus,
         const Array<std::int64_t>& cigar_offsets, const Array<std::uint8_t>& cigars,
         const Array<std::uint8_t>& bins,
         const nb::ndarray<std::int32_t, nb::ndim<2>, nb::c_contig>& counts) {
        if (counts.shape(0) != minus.size()) throw nb::value_error("one row of counts a pair");
        count_columns(
            {queries.side(), targets.side(), span_of(query_start), span_of(query_end),
             span_of(target_start), span_of(minus), span_of(cigar_offsets), span_of(cigars)},
            span_of(bins), counts.shape(1), counts.data());
      },
      nb::call_guard<nb::gil_scoped_release>());
}

void bind_one_pair(nb::module_& module) {
  nb::class_<OnePair>(module, "OnePair")
      .def(nb::init<const Scheme&, const GapCosts&, std::vector<Code>, std::vector<Code>>(),
           "scheme"_a, "gap_costs"_a, "query"_a, "target"_a)
      .def("bound", &OnePair::bound)
      .def("narrowest", &OnePair::narrowest)
      .def("fill", &OnePair::fill, nb::call_guard<nb::gil_scoped_release>())
      .def("stop", &OnePair::stop)
      .def("cell", [](const OnePair& pair, Index i, Index j) { return pair.graph().cell(i, j); })
      .def("ends", [](const OnePair& pair) { return tuples_of(pair.graph().ends()); })
      .def("before",
           [](const OnePair& pair, const NodeTuple& node) {
             return tuples_of(pair.graph().before(node_of(node)));
           })
      .def("row", [](const OnePair& pair, const std::vector<NodeTuple>& tuples) {
        std::vector<Node> nodes(tuples.size());
        std::ranges::transform(tuples, nodes.begin(), node_of);
        return pair.row(nodes);
      });
}

}  // namespace

NB_MODULE(_kernels, module) {
  nb::set_leak_warnings(false);
  nb::exception<Interrupted>(module, "Stopped");
  nb::exception<TooLarge>(module, "TooLarge");
  module.attr("NEVER") = kNever;
  module.def("levels", [] {
    std::vector<std::string_view> names;
    for (const Level& level : levels()) names.push_back(level.name);
    return names;
  });
  module.def("count_letters", [](const Array<std::uint8_t>& text) {
    const nb::gil_scoped_release released;
    return count_letters(span_of(text));
  });
  bind_scheme(module);
  bind_rows(module);
  bind_records(module);
  bind_engine(module);
  bind_column_counts(module);
  bind_one_pair(module);
  kband::index::bind(module);
}

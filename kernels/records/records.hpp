// Splits FASTA and FASTQ text into ids and sequences. Checking the letters, and the wording of
// every message, is left to `pipeline/kband/sequences/readers/`.
#pragma once

#include "records/texts.hpp"

namespace kband {

enum class FastqFault { kNone, kNoHeader, kHeaderForPlus, kNoPlus, kQualityCount };

struct Records {
  Texts ids, sequences;
  std::vector<std::int64_t> lines;  // of the headers; the text's first line is 0
  std::int64_t longest_header = 0;  // in bytes
  std::int64_t longest_header_line = 0;
  bool described = false;     // some header has more words than its id
  bool marked_twice = false;  // some FASTA header holds a second '>'
};

// How far a text is whole and sound FASTQ records.
struct FastqEnd {
  std::int64_t bytes = 0, lines = 0;
  FastqFault fault = FastqFault::kNone;  // of the next record
  bool cut_short = false;                // more text might mend the fault
  std::int64_t line = 0;                 // of the fault
  std::int64_t letters = 0;              // of the faulty record, so far
};

struct Survey {
  std::int64_t line_feeds = 0;
  bool plain = true;  // all ASCII, and no NUL
};

// One pass, as every byte of an input comes this way on the one thread that cuts it into pieces.
Survey survey(std::string_view text);

// An id is the first word of a header, or with `whole_headers` all of it. With `line_feeds` a
// sequence keeps the end of each of its lines, so that a fault in it can be given a line.
// The text comes in parts of whole lines.
Records split_fasta(std::span<const std::string_view> parts, bool whole_headers, bool line_feeds);

// The records up to `fastq_end`.
Records split_fastq(std::string_view text, bool whole_headers);
FastqEnd fastq_end(std::string_view text);

}  // namespace kband

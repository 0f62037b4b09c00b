#include "records/records.hpp"

#include <algorithm>

namespace kband {
namespace {

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

class Lines {
 public:
  explicit Lines(std::string_view text) : text_(text) {}

  bool done() const { return position_ == text_.size(); }
  std::int64_t position() const { return position_; }
  std::int64_t taken() const { return taken_; }

  // Without its line feed.
  std::string_view next() {
    const std::size_t end = std::min(text_.find('\n', position_), text_.size());
    const std::string_view line = text_.substr(position_, end - position_);
    position_ = std::min(end + 1, text_.size());
    ++taken_;
    return line;
  }

 private:
  std::string_view text_;
  std::size_t position_ = 0;
  std::int64_t taken_ = 0;
};

void append(Texts& texts, std::string_view text) {
  texts.bytes.insert(texts.bytes.end(), text.begin(), text.end());
}

void close(Texts& texts) { texts.offsets.push_back(texts.bytes.size()); }

// Growing a vector copies it into pages that are new, and those cost as much as the splitting.
Records with_room(std::size_t bytes) {
  constexpr std::size_t kShortRecord = 20;
  Records records;
  records.ids.bytes.reserve(std::min<std::size_t>(bytes / 2, 1 << 20));
  records.sequences.bytes.reserve(bytes);
  for (auto* numbers : {&records.ids.offsets, &records.sequences.offsets, &records.lines})
    numbers->reserve(std::min<std::size_t>(bytes / kShortRecord, 1 << 17));
  return records;
}

// `name` is the header without its mark.
void add_header(Records& records, std::int64_t line, std::string_view header, std::string_view name,
                bool whole) {
  if (std::ssize(header) > records.longest_header) {
    records.longest_header = header.size();
    records.longest_header_line = line;
  }
  const auto end = whole ? name.end() : std::find_if(name.begin(), name.end(), is_space);
  records.described |= end != name.end();
  append(records.ids, name.substr(0, end - name.begin()));
  close(records.ids);
  records.lines.push_back(line);
}

// Calls `on_letters` for each line of a sequence, and `on_record` once the record has proved sound.
template <class OnLetters, class OnRecord>
FastqEnd walk_fastq(std::string_view text, OnLetters on_letters, OnRecord on_record) {
  FastqEnd end;
  const auto failed = [&](FastqFault fault, bool cut_short) {
    end.fault = fault;
    end.cut_short = cut_short;
    return end;
  };
  for (Lines lines(text); !lines.done(); end.bytes = lines.position(), end.lines = lines.taken()) {
    end.line = lines.taken();
    end.letters = 0;
    const std::string_view header = lines.next();
    if (header.starts_with('#') || trimmed(header).empty()) continue;
    if (!header.starts_with('@')) return failed(FastqFault::kNoHeader, false);
    while (true) {
      if (lines.done()) return failed(FastqFault::kNoPlus, true);
      const std::string_view line = lines.next();
      if (line.starts_with('+')) break;
      if (line.starts_with('@')) {
        end.line = lines.taken() - 1;
        return failed(FastqFault::kHeaderForPlus, false);
      }
      on_letters(trimmed(line));
      end.letters += trimmed(line).size();
    }
    // Qualities may start with '@' or '+', so only their count says where they end.
    std::int64_t qualities = 0;
    while (qualities < end.letters && !lines.done()) qualities += trimmed(lines.next()).size();
    if (qualities != end.letters) return failed(FastqFault::kQualityCount, qualities < end.letters);
    on_record(end.line, header);
  }
  return end;
}

}  // namespace

Survey survey(std::string_view text) {
  constexpr std::size_t kPiece = 224;  // whole vectors, and its counts fit in a byte
  Survey found;
  for (std::size_t start = 0; start < text.size(); start += kPiece) {
    std::uint8_t feeds = 0, odd = 0;
    for (const std::int8_t byte : text.substr(start, kPiece)) {
      feeds += byte == '\n';
      odd += byte <= 0;
    }
    found.line_feeds += feeds;
    found.plain &= !odd;
  }
  return found;
}

Records split_fasta(std::span<const std::string_view> parts, bool whole_headers, bool line_feeds) {
  std::size_t bytes = 0;
  for (const std::string_view part : parts) bytes += part.size();
  Records records = with_room(bytes);
  std::int64_t number = 0;
  for (const std::string_view part : parts) {
    for (Lines lines(part); !lines.done(); ++number) {
      const std::string_view line = trimmed(lines.next());
      if (line.starts_with('>')) {
        if (!records.lines.empty()) close(records.sequences);
        std::string_view name = line;
        while (!name.empty() && (name.front() == '>' || is_space(name.front())))
          name.remove_prefix(1);
        records.marked_twice |= std::ranges::count(name, '>') > 0;
        add_header(records, number, line, name, whole_headers);
      } else if (!records.lines.empty()) {
        if (!line.starts_with(';') && !line.starts_with('#')) append(records.sequences, line);
        if (line_feeds) append(records.sequences, "\n");
      }
    }
  }
  if (!records.lines.empty()) close(records.sequences);
  return records;
}

Records split_fastq(std::string_view text, bool whole_headers) {
  Records records = with_room(text.size() / 2);
  walk_fastq(
      text, [&](std::string_view letters) { append(records.sequences, letters); },
      [&](std::int64_t line, std::string_view header) {
        close(records.sequences);
        add_header(records, line, header, trimmed(header.substr(1)), whole_headers);
      });
  return records;
}

FastqEnd fastq_end(std::string_view text) {
  return walk_fastq(text, [](std::string_view) {}, [](std::int64_t, std::string_view) {});
}

}  // namespace kband

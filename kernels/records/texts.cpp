#include "records/texts.hpp"

#include <charconv>
#include <cstring>
#include <functional>
#include <stdexcept>

namespace kband {

Texts count_from(std::int64_t first, std::int64_t count) {
  constexpr int kLongest = 20;
  char digits[kLongest] = {};
  const auto write = [&](std::int64_t number) {
    return std::to_chars(digits, digits + kLongest, number).ptr - digits;
  };
  Texts texts;
  texts.offsets.resize(count + 1), texts.bytes.resize(count * write(first + count) + kLongest);
  for (std::int64_t i = 0, length = 0, size = 0; i < count; ++i) {
    if (i == 0 || digits[length - 1] > '9') length = write(first + i);
    std::memcpy(&texts.bytes[size], digits, kLongest);
    texts.offsets[i + 1] = size += length;
    ++digits[length - 1];
  }
  texts.bytes.resize(texts.offsets.back());
  return texts;
}

Texts take_texts(std::span<const std::int64_t> offsets, std::string_view bytes,
                 std::span<const std::int64_t> positions) {
  constexpr std::int64_t kShort = 16;  // a copy of a fixed size needs no call
  Texts texts;
  texts.offsets.resize(positions.size() + 1);
  std::int64_t size = 0, *end = texts.offsets.data();
  for (const std::int64_t i : positions) {
    if (i < 0 || i + 1 >= std::ssize(offsets)) throw std::out_of_range("no such string");
    *++end = size += offsets[i + 1] - offsets[i];
  }
  texts.bytes.resize(size + kShort);
  char* out = texts.bytes.data();
  for (const std::int64_t i : positions) {
    const std::int64_t start = offsets[i], length = offsets[i + 1] - start;
    if (length <= kShort && start + kShort <= std::ssize(bytes)) {
      std::memcpy(out, bytes.data() + start, kShort);
    } else {
      bytes.copy(out, length, start);
    }
    out += length;
  }
  texts.bytes.resize(size);
  return texts;
}

void hash_texts(std::span<const std::int64_t> offsets, std::string_view bytes,
                std::span<std::uint64_t> hashes) {
  for (std::size_t i = 0; i < hashes.size(); ++i)
    hashes[i] =
        std::hash<std::string_view>{}(bytes.substr(offsets[i], offsets[i + 1] - offsets[i]));
}

}  // namespace kband

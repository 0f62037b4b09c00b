// Sequences as the index reads them, and the flat arrays that it is kept in.
#pragma once

#include <bit>
#include <map>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/scheme.hpp"

namespace kband::index {

// The plain letters (4 bases or 20 amino acids) are digits from 0. All others are kAmbiguous.
using Digit = std::uint8_t;
using Digits = std::vector<Digit>;
using ByteMap = std::array<std::uint8_t, 256>;
constexpr Digit kAmbiguous = 31;

// The number of a distinct target.
using Target = std::uint32_t;

struct Alphabet {
  int size;                    // how many plain letters there are
  bool compatible;             // whether an ambiguous letter may match a plain one
  ByteMap digits, complement;  // of each byte

  int bits() const { return std::bit_width(size - 1u); }
};

// Some of the strings of an Arrow array.
struct Sequences {
  std::span<const std::int64_t> offsets;
  std::span<const std::uint8_t> letters;
  std::span<const std::int64_t> chosen;

  Index size() const { return std::ssize(chosen); }

  std::span<const std::uint8_t> operator[](Index place) const {
    const std::int64_t row = chosen[place];
    if (row < 0 || row + 1 >= std::ssize(offsets)) throw std::out_of_range("no such sequence");
    const Index start = offsets[row], stop = offsets[row + 1];
    if (start < 0 || stop < start || stop > std::ssize(letters)) {
      throw std::out_of_range("a sequence lies outside its array");
    }
    return letters.subspan(start, stop - start);
  }

  void translate(Index place, const ByteMap& map, Digits& out) const {
    const auto bytes = (*this)[place];
    out.resize(bytes.size());
    Digit* next = out.data();
    for (const std::uint8_t byte : bytes) *next++ = map[byte];
  }

  // The places of the sequences, ordered by key(place) and then by place.
  std::vector<Target> ordered_by(auto key) const {
    std::vector<std::uint64_t> packed(size());
    for (Index place = 0; place < size(); ++place) {
      packed[place] = static_cast<std::uint64_t>(key(place)) << 32 | place;
    }
    std::sort(packed.begin(), packed.end());
    return {packed.begin(), packed.end()};
  }
};

// An index is a few named arrays of plain numbers, so that files can be mapped in their place.
struct BuiltArrays : std::map<std::string, std::vector<std::uint8_t>> {
  template <class T>
  std::span<T> make(const std::string& name, Index size) {
    std::vector<std::uint8_t>& bytes = (*this)[name];
    bytes.assign(size * sizeof(T), 0);
    return {reinterpret_cast<T*>(bytes.data()), static_cast<std::size_t>(size)};
  }

  template <class T>
  void copy(const std::string& name, const std::vector<T>& values) {
    std::copy(values.begin(), values.end(), make<T>(name, std::ssize(values)).begin());
  }
};

struct Arrays : std::map<std::string, std::span<const std::uint8_t>> {
  template <class T>
  std::span<const T> view(const std::string& name) const {
    const std::span<const std::uint8_t> bytes = at(name);
    return {reinterpret_cast<const T*>(bytes.data()), bytes.size() / sizeof(T)};
  }
};

// Spreads the bits of a number over all 64.
inline std::uint64_t mixed(std::uint64_t value) {
  value = (value ^ value >> 32) * 0x9e3779b97f4a7c15;
  return (value ^ value >> 29) * 0xd1342543de82ef95;
}

}  // namespace kband::index

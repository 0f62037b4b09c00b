#include "engine/encoded.hpp"

#include <bit>
#include <stdexcept>

#include "core/letters.hpp"

namespace kband {
namespace {

// Most letters' codes are their low five bits. Unlike a look-up, that runs on vectors.
class LowBits {
 public:
  explicit LowBits(const Coding& coding)
      : star_(coding['*'] - ('*' & 31)), u_(coding['U'] - ('U' & 31)) {
    for (std::int8_t letter = 'A'; letter <= 'Z'; ++letter) {
      holds &= (*this)(Sixteen{} + letter)[0] == coding[letter];
    }
  }

  Sixteen operator()(Sixteen letters) const {
    const Sixteen low = letters & 31;
    return low + ((letters == '*') & star_) + ((low == ('U' & 31)) & u_);
  }

  bool holds = true;

 private:
  std::int8_t star_, u_;  // what these two letters add to their low bits
};

// The letters of a sequence, or all four bases if it has no others: that is seen on vectors, and a
// set that is too large only ever picks a more general kernel.
Letters letters_of(const Code* codes, Index length) {
  if (length >= 16) {
    Sixteen all = ~Sixteen{};
    for (Index done = 0; done < length; done += 16)
      all &= are_bases(sixteen_letters(codes + std::min(done, length - 16)));
    if (bits_of(all) == 0xffff) return kBases;
  }
  Letters letters = 0;
  for (Index x = 0; x < length; ++x) letters |= 1u << codes[x];
  return letters;
}

}  // namespace

Encoded::Encoded(const Side& side, const Coding& coding, bool reverse, bool count_letters) {
  // A direct-mapped cache of the sequences seen. After a collision, one is just encoded twice.
  struct Slot {
    std::int64_t index = -1;
    std::int32_t place = 0;
  };
  std::vector<Slot> slots(std::bit_ceil(side.index.size()));
  Index total = 0;
  places_.reserve(side.index.size()), sequences_.reserve(side.index.size());
  for (const std::int64_t index : side.index) {
    if (index < 0 || index + 1 >= std::ssize(side.offsets)) throw std::out_of_range("no sequence");
    Slot& slot = slots[index & (slots.size() - 1)];
    if (slot.index != index) {
      const Index start = side.offsets[index], stop = side.offsets[index + 1];
      if (start < 0 || stop < start || stop > std::ssize(side.letters)) {
        throw std::out_of_range("a sequence lies outside its array");
      }
      slot = {index, static_cast<std::int32_t>(sequences_.size())};
      sequences_.push_back({side.letters.data() + start, stop - start, 0});
      total += stop - start;
    }
    places_.push_back(slot.place);
  }

  const LowBits low_bits(coding);
  codes_.reset(new Code[total + 2 * kMargin]);
  Code* next = std::fill_n(codes_.get(), kMargin, 0);
  for (Sequence& sequence : sequences_) {
    Code* const codes = next;
    const std::uint8_t *from = sequence.codes, *to = from + sequence.length;
    next += sequence.length;
    if (low_bits.holds && sequence.length >= 16) {
      for (Index done = 0, last = sequence.length - 16; done < last + 16; done += 16) {
        const Index x = std::min(done, last);  // the last piece overlaps the one before
        store_sixteen(codes + x, low_bits(sixteen_letters(from + x)));
      }
    } else {
      std::transform(from, to, codes, [&](int byte) { return coding[byte]; });
    }
    if (reverse) std::reverse(codes, next);
    if (count_letters) sequence.letters = letters_of(codes, sequence.length);
    sequence.codes = codes;
  }
  std::fill_n(next, kMargin, 0);
}

}  // namespace kband

#pragma once
#include <string.h>

#include "readings.h"

// Positions that await acknowledgement, in RAM. A fix gets its seq when it is first sent, so
// thinning the unsent ones leaves no gap.
class Track {
 public:
  static constexpr uint8_t CAPACITY = 96;

  void append(const Fix& fix) {
    if (count_ == CAPACITY) halve();
    fixes_[count_++] = fix;
  }

  const Fix& send(uint8_t index) {
    if (index >= sent_) sent_ = index + 1;
    return fixes_[index];
  }

  void release(uint8_t count) {
    count_ -= count;
    sent_ -= count;
    first_ += count;
    memmove(fixes_, fixes_ + count, count_ * sizeof(Fix));
  }

  uint32_t first() const { return first_; }
  uint8_t pending() const { return count_; }
  uint32_t thinned() const { return thinned_; }

 private:
  void halve() {
    uint8_t kept = sent_;
    for (uint8_t i = sent_ + 1; i < count_; i += 2) fixes_[kept++] = fixes_[i];
    thinned_ += count_ - kept;
    count_ = kept;
  }

  Fix fixes_[CAPACITY];
  uint8_t count_ = 0, sent_ = 0;
  uint32_t first_ = 1, thinned_ = 0;
};

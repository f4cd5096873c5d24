#pragma once
#include <stdint.h>

// From an interrupt to the main loop. Each index is one byte with one writer, so it needs no lock.
template <typename Item, uint16_t SIZE>
class Queue {
  static_assert(SIZE <= 256, "an index must fit a byte");

 public:
  uint8_t count() const { return (SIZE + tail_ - head_) % SIZE; }
  const Item& front() const { return items_[head_]; }

  bool push(const Item& item) {
    if (count() == SIZE - 1) return false;
    items_[tail_] = item;
    barrier();
    tail_ = (tail_ + 1) % SIZE;
    return true;
  }

  bool pop(Item& item) {
    if (!count()) return false;
    barrier();
    item = front();
    barrier();
    head_ = (head_ + 1) % SIZE;
    return true;
  }

 private:
  static void barrier() { asm volatile("" ::: "memory"); }

  Item items_[SIZE];
  volatile uint8_t head_ = 0, tail_ = 0;
};

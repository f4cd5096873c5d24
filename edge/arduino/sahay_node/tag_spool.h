#pragma once
#include "readings.h"
#include "storage.h"

// Tag reads in an EEPROM ring. A read's seq decides its slot, and there are no head or tail
// pointers to wear out or tear: open() finds both from the slots.
//
// A slot is a sealed record, then a mark. The record is delivered when the mark equals its lap
// round the ring, so a new record is pending from the moment that its seal is whole.
class TagSpool {
  struct __attribute__((packed)) Record {
    uint32_t seq;
    TagRead read;
  };
  static constexpr uint8_t SLOT_SIZE = sizeof(Record) + storage::SEAL_SIZE + 1;

 public:
  static constexpr uint16_t CAPACITY = (storage::SIZE - storage::RING_AT) / SLOT_SIZE;

  void open();
  bool append(const TagRead& read);
  // False if the record is damaged.
  bool get(uint32_t seq, TagRead& read) const;
  void release(uint16_t count);

  uint32_t first() const { return first_; }
  uint16_t pending() const { return next_ - first_; }
  bool full() const { return pending() == CAPACITY; }

 private:
  static uint16_t address(uint32_t seq) {
    return storage::RING_AT + (seq - 1) % CAPACITY * SLOT_SIZE;
  }
  static uint16_t mark_address(uint32_t seq) { return address(seq) + SLOT_SIZE - 1; }
  static uint8_t lap(uint32_t seq) { return (seq - 1) / CAPACITY; }
  static bool is_delivered(uint32_t seq) { return storage::read(mark_address(seq)) == lap(seq); }
  static uint32_t seq_in_slot_of(uint32_t seq);
  static bool is_damaged(uint32_t seq);

  uint32_t first_ = 1, next_ = 1;
};

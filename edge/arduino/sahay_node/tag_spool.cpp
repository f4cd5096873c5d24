#include "tag_spool.h"

void TagSpool::open() {
  uint32_t newest = 0;
  for (uint16_t slot = 1; slot <= CAPACITY; slot++) {
    const uint32_t seq = seq_in_slot_of(slot);
    if (seq > newest) newest = seq;
  }
  if (!newest && storage::read(storage::FORMAT_AT) != storage::FORMAT) storage::format();
  // A damaged record may have been sent while it was sound, so its seq is never used again.
  if (is_damaged(newest + 1)) newest++;
  next_ = newest + 1;
  first_ = next_ > CAPACITY ? next_ - CAPACITY : 1;
  while (first_ < next_ && is_delivered(first_)) first_++;
}

bool TagSpool::append(const TagRead& read) {
  if (full()) return false;
  if (is_delivered(next_)) storage::write(mark_address(next_), lap(next_) - 1);
  const Record record = {next_, read};
  storage::write_sealed(address(next_++), &record, sizeof record);
  return true;
}

bool TagSpool::get(uint32_t seq, TagRead& read) const {
  Record record;
  if (!storage::read_sealed(address(seq), &record, sizeof record)) return false;
  read = record.read;
  return record.seq == seq;
}

void TagSpool::release(uint16_t count) {
  for (; count && pending(); count--, first_++) storage::write(mark_address(first_), lap(first_));
}

// Zero if the slot holds no sound record.
uint32_t TagSpool::seq_in_slot_of(uint32_t seq) {
  Record record;
  const bool sound = storage::read_sealed(address(seq), &record, sizeof record);
  return sound && address(record.seq) == address(seq) ? record.seq : 0;
}

bool TagSpool::is_damaged(uint32_t seq) {
  if (seq_in_slot_of(seq)) return false;
  for (uint16_t at = address(seq); at < mark_address(seq); at++) {
    if (storage::read(at) != storage::BLANK) return true;
  }
  return false;
}

#pragma once
#include <Print.h>

#include "readings.h"

struct Status {
  uint16_t pending;
  uint32_t thinned;
  bool full;
  bool missed_reads;
};

// Writes one message of the gateway's protocol as JSON.
class Batch {
 public:
  // With the longest topic and status, this many fit a Packet.
  static constexpr uint8_t MOST_READINGS = 7;

  Batch(Print& out, const char* stream);
  void add(uint32_t seq, const TagRead& read);
  void add(uint32_t seq, const Fix& fix);
  // The gateway keeps this aside as a rejected reading, and acknowledges it.
  void add_damaged(uint32_t seq);
  void finish(const Status& status);

 private:
  void begin_reading(uint32_t seq, const __FlashStringHelper* type, UnixTime time);
  void print_time(UnixTime time);
  void print_padded(char before, uint32_t value, uint32_t limit);
  void print_decimal(int32_t value, uint32_t scale);

  Print& out_;
  bool empty_ = true;
};

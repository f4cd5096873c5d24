#pragma once
#include "hex.h"
#include "readings.h"

// A frame is STX, ten hex digits, two hex digits of their XOR, and ETX.
class Rdm6300Parser {
 public:
  // True when this byte completes a valid frame.
  bool feed(char byte, Tag& tag) {
    if (byte == STX) {
      length_ = 0;
    } else if (length_ < sizeof digits_) {
      digits_[length_++] = byte;
    } else {
      const bool complete = length_ == sizeof digits_ && byte == ETX;
      length_ = BETWEEN_FRAMES;
      return complete && parse(tag);
    }
    return false;
  }

 private:
  static constexpr uint8_t STX = 2, ETX = 3, BETWEEN_FRAMES = 0xFF;

  bool parse(Tag& tag) const {
    uint8_t sum = 0;
    for (uint8_t i = 0; i < sizeof tag.bytes; i++) {
      const int value = hex_byte(digits_ + 2 * i);
      if (value < 0) return false;
      sum ^= tag.bytes[i] = value;
    }
    return sum == hex_byte(digits_ + 10);
  }

  char digits_[12] = {};
  uint8_t length_ = BETWEEN_FRAMES;
};

#pragma once
#include <stdint.h>

using UnixTime = uint32_t;
constexpr UnixTime NO_TIME = 0;

enum class Direction : uint8_t { None, In, Out };

struct Tag {
  uint8_t bytes[5];
};

struct __attribute__((packed)) TagRead {
  Tag tag;
  UnixTime time;
  Direction direction;
};

constexpr uint16_t NO_SPEED = 0xFFFF;

struct Fix {
  UnixTime time;
  int32_t lat, lon;  // Millionths of a degree: a float here has too few digits.
  uint16_t speed;    // Tenths of a km/h.
};

#pragma once
#include <stdint.h>

// The value of two hex digits in either letter case, or -1.
inline int hex_byte(const char* digits) {
  int value = 0;
  for (uint8_t i = 0; i < 2; i++) {
    const char c = digits[i], lower = c | 0x20;
    if (c >= '0' && c <= '9') value = value * 16 + c - '0';
    else if (lower >= 'a' && lower <= 'f') value = value * 16 + lower - 'a' + 10;
    else return -1;
  }
  return value;
}

// Writes two upper-case digits a byte, then a terminator.
inline void write_hex(char* text, const void* data, uint8_t size) {
  const uint8_t* bytes = static_cast<const uint8_t*>(data);
  for (uint8_t i = 0; i < size; i++) {
    *text++ = "0123456789ABCDEF"[bytes[i] >> 4];
    *text++ = "0123456789ABCDEF"[bytes[i] & 15];
  }
  *text = 0;
}

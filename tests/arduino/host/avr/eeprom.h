// An EEPROM whose power can fail, leaving any value in the byte being written.
#pragma once
#include <cstdint>
#include <cstdlib>

struct PowerCut {};

inline uint8_t cells[4096];
inline int writes_until_cut = -1;

inline void eeprom_busy_wait() {}
inline uint8_t eeprom_read_byte(uint8_t* cell) { return cells[uintptr_t(cell)]; }

inline void eeprom_update_byte(uint8_t* cell, uint8_t value) {
  if (eeprom_read_byte(cell) == value) return;
  const bool cut = writes_until_cut >= 0 && writes_until_cut-- == 0;
  cells[uintptr_t(cell)] = cut ? rand() : value;
  if (cut) throw PowerCut();
}

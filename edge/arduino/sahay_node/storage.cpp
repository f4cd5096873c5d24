#include "storage.h"

#include <avr/eeprom.h>

namespace storage {

static uint16_t crc16(const uint8_t* bytes, uint8_t size) {
  uint16_t crc = 0xFF00 | FORMAT;
  while (size--) {
    crc ^= *bytes++;
    for (uint8_t bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xA001 : crc >> 1;
  }
  return crc;
}

static uint8_t* cell(uintptr_t address) { return reinterpret_cast<uint8_t*>(address); }

uint8_t read(uint16_t address) { return eeprom_read_byte(cell(address)); }

void write(uint16_t address, uint8_t value) {
  eeprom_update_byte(cell(address), value);
  eeprom_busy_wait();
}

bool read_sealed(uint16_t address, void* value, uint8_t size) {
  uint8_t* bytes = static_cast<uint8_t*>(value);
  for (uint8_t i = 0; i < size; i++) bytes[i] = read(address++);
  return crc16(bytes, size) == (read(address) | uint16_t(read(address + 1)) << 8);
}

void write_sealed(uint16_t address, const void* value, uint8_t size) {
  const uint8_t* bytes = static_cast<const uint8_t*>(value);
  const uint16_t crc = crc16(bytes, size);
  for (uint8_t i = 0; i < size; i++) write(address++, bytes[i]);
  write(address, crc & 0xFF);
  write(address + 1, crc >> 8);
}

void format() {
  for (uint16_t address = 0; address < SIZE; address++) write(address, BLANK);
  write(FORMAT_AT, FORMAT);
}

}  // namespace storage

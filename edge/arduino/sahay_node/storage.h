// The EEPROM: a format byte, two copies of the identity, then the ring of tag reads.
#pragma once
#include <stdint.h>

namespace storage {

constexpr uint8_t FORMAT = 1;
constexpr uint16_t FORMAT_AT = 0, IDENTITY_AT = 1, RING_AT = 32, SIZE = 4096;
constexpr uint8_t BLANK = 0xFF, SEAL_SIZE = 2;

uint8_t read(uint16_t address);
void write(uint16_t address, uint8_t value);

// A sealed value is followed by its CRC, so one that was only partly written is never believed.
bool read_sealed(uint16_t address, void* value, uint8_t size);
void write_sealed(uint16_t address, const void* value, uint8_t size);

void format();

}  // namespace storage

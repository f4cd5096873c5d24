#pragma once
#include "storage.h"

// What names the streams. Tag reads use `spool` alone; positions, whose numbers start again at
// each boot, add `boot`.
struct Identity {
  uint32_t spool, boot;
};

// Counts this boot. The older of two copies is overwritten, so a power cut leaves the newer.
inline Identity next_identity(uint32_t random) {
  const auto address = [](uint32_t boot) {
    return uint16_t(storage::IDENTITY_AT + boot % 2 * (sizeof(Identity) + storage::SEAL_SIZE));
  };
  Identity identity = {random, 0};
  for (uint8_t i = 0; i < 2; i++) {
    Identity copy;
    const bool sound = storage::read_sealed(address(i), &copy, sizeof copy);
    if (sound && copy.boot > identity.boot) identity = copy;
  }
  identity.boot++;
  storage::write_sealed(address(identity.boot), &identity, sizeof identity);
  return identity;
}

#pragma once
#include "readings.h"

// Finds fixes in the RMC sentences of any talker.
class NmeaParser {
 public:
  // True when this byte completes a valid fix.
  bool feed(char byte, Fix& fix);

 private:
  bool checksum_holds() const;
  const char* field(uint8_t index) const;
  bool parse(Fix& fix) const;

  char line_[120] = {};  // The standard says 82; precise receivers send more.
  uint8_t length_ = 0;
};

#pragma once
#include "readings.h"

struct DateTime {
  uint16_t year;
  uint8_t month, day, hour, minute, second;
};

// NO_TIME for a moment that does not exist. Both hold from 1970 to 2099.
UnixTime to_unix(const DateTime& moment);
DateTime from_unix(UnixTime time);

#pragma once
#include <math.h>

#include "readings.h"

// Keeps a fix when the vehicle has moved, and now and then while it is parked.
class Thinner {
 public:
  Thinner(uint32_t gap_ms, float metres, uint32_t heartbeat_ms)
      : gap_ms_(gap_ms), metres_(metres), heartbeat_ms_(heartbeat_ms) {}

  bool keeps(const Fix& fix, uint32_t now) {
    const uint32_t age = now - kept_at_;
    if (started_ && age < heartbeat_ms_ && (age < gap_ms_ || metres_to(fix) < metres_)) return false;
    started_ = true;
    kept_ = fix;
    kept_at_ = now;
    return true;
  }

 private:
  float metres_to(const Fix& fix) const {
    const float east = (fix.lon - kept_.lon) * cos(fix.lat * (M_PI / 180e6));
    return hypot(fix.lat - kept_.lat, east) * 0.1112;  // Metres in a millionth of a degree.
  }

  const uint32_t gap_ms_;
  const float metres_;
  const uint32_t heartbeat_ms_;
  bool started_ = false;
  Fix kept_ = {};
  uint32_t kept_at_ = 0;
};

#pragma once
#include <string.h>

#include "readings.h"

// A tag counts again only after it has been out of sight for a while.
class Debouncer {
 public:
  explicit Debouncer(uint32_t quiet_ms) : quiet_ms_(quiet_ms) {}

  bool is_new(const Tag& tag, uint32_t now) {
    Sighting* stalest = recent_;
    for (Sighting& seen : recent_) {
      if (seen.used && !memcmp(&seen.tag, &tag, sizeof tag)) {
        const bool was_away = now - seen.at >= quiet_ms_;
        seen.at = now;
        return was_away;
      }
      if (!seen.used || (stalest->used && now - seen.at > now - stalest->at)) stalest = &seen;
    }
    *stalest = {tag, now, true};
    return true;
  }

 private:
  struct Sighting {
    Tag tag;
    uint32_t at;
    bool used;
  };

  const uint32_t quiet_ms_;
  Sighting recent_[8] = {};
};

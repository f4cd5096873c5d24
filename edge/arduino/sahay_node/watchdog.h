#pragma once
#include <avr/wdt.h>
#include <util/atomic.h>

#include "config.h"

// The chip's watchdog waits 8 s at most, and a GSM library may take a minute to connect. So the
// timer interrupt feeds it, but only while the main loop has come round lately.
class Watchdog {
 public:
  void begin() {
    MCUSR = 0;
    wdt_enable(WDTO_8S);
  }

  void on_loop() {
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { stalled_ms_ = 0; }
  }

  void on_millisecond() {
    if (++stalled_ms_ < SAHAY_STALL_SECONDS * 1000UL) wdt_reset();
  }

 private:
  volatile uint32_t stalled_ms_ = 0;
};

#pragma once
#include <Arduino.h>

#include "config.h"
#include "debouncer.h"
#include "nmea.h"
#include "queue.h"
#include "rdm6300.h"
#include "thinner.h"

// Turns the sensors' bytes into readings. It runs in the timer interrupt, so that nothing is
// missed while the main loop waits for the EEPROM or the network.
class Sensors {
 public:
  void poll(Stream& gps, Stream& reader);

  Queue<TagRead, 32> reads;
  Queue<Fix, 16> fixes;
  volatile bool overran = false;

 private:
  void on_fix(const Fix& fix, uint32_t now);
  void on_tag(const Tag& tag, uint32_t now);

  NmeaParser nmea_;
  Rdm6300Parser rdm6300_;
  Debouncer debouncer_{SAHAY_DEBOUNCE_SECONDS * 1000UL};
  Thinner thinner_{SAHAY_FIX_SECONDS * 1000UL, SAHAY_FIX_METRES, SAHAY_HEARTBEAT_SECONDS * 1000UL};
  UnixTime gps_time_ = NO_TIME;
  uint32_t gps_time_at_ = 0;
};

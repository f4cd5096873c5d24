// The board's settings.h, and a default for all that it may leave out.
#pragma once

#ifndef SAHAY_SETTINGS
#define SAHAY_SETTINGS "settings.h"  // Printed by `sahay device add`.
#endif
#include SAHAY_SETTINGS

#if !defined(SAHAY_DEVICE) || !defined(SAHAY_SECRET) || !defined(SAHAY_BROKER_HOST) || \
    !defined(SAHAY_BROKER_PORT)
#error "settings.h needs SAHAY_DEVICE, SAHAY_SECRET, SAHAY_BROKER_HOST and SAHAY_BROKER_PORT"
#endif

#ifndef SAHAY_DIRECTION
#define SAHAY_DIRECTION ""
#endif
#ifndef SAHAY_GPS_BAUD
#define SAHAY_GPS_BAUD 9600
#endif
#ifndef SAHAY_MODEM_BAUD
#define SAHAY_MODEM_BAUD 9600
#endif
#ifndef SAHAY_DEBOUNCE_SECONDS
#define SAHAY_DEBOUNCE_SECONDS 5
#endif
#ifndef SAHAY_FIX_SECONDS
#define SAHAY_FIX_SECONDS 10
#endif
#ifndef SAHAY_FIX_METRES
#define SAHAY_FIX_METRES 25
#endif
#ifndef SAHAY_HEARTBEAT_SECONDS
#define SAHAY_HEARTBEAT_SECONDS 60
#endif
#ifndef SAHAY_STALL_SECONDS
#define SAHAY_STALL_SECONDS 90
#endif

constexpr bool same_text(const char* a, const char* b) {
  return *a == *b && (!*a || same_text(a + 1, b + 1));
}

static_assert(same_text(SAHAY_DIRECTION, "") || same_text(SAHAY_DIRECTION, "in") ||
                  same_text(SAHAY_DIRECTION, "out"),
              "SAHAY_DIRECTION must be in or out");
static_assert(sizeof SAHAY_DEVICE <= 65, "SAHAY_DEVICE is over 64 characters");
static_assert(sizeof SAHAY_SECRET <= 129, "SAHAY_SECRET is over 128 characters");

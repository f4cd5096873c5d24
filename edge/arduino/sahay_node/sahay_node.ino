// Sahay's tag reader and tracker for the Arduino Mega 2560. See docs/arduino.md.
#include <Arduino.h>
#include <avr/sleep.h>

#include "hex.h"
#include "sensors.h"
#include "serial_modem.h"
#include "uplink.h"
#include "watchdog.h"

constexpr uint8_t STORED_PIN = 5, FULL_PIN = 6, ONLINE_PIN = LED_BUILTIN, NOISE_PIN = A0;
constexpr uint32_t STORED_FLASH_MS = 200;

HardwareSerial &console = Serial, &gps = Serial1, &reader = Serial2, &modem_uart = Serial3;

SerialModem modem(modem_uart);
Session session(modem, console);  // Any Client fits here.
Sensors sensors;
TagSpool spool;
Track track;
Uplink uplink(session, spool, track, console);
Watchdog watchdog;
uint32_t stored_at = -STORED_FLASH_MS;

// Every millisecond. The UARTs may interrupt it; it may not interrupt itself.
ISR(TIMER2_COMPA_vect) {
  static volatile bool busy = false;
  if (busy) return;
  busy = true;
  interrupts();
  modem.poll();
  sensors.poll(gps, reader);
  watchdog.on_millisecond();
  noInterrupts();
  busy = false;
}

void start_timer() {
  TCCR2B = 0;
  TCCR2A = _BV(WGM21);
  TCCR2B = _BV(CS22);
  OCR2A = F_CPU / 64 / 1000 - 1;
  TIMSK2 = _BV(OCIE2A);
}

void seed_random() {
  uint32_t seed = 0;
  for (const char c : SAHAY_SECRET __DATE__ __TIME__) seed = seed * 31 + c + analogRead(NOISE_PIN);
  srandom(seed);
}

void store(const TagRead& read) {
  const bool stored = spool.append(read);
  if (stored) stored_at = millis();
  else uplink.missed_reads = true;
  char digits[2 * sizeof(Tag) + 1];
  write_hex(digits, &read.tag, sizeof(Tag));
  console.print(stored ? F("stored ") : F("memory full, NOT stored: "));
  console.println(digits);
}

void show_state() {
  digitalWrite(STORED_PIN, millis() - stored_at < STORED_FLASH_MS);
  digitalWrite(FULL_PIN, spool.full());
  digitalWrite(ONLINE_PIN, session.online());
}

void setup() {
  watchdog.begin();
  pinMode(STORED_PIN, OUTPUT);
  pinMode(FULL_PIN, OUTPUT);
  pinMode(ONLINE_PIN, OUTPUT);
  console.begin(115200);
  gps.begin(SAHAY_GPS_BAUD);
  reader.begin(9600);
  modem_uart.begin(SAHAY_MODEM_BAUD);
  start_timer();
  seed_random();
  spool.open();
  console.print(F(SAHAY_DEVICE " started, tag reads waiting: "));
  console.println(spool.pending());
}

void loop() {
  watchdog.on_loop();
  for (TagRead read; sensors.reads.pop(read);) store(read);
  for (Fix fix; sensors.fixes.pop(fix);) track.append(fix);
  if (sensors.overran) uplink.missed_reads = true;
  show_state();
  uplink.poll();
  sleep_mode();  // Until the next interrupt.
}

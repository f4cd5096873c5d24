#pragma once
#include <Arduino.h>

#include "mqtt_parser.h"
#include "packet.h"

// Stays logged in to the broker and subscribed to the ack topic, in MQTT 3.1.1. Everything is
// QoS 0: only the gateway's acknowledgement counts, so the broker's would add nothing.
class Session {
 public:
  Session(Client& client, Print& log) : client_(client), log_(log) {}

  // Gives a message from the ack topic, good until the next call, or null.
  const char* poll();
  bool online() const { return state_ == ONLINE; }
  Print& begin_message();
  void send_message();
  void drop(const __FlashStringHelper* reason);

 private:
  enum State { OFFLINE, LOGGING_IN, SUBSCRIBING, ONLINE };

  void enter(State state);
  void log_in();
  void subscribe();
  const char* on_packet();
  void keep_alive();
  void end_stale_connection();

  Client& client_;
  Print& log_;
  Packet packet_;
  MqttParser parser_;
  State state_ = OFFLINE;
  uint32_t since_ = 0, pause_ms_ = 0;
  uint8_t failures_ = 0;
  bool pinged_ = false;
};

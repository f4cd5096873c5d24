#include "session.h"

#include "config.h"

namespace {

constexpr uint8_t CONNECT = 0x10, CONNACK = 0x20, PUBLISH = 0x30, SUBSCRIBE = 0x82, SUBACK = 0x90,
                  PINGREQ = 0xC0, PINGRESP = 0xD0, DISCONNECT = 0xE0;
constexpr uint8_t VERSION_3_1_1 = 4, CLEAN_SESSION_WITH_LOGIN = 0xC2, QOS_0 = 0;
constexpr uint16_t KEEP_ALIVE_SECONDS = 60;
constexpr uint32_t PING_MS = 30000, REPLY_MS = 10000, FIRST_PAUSE_MS = 1000;
constexpr uint8_t MOST_DOUBLINGS = 5;

}  // namespace

const char* Session::poll() {
  if (state_ == OFFLINE && millis() - since_ >= pause_ms_) log_in();
  while (state_ != OFFLINE && client_.available() > 0) {
    if (!parser_.feed(client_.read())) continue;
    if (const char* message = on_packet()) return message;
  }
  if (state_ != OFFLINE) keep_alive();
  return nullptr;
}

Print& Session::begin_message() {
  packet_.add_string("sahay/v1/" SAHAY_DEVICE "/readings");
  return packet_;
}

void Session::send_message() { packet_.send(client_, PUBLISH); }

void Session::drop(const __FlashStringHelper* reason) {
  log_.print(F("offline: "));
  log_.println(reason);
  if (state_ >= SUBSCRIBING && client_.connected()) packet_.send(client_, DISCONNECT);
  client_.stop();
  pause_ms_ = FIRST_PAUSE_MS << failures_;
  pause_ms_ += random() % pause_ms_;
  if (failures_ < MOST_DOUBLINGS) failures_++;
  enter(OFFLINE);
}

void Session::enter(State state) {
  state_ = state;
  since_ = millis();
  pinged_ = false;
}

void Session::log_in() {
  if (client_.connect(SAHAY_BROKER_HOST, SAHAY_BROKER_PORT) != 1) return drop(F("no connection"));
  parser_.restart();
  packet_.add_string("MQTT");
  packet_.write(VERSION_3_1_1);
  packet_.write(CLEAN_SESSION_WITH_LOGIN);
  packet_.add_number(KEEP_ALIVE_SECONDS);
  packet_.add_string(SAHAY_DEVICE);  // The client id, then the user name.
  packet_.add_string(SAHAY_DEVICE);
  packet_.add_string(SAHAY_SECRET);
  packet_.send(client_, CONNECT);
  enter(LOGGING_IN);
}

void Session::subscribe() {
  packet_.add_number(1);  // The packet id.
  packet_.add_string("sahay/v1/" SAHAY_DEVICE "/ack");
  packet_.write(QOS_0);
  packet_.send(client_, SUBSCRIBE);
  enter(SUBSCRIBING);
}

const char* Session::on_packet() {
  if (state_ == LOGGING_IN && parser_.header == CONNACK && parser_.size == 2) {
    if (parser_.body[1]) drop(F("the broker refused the device's id or secret"));
    else subscribe();
  } else if (state_ == SUBSCRIBING && parser_.header == SUBACK && parser_.size == 3) {
    if (parser_.body[2] != QOS_0) {
      drop(F("the broker refused the ack topic"));
      return nullptr;
    }
    failures_ = 0;
    enter(ONLINE);
    log_.println(F("online"));
  } else if (online() && parser_.header == PINGRESP) {
    enter(ONLINE);
  } else if (online() && parser_.header == PUBLISH) {
    return parser_.payload();
  }
  return nullptr;
}

void Session::keep_alive() {
  const uint32_t waited = millis() - since_;
  if (!client_.connected()) {
    drop(F("the connection closed"));
  } else if ((!online() || pinged_) && waited > REPLY_MS) {
    if (state_ == LOGGING_IN) end_stale_connection();
    drop(F("no answer from the broker"));
  } else if (online() && waited > PING_MS) {
    packet_.send(client_, PINGREQ);
    since_ = millis();
    pinged_ = true;
  }
}

// A modem's connection outlives our reset, and the broker may still await the rest of a packet.
// Zeros fill the longest one, and then make the broker hang up, since no packet has type 0.
void Session::end_stale_connection() {
  for (uint16_t sent = 0; sent < Packet::CAPACITY; sent += 2) packet_.send(client_, 0);
}

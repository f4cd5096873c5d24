#include "uplink.h"

#include "ack.h"
#include "config.h"
#include "hex.h"
#include "identity.h"

constexpr uint32_t ACK_MS = 10000, STATUS_MS = SAHAY_HEARTBEAT_SECONDS * 1000UL;
constexpr uint8_t MOST_TRIES = 3;

void Uplink::poll() {
  while (const char* message = session_.poll()) on_ack(message);
  if (!session_.online()) {
    in_flight_ = tries_ = 0;
    status_due_ = true;
    return;
  }
  if (!*tag_stream_) name_streams();
  const uint32_t waited = millis() - sent_at_;
  if (in_flight_ && waited < ACK_MS) return;
  if (tries_ == MOST_TRIES) return session_.drop(F("no acknowledgement from the gateway"));
  if (spool_.pending() || track_.pending() || status_due_ || waited > STATUS_MS) send();
}

// Left until the first login, whose timing differs even between boards that are alike.
void Uplink::name_streams() {
  const Identity identity = next_identity(random() ^ micros());
  write_hex(tag_stream_, &identity.spool, sizeof identity.spool);
  write_hex(fix_stream_, &identity, sizeof identity);
}

void Uplink::on_ack(const char* json) {
  const uint8_t count = sent_tags_ ? acknowledged(json, tag_stream_, spool_.first(), in_flight_)
                                   : acknowledged(json, fix_stream_, track_.first(), in_flight_);
  if (!count) return;
  if (sent_tags_) spool_.release(count);
  else track_.release(count);
  in_flight_ -= count;
  tries_ = 0;
  status_due_ = sent_tags_;
  log_.print(F("delivered "));
  log_.println(count);
}

void Uplink::send() {
  sent_tags_ = spool_.pending();
  const uint16_t ready = sent_tags_ ? spool_.pending() : track_.pending();
  in_flight_ = ready < Batch::MOST_READINGS ? ready : Batch::MOST_READINGS;
  Batch batch(session_.begin_message(), sent_tags_ ? tag_stream_ : fix_stream_);
  if (sent_tags_) add_tags(batch);
  else add_fixes(batch);
  const uint16_t behind = spool_.pending() + track_.pending() - in_flight_;
  batch.finish({behind, track_.thinned(), spool_.full(), missed_reads});
  session_.send_message();
  if (in_flight_) tries_++;
  sent_at_ = millis();
  status_due_ = false;
}

void Uplink::add_tags(Batch& batch) {
  for (uint32_t seq = spool_.first(); seq < spool_.first() + in_flight_; seq++) {
    TagRead read;
    if (spool_.get(seq, read)) batch.add(seq, read);
    else batch.add_damaged(seq);
  }
}

void Uplink::add_fixes(Batch& batch) {
  for (uint8_t i = 0; i < in_flight_; i++) batch.add(track_.first() + i, track_.send(i));
}

#pragma once
#include <stdint.h>

// How many of the `count` readings from `first` the gateway's message acknowledges.
uint8_t acknowledged(const char* json, const char* stream, uint32_t first, uint8_t count);

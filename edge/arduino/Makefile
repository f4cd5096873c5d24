# make [SETTINGS=path/to/settings.h] [BUILD=folder] [upload PORT=/dev/ttyACM0]
SKETCH   := sahay_node
SETTINGS ?= $(SKETCH)/settings.h
BUILD    ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/sahay/arduino
ARDUINO  ?= /usr/share/arduino/hardware/arduino/avr
PORT     ?= /dev/ttyACM0

CORE     := $(ARDUINO)/cores/arduino
FIRMWARE := $(BUILD)/$(SKETCH)
# Debian's compiler lacks DECIMAL_DIG, which the core needs.
FLAGS    := -mmcu=atmega2560 -Os -ffunction-sections -fdata-sections -DF_CPU=16000000L \
            -DARDUINO=10807 -DARDUINO_AVR_MEGA2560 -DARDUINO_ARCH_AVR -DDECIMAL_DIG=__DECIMAL_DIG__ \
            -I$(CORE) -I$(ARDUINO)/variants/mega
CXXFLAGS := -std=gnu++11 -fno-exceptions -fno-threadsafe-statics
WARNINGS := -Wall -Wextra -Werror

CORE_UNITS := main.cpp abi.cpp Print.cpp IPAddress.cpp HardwareSerial.cpp \
              $(foreach n,0 1 2 3,HardwareSerial$(n).cpp) \
              hooks.c wiring.c wiring_analog.c wiring_digital.c
OBJECTS := $(patsubst $(SKETCH)/%,$(BUILD)/%.o,$(wildcard $(SKETCH)/*.cpp $(SKETCH)/*.ino)) \
           $(CORE_UNITS:%=$(BUILD)/core/%.o)

.PHONY: all upload always
all: $(FIRMWARE).hex
	avr-size $(FIRMWARE).elf

upload: $(FIRMWARE).hex
	avrdude -p atmega2560 -c wiring -P $(PORT) -b 115200 -D -U flash:w:$<:i

$(FIRMWARE).hex: $(FIRMWARE).elf
	avr-objcopy -O ihex -R .eeprom $< $@

$(FIRMWARE).elf: $(OBJECTS)
	avr-gcc -mmcu=atmega2560 -Wl,--gc-sections $^ -o $@

# Compared by content, so that one board never gets the previous board's settings.
$(BUILD)/chosen_settings.h: always | $(BUILD)/core
	@test -f "$(SETTINGS)" || { echo "$(SETTINGS) is missing: sahay device add prints it"; exit 1; }
	@cmp -s "$(SETTINGS)" $@ || install -m 600 "$(SETTINGS)" $@

$(BUILD)/%.o: $(SKETCH)/% $(wildcard $(SKETCH)/*.h) $(BUILD)/chosen_settings.h
	avr-g++ $(FLAGS) $(CXXFLAGS) $(WARNINGS) -DSAHAY_SETTINGS='"$(abspath $(BUILD))/chosen_settings.h"' -x c++ -c $< -o $@

$(BUILD)/core/%.cpp.o: $(CORE)/%.cpp | $(BUILD)/core
	avr-g++ $(FLAGS) $(CXXFLAGS) -c $< -o $@

$(BUILD)/core/%.c.o: $(CORE)/%.c | $(BUILD)/core
	avr-gcc $(FLAGS) -std=gnu11 -c $< -o $@

# The firmware holds the device's secret.
$(BUILD)/core:
	mkdir -p -m 700 $(BUILD) $@

/* A Mega 2560 in simavr, with a transparent modem that dials a port on loopback.
 *
 * Usage: board FIRMWARE.elf EEPROM_FILE PORT
 * The console goes to stdout. Each line on stdin is a command, answered by "# done":
 *   gps HEX, tag HEX   bytes from a sensor          wait MS   let simulated time pass
 *   link 0|1           the modem's coverage         lose      drop the next acknowledgement
 *   reset              the modem stays connected    freeze    hang with interrupts off
 * The end of stdin is a power cut, which only the EEPROM survives.
 */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <simavr/avr_eeprom.h>
#include <simavr/avr_ioport.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_elf.h>

enum { CONSOLE, GPS, READER, MODEM, UARTS };
enum { HERTZ = 16000000, MS = HERTZ / 1000, BYTE_CYCLES = HERTZ / 960, EEPROM_SIZE = 4096 };
enum { EECR = 0x3F, EEPE = 2, EEPROM_WRITE_CYCLES = MS * 34 / 10, FULL_LAMP_BIT = 3 };

static struct wire {
  uint8_t bytes[1 << 16];
  uint16_t head, tail;
  int paused;
} wires[UARTS];

static avr_t *avr;
static int port, broker = -1, coverage, lose_ack, busy;
static avr_cycle_count_t now, busy_until, eeprom_until, heard_at;

static avr_irq_t *uart_irq(int uart, int which) {
  return avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0' + uart), which);
}

static void hang_up(void) {
  if (broker >= 0) close(broker);
  broker = -1;
}

static void dial(void) {
  struct sockaddr_in address = {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {0}};
  broker = socket(AF_INET, SOCK_STREAM, 0);
  if (connect(broker, (struct sockaddr *)&address, sizeof address)) hang_up();
}

static void on_modem(avr_irq_t *irq, uint32_t value, void *unused) {
  uint8_t byte = value;
  /* Dialling takes a modem a while, so it never resumes in the middle of a burst. */
  if (coverage && broker < 0 && (!heard_at || now - heard_at > 100 * MS)) dial();
  heard_at = now;
  if (broker >= 0 && send(broker, &byte, 1, MSG_NOSIGNAL) < 0) hang_up();
}

static void on_console(avr_irq_t *irq, uint32_t value, void *unused) { putchar(value); }
static void on_xon(avr_irq_t *irq, uint32_t value, void *wire) { ((struct wire *)wire)->paused = 0; }
static void on_xoff(avr_irq_t *irq, uint32_t value, void *wire) { ((struct wire *)wire)->paused = value; }
static void never_sleep(avr_t *chip, avr_cycle_count_t cycles) {}

static void on_full_lamp(avr_irq_t *irq, uint32_t value, void *unused) {
  if (value & 1) puts("# full lamp on");
}

/* simavr writes EEPROM at once. A real chip stays busy, and UART bytes pile up meanwhile. */
static void on_eeprom(avr_t *chip, avr_io_addr_t address, uint8_t value, void *unused) {
  if (!(value & EEPE)) return;
  chip->data[EECR] |= EEPE;
  eeprom_until = now + EEPROM_WRITE_CYCLES;
}

static void hear_broker(void) {
  uint8_t bytes[512];
  struct pollfd ready = {broker, POLLIN, 0};
  /* Waiting here keeps simulated timeouts from outrunning a busy machine. */
  int patience = now - heard_at < 1000 * MS && now / BYTE_CYCLES % 4 == 0;
  if (broker < 0 || poll(&ready, 1, patience) < 1) return;
  ssize_t size = recv(broker, bytes, sizeof bytes, 0);
  if (size <= 0) {
    hang_up();
  } else if (lose_ack && memmem(bytes, size, "\"first\"", 7)) {
    lose_ack = 0;
    puts("# acknowledgement lost");
  } else {
    for (int i = 0; i < size; i++) wires[MODEM].bytes[wires[MODEM].tail++] = bytes[i];
  }
}

static void queue_hex(struct wire *wire, const char *hex) {
  for (; sscanf(hex, "%2hhx", &wire->bytes[wire->tail]) == 1; hex += 2) wire->tail++;
}

static void freeze(void) {
  uint8_t cli_then_spin[] = {0xF8, 0x94, 0xFF, 0xCF};
  avr->pc = 0x30000;
  avr_loadcode(avr, cli_then_spin, sizeof cli_then_spin, avr->pc);
  avr->state = cpu_Running;
}

static void obey(const char *line) {
  if (!strncmp(line, "gps ", 4)) queue_hex(&wires[GPS], line + 4);
  if (!strncmp(line, "tag ", 4)) queue_hex(&wires[READER], line + 4);
  if (!strncmp(line, "wait ", 5)) busy_until = now + atoll(line + 5) * MS;
  if (!strncmp(line, "link ", 5) && !(coverage = atoi(line + 5))) hang_up();
  if (!strcmp(line, "lose\n")) lose_ack = 1;
  if (!strcmp(line, "reset\n")) avr_reset(avr);
  if (!strcmp(line, "freeze\n")) freeze();
  busy = 1;
}

/* Time passes only during a command. False at the end of stdin. */
static int take_command(void) {
  static char line[1 << 16];
  int sending = wires[GPS].head != wires[GPS].tail || wires[READER].head != wires[READER].tail;
  if (sending || now < busy_until) return 1;
  if (busy) puts("\v# done");
  fflush(stdout);
  if (!fgets(line, sizeof line, stdin)) return 0;
  obey(line);
  return 1;
}

static void run_for_one_byte(void) {
  for (int uart = 0; uart < UARTS; uart++) {
    struct wire *wire = &wires[uart];
    uint32_t flags = 0; /* A reset turns simavr's own printing and sleeping back on. */
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0' + uart), &flags);
    if (wire->head == wire->tail || wire->paused) continue;
    avr_raise_irq(uart_irq(uart, UART_IRQ_INPUT), wire->bytes[wire->head++]);
  }
  for (avr_cycle_count_t end = (now / BYTE_CYCLES + 1) * BYTE_CYCLES; now < end;) {
    avr_cycle_count_t before = avr->cycle;
    int state = avr_run(avr);
    if (state == cpu_Crashed || state == cpu_Done) exit(1);
    if (avr->cycle > before) now += avr->cycle - before;
    if (now > eeprom_until) avr->data[EECR] &= ~EEPE;
  }
}

static void build_board(const char *path) {
  static elf_firmware_t firmware;
  if (elf_read_firmware(path, &firmware)) exit(1);
  avr = avr_make_mcu_by_name("atmega2560");
  avr_init(avr);
  firmware.frequency = HERTZ;
  avr_load_firmware(avr, &firmware);
  avr->codeend = avr->flashend;
  avr->sleep = never_sleep;
  avr_register_io_write(avr, EECR, on_eeprom, NULL);
  avr_irq_register_notify(uart_irq(CONSOLE, UART_IRQ_OUTPUT), on_console, NULL);
  avr_irq_register_notify(uart_irq(MODEM, UART_IRQ_OUTPUT), on_modem, NULL);
  avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('H'), FULL_LAMP_BIT),
                          on_full_lamp, NULL);
  for (int uart = GPS; uart < UARTS; uart++) {
    avr_irq_register_notify(uart_irq(uart, UART_IRQ_OUT_XON), on_xon, &wires[uart]);
    avr_irq_register_notify(uart_irq(uart, UART_IRQ_OUT_XOFF), on_xoff, &wires[uart]);
  }
}

int main(int argc, char **argv) {
  uint8_t cells[EEPROM_SIZE];
  avr_eeprom_desc_t eeprom = {cells, 0, EEPROM_SIZE};
  FILE *file = argc == 4 ? fopen(argv[2], "r+b") : NULL;
  if (!file || !fread(cells, EEPROM_SIZE, 1, file)) return 2;
  port = atoi(argv[3]);
  build_board(argv[1]);
  avr_ioctl(avr, AVR_IOCTL_EEPROM_SET, &eeprom);
  while (take_command()) {
    hear_broker();
    run_for_one_byte();
  }
  avr_ioctl(avr, AVR_IOCTL_EEPROM_GET, &eeprom);
  rewind(file);
  fwrite(eeprom.ee, EEPROM_SIZE, 1, file);
  return fclose(file);
}

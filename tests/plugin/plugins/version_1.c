/* A plugin as it was written for interface version 1, with its own copy of the declarations.
 * NEVER CHANGE IT: it stands for libraries that users have already built.
 *
 * `mover` copies COUNT bytes from FROM to TO, `delay` cycles after COUNT is written, and then
 * interrupts. It uses every service. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef VERSION
#define VERSION 1
#endif

typedef struct {
  uint32_t struct_size, kind;
  const char *key, *default_value, *help;
  uint64_t least, most;
  const char* choices;
} v1_option;

typedef struct {
  uint32_t struct_size, low_bit, width;
  const char *name, *description;
} v1_field;

typedef struct {
  uint32_t struct_size, offset, flags, reset;
  const char *name, *description;
  const v1_field* fields;
  uint32_t field_count;
} v1_register;

typedef struct {
  uint32_t struct_size, offset, size, value;
  uint64_t cycle;
  uint32_t stall;
} v1_access;

typedef struct {
  uint32_t struct_size, window_size;
  uint64_t clock_hz;
  const uint64_t* seed;
  void* context;
  const char* (*option_text)(void*, const char*);
  uint64_t (*option_number)(void*, const char*);
  const char* (*listed_register)(void*, uint32_t, uint32_t*);
  uint32_t (*add_register)(void*, const v1_register*);
  void (*refuse)(void*, const char*, const char*);
  void (*warn)(void*, const char*);
  void (*set_interrupt)(void*, uint32_t, int);
  void (*schedule)(void*, uint64_t);
  int (*read_memory)(void*, uint32_t, void*, uint32_t);
  int (*write_memory)(void*, uint32_t, const void*, uint32_t);
  void (*console_write)(void*, const char*, uint32_t);
  int (*console_read)(void*);
  int (*console_ready)(void*);
} v1_host;

typedef struct {
  uint32_t struct_size, window_size;
  const char *name, *description, *interrupts;
  const v1_option *options, *register_options;
  uint32_t option_count, register_option_count;
  void* (*create)(const v1_host*);
  void (*destroy)(void*);
  const char* (*read)(void*, v1_access*);
  const char* (*write)(void*, v1_access*);
  const char* (*peek)(void*, v1_access*);
  const char* (*on_event)(void*, uint64_t);
  const char* (*explain)(void*);
} v1_device_type;

typedef struct {
  uint32_t struct_size, interface_version;
  const v1_device_type* types;
  uint32_t type_count;
} v1_plugin;

/* A read of DONE clears it and the interrupt. A write to it stalls for that many cycles. */
enum { FROM, TO, COUNT, DONE, KEY, REGISTERS };

typedef struct {
  const v1_host* host;
  uint32_t offsets[REGISTERS];
  uint32_t values[REGISTERS];
  char text[64];
} mover;

static void* create(const v1_host* host) {
  static const char* const names[REGISTERS] = {"FROM", "TO", "COUNT", "DONE", "KEY"};
  static const v1_field flag = {sizeof(v1_field), 0, 1, "FLAG", "The copy has ended"};
  if (host->option_number(host->context, "delay") == 13) {
    host->refuse(host->context, "delay", "13 is unlucky");
    return NULL;
  }
  mover* self = calloc(1, sizeof *self);
  self->host = host;
  for (uint32_t i = 0; i < REGISTERS; ++i) {
    const v1_register entry = {sizeof entry, 4 * i, i < DONE ? 3 : 7, 0, names[i],
                               "",           &flag, i == DONE};
    self->offsets[i] = host->add_register(host->context, &entry);
  }
  uint32_t offset = 0;
  const char* listed = host->listed_register(host->context, 0, &offset);
  snprintf(self->text, sizeof self->text, "%s %u %u %u %s@%u",
           host->option_text(host->context, "label"), (unsigned)host->window_size,
           (unsigned)host->clock_hz, host->seed ? (unsigned)*host->seed : 0, listed ? listed : "",
           (unsigned)offset);
  return self;
}

static int find(const mover* self, const v1_access* access) {
  int i = 0;
  while (i < REGISTERS && self->offsets[i] != access->offset) {
    ++i;
  }
  return access->size == 4 ? i : REGISTERS;
}

static const char* peek(void* device, v1_access* access) {
  const mover* self = device;
  if (find(self, access) == REGISTERS) {
    return "the mover has no such register";
  }
  access->value = self->values[find(self, access)];
  return NULL;
}

static const char* load(void* device, v1_access* access) {
  mover* self = device;
  const v1_host* host = self->host;
  const char* error = peek(device, access);
  if (find(self, access) == DONE) {
    self->values[DONE] = 0;
    host->set_interrupt(host->context, 0, 0);
  } else if (find(self, access) == KEY && host->console_ready(host->context)) {
    access->value = (uint32_t)host->console_read(host->context);
  }
  return error;
}

static const char* store(void* device, v1_access* access) {
  mover* self = device;
  const v1_host* host = self->host;
  const int index = find(self, access);
  if (index == REGISTERS) {
    return "the mover has no such register";
  }
  if (index == DONE) {
    access->stall = access->value;
  } else if (index == KEY) {
    host->console_write(host->context, (const char*)&access->value, 1);
  } else {
    self->values[index] = access->value;
  }
  if (index == COUNT && access->value == 0) {
    host->warn(host->context, "nothing to move");
  } else if (index == COUNT) {
    host->schedule(host->context, access->cycle + host->option_number(host->context, "delay"));
  }
  return NULL;
}

static const char* on_event(void* device, uint64_t cycle) {
  mover* self = device;
  const v1_host* host = self->host;
  const uint32_t count = self->values[COUNT];
  char bytes[64];
  if (count > sizeof bytes || !host->read_memory(host->context, self->values[FROM], bytes, count) ||
      !host->write_memory(host->context, self->values[TO], bytes, count)) {
    return "the bytes are not in memory";
  }
  snprintf(self->text, sizeof self->text, "moved at %u", (unsigned)cycle);
  self->values[DONE] = 1;
  host->set_interrupt(host->context, 0, 1);
  return NULL;
}

static const char* explain(void* device) { return ((mover*)device)->text; }

__attribute__((visibility("default"))) const v1_plugin* srsim_plugin_entry(void) {
  static const v1_option options[] = {
      {sizeof(v1_option), 1, "delay", "100", "Cycles that a copy takes", 1, 1000000, NULL},
      {sizeof(v1_option), 2, "spare", "off", "Unused", 0, 0, NULL},
      {sizeof(v1_option), 3, "colour", "red", "Unused", 0, 0, "red|green"},
      {sizeof(v1_option), 4, "label", "idle", "Shown in the trace", 0, 0, NULL}};
  static const v1_device_type type = {
      sizeof type, 0x400, "mover", "Copies memory", "done", options,  NULL,   4, 0,
      create,      free,  load,    store,           peek,   on_event, explain};
  static const v1_plugin plugin = {sizeof plugin, VERSION, &type, 1};
  return &plugin;
}

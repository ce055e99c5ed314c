/* A device in C that counts its writes, and fails as its options say: `in` which callback, `how`,
 * and `after` how many good calls of it. A write asks for an event. */

#include <pthread.h>
#include <srsim/plugin/sdk/device.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const srsim_host* host;
  uint64_t calls_left;
  uint32_t last;
  srsim_handler writer;
} Faulty;

static int* volatile nowhere;
static void (*volatile no_function)(void);
static volatile int forever = 1;

static int recurse(const volatile char* outer) {
  volatile char frame[200];
  frame[0] = *outer;
  return forever ? recurse(frame) + frame[0] : 0;
}

/* These faults are for srsim to catch, and a sanitizer would end the process first. */
#define DELIBERATE __attribute__((noinline, no_sanitize("address", "undefined")))

static DELIBERATE void* store_nowhere(void* unused) {
  *nowhere = 1;
  return unused;
}

static DELIBERATE void overrun(void) {
  char buffer[16];
  volatile char* volatile bytes = buffer;
  for (int i = 0; i < 2000; ++i) {
    bytes[i] = 'x';
  }
}

static int has_option(const Faulty* self, const char* key, const char* value) {
  return strcmp(self->host->option_text(self->host->context, key), value) == 0;
}

static const char* enter(Faulty* self, const char* callback) {
  if (!has_option(self, "in", callback) || self->calls_left-- != 0) {
    return NULL;
  }
  pthread_t thread;
  if (has_option(self, "how", "store")) {
    store_nowhere(NULL);
  } else if (has_option(self, "how", "jump")) {
    no_function();
  } else if (has_option(self, "how", "abort")) {
    abort();
  } else if (has_option(self, "how", "recurse")) {
    recurse("");
  } else if (has_option(self, "how", "overrun")) {
    overrun();
  } else if (has_option(self, "how", "exit")) {
    exit(0);
  } else if (has_option(self, "how", "thread")) {
    pthread_create(&thread, NULL, store_nowhere, NULL);
    pthread_join(thread, NULL);
  } else {
    fputs("hanging\n", stderr);
    while (forever) {
    }
  }
  return NULL;
}

static const char* write_word(void* device, srsim_access* access) {
  Faulty* self = device;
  self->last = access->value;
  access->site->counters[0] += 1;
  access->site->sums[0] += access->value / 2.0;
  self->host->schedule(self->host->context, access->cycle + 100);
  return enter(self, "write");
}

static void* create(const srsim_host* host) {
  Faulty* self = malloc(sizeof *self);
  *self = (Faulty){host, host->option_number(host->context, "after"), 0, {write_word, self}};
  host->no_site->counters[1] += 1;
  enter(self, "create");
  return self;
}

static void destroy(void* self) {
  enter(self, "destroy");
  free(self);
}

static const char* read_word(void* self, srsim_access* access) {
  access->value = 0;
  return enter(self, "read");
}

static const char* on_event(void* self, uint64_t cycle) {
  (void)cycle;
  return enter(self, "on_event");
}

static const char* explain(void* self) { return enter(self, "explain"); }

static const srsim_handler* bind(void* device, uint32_t offset, uint32_t size, int is_write) {
  Faulty* self = device;
  enter(self, "bind");
  return is_write && offset == 0 && size == 4 ? &self->writer : NULL;
}

static const char* describe(void* device, srsim_value* fields) {
  Faulty* self = device;
  fields[0] = (srsim_value){.kind = SRSIM_VALUE_SIGNED, .integer = 0 - (uint64_t)self->last};
  fields[1] = (srsim_value){.kind = SRSIM_VALUE_REAL, .real = 1.0 / (self->last - 1.0)};
  fields[2] = (srsim_value){.kind = SRSIM_VALUE_TEXT, .text = "=a,\"b\""};
  return enter(self, "describe");
}

static const srsim_option options[] = {
    {sizeof(srsim_option), SRSIM_OPTION_TEXT, "in", "none", "", 0, 0, NULL},
    {sizeof(srsim_option), SRSIM_OPTION_TEXT, "how", "store", "", 0, 0, NULL},
    {sizeof(srsim_option), SRSIM_OPTION_NUMBER, "after", "0", "", 0, UINT32_MAX, NULL}};

const srsim_plugin* srsim_plugin_entry(void) {
  static const srsim_device_type type = {.struct_size = sizeof type,
                                         .window_size = 16,
                                         .name = "faulty",
                                         .options = options,
                                         .option_count = 3,
                                         .create = create,
                                         .destroy = destroy,
                                         .read = read_word,
                                         .write = write_word,
                                         .on_event = on_event,
                                         .explain = explain,
                                         .bind = bind,
                                         .counters = "writes|starts",
                                         .sums = "halves",
                                         .trace_fields = "argument|inverse|note",
                                         .describe = describe};
  static const srsim_plugin plugin = {sizeof plugin, SRSIM_INTERFACE_VERSION, &type, 1};
  return &plugin;
}

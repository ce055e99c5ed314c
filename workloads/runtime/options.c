// SPDX-License-Identifier: MIT
// key=value arguments.
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "print.h"
#include "srsim/runtime.h"

static bool is_word(const char* text, size_t length, const char* word) {
  return strlen(word) == length && memcmp(text, word, length) == 0;
}

// The length of the first of the choices in "a|b|c".
static size_t choice_length(const char* choices) { return strcspn(choices, "|"); }

static bool parse_choice(const char* text, const char* choices, uint64_t* index) {
  for (*index = 0;; ++*index) {
    const size_t length = choice_length(choices);
    if (is_word(choices, length, text)) {
      return true;
    }
    if (choices[length] == '\0') {
      return false;
    }
    choices += length + 1;
  }
}

static unsigned digit_value(char character) {
  if (character >= '0' && character <= '9') {
    return (unsigned)(character - '0');
  }
  const unsigned letter = (unsigned)((character | 0x20) - 'a');
  return letter < 6 ? letter + 10 : 16;
}

static bool append_digit(uint64_t* value, unsigned base, unsigned digit) {
  return !__builtin_mul_overflow(*value, base, value) &&
         !__builtin_add_overflow(*value, digit, value);
}

// Returns what follows the digits, or NULL if there is none or they overflow.
static const char* parse_digits(const char* text, unsigned base, uint64_t* value) {
  const char* next = text;
  for (*value = 0; digit_value(*next) < base; ++next) {
    if (!append_digit(value, base, digit_value(*next))) {
      return NULL;
    }
  }
  return next == text ? NULL : next;
}

// Takes 5000000, 5e6 and 0x4C4B40.
static bool parse_number(const char* text, uint64_t* value) {
  const bool hexadecimal = text[0] == '0' && (text[1] | 0x20) == 'x';
  text = hexadecimal ? parse_digits(text + 2, 16, value) : parse_digits(text, 10, value);
  uint64_t exponent = 0;
  if (text != NULL && (*text | 0x20) == 'e') {
    text = parse_digits(text + 1, 10, &exponent);
  }
  for (; exponent > 0 && *value != 0; --exponent) {
    if (!append_digit(value, 10, 0)) {
      return false;
    }
  }
  return text != NULL && *text == '\0';
}

static bool parse_value(const char* text, srsim_option* option) {
  if (option->choices != NULL) {
    return parse_choice(text, option->choices, &option->value);
  }
  return parse_number(text, &option->value) && option->value >= option->least &&
         option->value <= option->most;
}

static void write_usage(int stream, srsim_option* const* options) {
  srsim_write_text(stream, "arguments:\n");
  for (; *options != NULL; ++options) {
    const srsim_option* option = *options;
    srsim_write_text(stream, "  ");
    srsim_write_text(stream, option->key);
    srsim_write_text(stream, "=");
    if (option->choices != NULL) {
      srsim_write_text(stream, option->choices);
    } else {
      srsim_write_digits(stream, option->least, 1);
      srsim_write_text(stream, "..");
      srsim_write_digits(stream, option->most, 1);
    }
    srsim_write_text(stream, "\n      ");
    srsim_write_text(stream, option->help);
    srsim_write_text(stream, "\n");
  }
}

__attribute__((noreturn)) static void refuse(const char* argument, const char* cause,
                                             srsim_option* const* options) {
  srsim_write_text(STDERR_FILENO, "bad argument '");
  srsim_write_text(STDERR_FILENO, argument);
  srsim_write_text(STDERR_FILENO, "': ");
  srsim_note(cause);
  write_usage(STDERR_FILENO, options);
  exit(SRSIM_USAGE_ERROR);
}

void srsim_parse_options(int argc, char** argv, srsim_option* const* options) {
  for (int i = 1; i < argc; ++i) {
    const char* argument = argv[i];
    if (strcmp(argument, "help") == 0 || strcmp(argument, "--help") == 0) {
      write_usage(STDOUT_FILENO, options);
      exit(EXIT_SUCCESS);
    }
    const size_t key_length = strcspn(argument, "=");
    if (argument[key_length] == '\0') {
      refuse(argument, "expected key=value", options);
    }
    srsim_option* const* match = options;
    while (*match != NULL && !is_word(argument, key_length, (*match)->key)) {
      ++match;
    }
    srsim_option* const option = *match;
    if (option == NULL) {
      refuse(argument, "unknown key", options);
    }
    if (!parse_value(argument + key_length + 1, option)) {
      srsim_option* const only[] = {option, NULL};
      refuse(argument, option->choices ? "not one of the choices" : "not a whole number in range",
             only);
    }
    option->given = true;
  }
}

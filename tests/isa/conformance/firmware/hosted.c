// An ordinary C program, for any C library with semihosting.
#include <errno.h>
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static jmp_buf escape;

static void say_goodbye(void) { puts("at exit"); }

static void use_files(void) {
  FILE* file = fopen("numbers.txt", "w");
  fprintf(file, "%d %s\n", 42, "apples");
  fclose(file);
  file = fopen("numbers.txt", "r");
  char line[32] = "";
  fseek(file, 0, SEEK_END);
  const long size = ftell(file);
  fseek(file, 3, SEEK_SET);
  printf("%ld bytes, ending in %s", size, fgets(line, sizeof line, file));
  fclose(file);
  printf("removed: %d\n", remove("numbers.txt"));
  errno = 0;
  file = fopen("numbers.txt", "r");
  printf("gone: %d, errno %d\n", file == NULL, errno);
}

int main(int argc, char** argv) {
  atexit(say_goodbye);
  printf("last argument: %s\n", argv[argc - 1]);
  printf("%f %.3e %g\n", sqrt(argc * 2.0), exp(argc * 10.0), (double)sinf((float)argc));

  char* const block = calloc(20000, 1);
  char* const larger = realloc(memset(block, 'x', 19999), 40000);
  printf("allocated %u\n", (unsigned)strlen(larger));
  free(larger);

  if (setjmp(escape) == 0) {
    longjmp(escape, 1);
  }
  use_files();
  fprintf(stderr, "to standard error\n");
  return 7;
}

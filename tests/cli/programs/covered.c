// For both the host's gcov and srsim's coverage. It has nothing of which -O0 makes an IT block,
// since that is a branch to srsim alone.

static int classify(int n) {
  switch (n % 7) {
    case 0:
      return 11;
    case 1:
      return 5 * n;
    case 2:
    case 3:
      return n - 9;
    case 4:
      return n + 2;
    case 5:
      return 1;
    default:
      return 0;
  }
}

int never_called(int n) {
  if (n > 3) {
    return 1;
  }
  return n;
}

static int factorial(int n) {
  if (n < 2) {
    return 1;
  }
  return n * factorial(n - 1);
}

int main(void) {
  int sum = 0;
  for (int i = 0; i < 30; ++i) {
    if (i % 3 == 0 && i > 10) {
      sum += classify(i);
    } else if (i == 99) {
      sum = never_called(i);
    } else {
      sum -= factorial(i & 3);
    }
  }
  while (sum > 3) {
    sum /= 2;
  }
  return 0;
}

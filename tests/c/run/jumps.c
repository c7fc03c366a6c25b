// Switches and gotos in awkward places.
#include <stdio.h>

static int runs(int n) {
  int out = 0;
  switch (n) {
    int hidden;
  case 1: hidden = 4; out += hidden;
  case 2:
  case 3: { int a[1] = {n}; out += a[0]; break; }
  default: out = 100;
  case 4 ... 6: if (n == 5) break; out += 7; break;
  case 7: return -1;
  case 8: if (n) { case 9: out += 9; } else { case 10: out += 10; } break;
  case 11: switch (out) { case 0: out = 2; break; } out++; break;
  case 12: while (1) { if (++out > 3) break; } break;
  case 13: break;
  }
  return out;
}

static int duff(int count) {
  int rounds = (count + 2) / 3, out = 0;
  switch (count % 3) {
  case 0: do { out += 1;
  case 2: out += 10;
  case 1: out += 100;
    } while (--rounds > 0);
  }
  return out;
}

static int irreducible(int n) {
  int out = 0;
  if (n % 2) goto inside;
  if (n == 4) goto chosen;
  while (n > 0) {
    out += 2;
  inside:
    switch (n % 3) {
    case 0: n--; continue;
    again: out += 5;
    case 1: if (out % 4 == 0) goto again; break;
    chosen: out += 1000;
    }
    if (--n == 1) break;
  }
  if (0) { dead: return -out; }
  if (out > 1000) goto dead;
  return out;
}

int main(void) {
  for (int i = 0; i < 15; i++) printf("%d %d %d\n", runs(i), duff(i + 1), irreducible(i));
  int i = 0, sum = 0;
  do {
    int kept[1] = {i};
    if (kept[0] == 2) continue;
    do { if (i == 3) break; sum += 10; } while (0);
    sum += i;
  } while (++i < 5);
  return sum;
}

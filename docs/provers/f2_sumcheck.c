/* A prover for f2/sumcheck in C. It serves the default of one bit in each round, and keeps the whole vector.
 *
 *     cc -O2 -o f2-prover f2_sumcheck.c
 *     sipsim verify f2/sumcheck updates.txt --prover-command ./f2-prover
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef unsigned long long element;
static element p; /* below 2^63, so a sum of two elements fits */

static element add(element a, element b) { return (a + b) % p; }
static element mul(element a, element b) { return (unsigned __int128)a * b % p; }
static element along(element a, element b, element x) { return add(a, mul(x, add(b, p - a))); }

static void need(int holds, const char *what) {
    if (!holds) fprintf(stderr, "%s\n", what), exit(1);
}

int main(void) {
    char line[256];
    long long universe = 0, index, delta;
    int rounds = 0;
    element *f = NULL;

    need(fgets(line, sizeof line, stdin) && sscanf(line, "sipsim 1 f2/sumcheck %llu", &p) == 1, "no greeting");
    puts("stream"); /* we do not have the input, so we ask for it */
    fflush(stdout);
    while (fgets(line, sizeof line, stdin) && strcmp(line, "go\n")) {
        if (f && sscanf(line, "%lld %lld", &index, &delta) == 2) {
            f[index] = add(f[index], delta % (long long)p + (delta < 0 ? p : 0));
        } else if (!strcmp(line, "columns index delta\n")) {
            need(rounds <= 30 && universe <= 1LL << rounds, "this prover binds one bit in each of at most 30 rounds");
            f = calloc((size_t)1 << rounds, sizeof *f);
        } else {
            sscanf(line, "size universe %lld", &universe);
            sscanf(line, "param rounds %d", &rounds);
        }
    }
    need(f != NULL, "no stream, or no memory for it");

    for (int i = 1; i <= rounds; i++) {
        size_t half = (size_t)1 << (rounds - i); /* the next variable is the highest bit that is left */
        element r, g[3] = {0, 0, 0};
        for (size_t j = 0; j < half; j++)
            for (int x = 0; x < 3; x++) {
                element value = along(f[j], f[j + half], x);
                g[x] = add(g[x], mul(value, value));
            }
        printf("send g%d 3 %llu %llu %llu\n", i, g[0], g[1], g[2]);
        if (i == rounds) break;
        puts("receive");
        fflush(stdout);
        need(fgets(line, sizeof line, stdin) && sscanf(line, "challenge list %llu", &r) == 1, "no challenge");
        for (size_t j = 0; j < half; j++) f[j] = along(f[j], f[j + half], r);
    }
    puts("done");
    return 0;
}

/* The usual way to simulate the model, as a yardstick: try a random bond, L + 1 times for each
 * time unit. Tuned with a two-instruction generator (Lehmer's, 128 bits), a branch-free hop and
 * a profile sum that the compiler vectorises. Rates must be at most 1. */
#include <stdint.h>

typedef struct {
    double alpha_minus, alpha_plus, beta;
    int64_t n_star, length;
} Road;

/* `cars` has a spare cell at each end. Adds up the profile in `visits`, and returns the exits. */
int64_t run(const Road *road, int64_t time, uint8_t *restrict cars, uint32_t *restrict visits) {
    const uint64_t length = road->length;
    const uint64_t entry_odds[2] = {road->alpha_minus * 0x1p32, road->alpha_plus * 0x1p32};
    const uint64_t exit_odds = road->beta * 0x1p32;
    const int64_t n_star = road->n_star;
    unsigned __int128 lehmer = 0x853c49e6748fea9bu;
    int64_t count = 0, exits = 0;
    for (uint64_t site = 1; site <= length; site++) count += cars[site];

    while (time--) {
        for (uint64_t tries = length + 1; tries--;) {
            const uint64_t bits = (lehmer *= 0xda942042e4dd58b5u) >> 64;
            const uint64_t from = ((bits >> 32) * (length + 1)) >> 32;
            if (__builtin_expect(from != 0 && from != length, 1)) {
                const uint8_t behind = cars[from], ahead = cars[from + 1];
                cars[from] = behind & ahead;
                cars[from + 1] = behind | ahead;
            } else if (from) {
                const uint8_t leaves = cars[length] & ((uint32_t)bits < exit_odds);
                cars[length] -= leaves;
                count -= leaves;
                exits += leaves;
            } else {
                const uint8_t enters = (1 - cars[1]) & ((uint32_t)bits < entry_odds[count >= n_star]);
                cars[1] += enters;
                count += enters;
            }
        }
        for (uint64_t site = 0; site < length; site++) visits[site] += cars[site + 1];
    }
    return exits;
}

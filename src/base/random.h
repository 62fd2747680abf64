/* Counter-based random numbers: entry i does not depend on who draws it or when. */
#ifndef ITSOLVE_BASE_RANDOM_H
#define ITSOLVE_BASE_RANDOM_H

#include <stdint.h>

/* Output i of the SplitMix64 generator (Steele, Lea & Flood 2014). */
static inline uint64_t random_bits(uint64_t seed, uint64_t i)
{
    uint64_t z = seed + (i + 1) * 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

/* Uniform in [-1, 1). */
static inline double random_signed(uint64_t seed, uint64_t i)
{
    return (double)(random_bits(seed, i) >> 11) * 0x1p-52 - 1;
}

#endif

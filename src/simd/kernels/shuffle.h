/* The kernel that runs a DFA of up to 16 states by byte shuffles, as Hyperscan's Sheng does. */
#pragma once

#include "simd/kernels/vectors.h"

KERNEL static bool run_shuffle(const struct shuffle_dfa *dfa, struct lanes *lanes, size_t steps,
                               uint32_t stop)
{
    for (; steps > 0; steps--) {
        narrow states[LANE_COUNT];
        UNROLLED
        for (size_t lane = 0; lane < LANE_COUNT; lane++)
            states[lane] = (narrow){(uint8_t)lanes->state[lane]};
        UNROLLED
        for (size_t i = 0; i < LANE_STEP; i++) {
            UNROLLED
            for (size_t lane = 0; lane < LANE_COUNT; lane++) {
                narrow moves;
                memcpy(&moves, dfa->next[lanes->at[lane][i]], sizeof moves);
                states[lane] = narrow_lookup(moves, states[lane]);
                KEEP_IN_ORDER(NARROW_REGISTER, states[lane]);
            }
        }
        bool stopped = false;
        UNROLLED
        for (size_t lane = 0; lane < LANE_COUNT; lane++) {
            lanes->reached[lane] = states[lane][0];
            stopped |= states[lane][0] <= stop;
        }
        if (stopped)
            return true;
        UNROLLED
        for (size_t lane = 0; lane < LANE_COUNT; lane++) {
            lanes->state[lane] = states[lane][0];
            lanes->at[lane] += LANE_STEP;
        }
    }
    return false;
}

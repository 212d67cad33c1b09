"""The example's Lorenz-96 with 10,000 variables, which can also wait for each state, as if for another machine.

The first three numbers come back as milliseconds: the step's on the clock, the step's on the processor, and the process's so far.
"""

import time

import filterscope
import lorenz96


def step(states, t, dt, substeps, wait):
    states[0, :3] = 0
    clock, processor = time.perf_counter(), time.process_time()
    for _ in range(int(substeps)):
        states = lorenz96.step(states, t, dt / substeps, 8.0)
    if wait:
        time.sleep(wait * len(states))
    states[0, :3] = 1000 * (time.perf_counter() - clock), 1000 * (time.process_time() - processor), 1000 * time.process_time()
    return states


filterscope.run(step, size=10000, geometry="ring", params={"substeps": 1, "wait": 0})

"""Lorenz-96: a toy atmosphere on a ring."""

import filterscope
import numpy as np

SIZE = 40


def drift(x, forcing):
    return (np.roll(x, -1, axis=1) - np.roll(x, 2, axis=1)) * np.roll(x, 1, axis=1) - x + forcing


def step(states, t, dt, forcing):
    k1 = drift(states, forcing)
    k2 = drift(states + dt / 2 * k1, forcing)
    k3 = drift(states + dt / 2 * k2, forcing)
    k4 = drift(states + dt * k3, forcing)
    return states + dt / 6 * (k1 + 2 * k2 + 2 * k3 + k4)


if __name__ == "__main__":
    filterscope.run(
        step,
        title="Lorenz-96 in Python",
        size=SIZE,
        geometry="ring",
        params={"forcing": {"default": 8, "min": 0, "max": 16, "help": "The energy fed in at every site."}},
        prior_mean=np.eye(SIZE)[0],
        prior_variance=0.001,
    )

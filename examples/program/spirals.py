"""The complex Ginzburg-Landau equation, whose spiral waves are born and torn apart for ever:

    dA/dt = A + (1 + ib) ∇²A − (1 + ic) |A|² A

The two layers are the real and the imaginary part of A. Opposite edges join.
"""

import filterscope
import numpy as np

ROWS, COLUMNS, SPACING = 24, 32, 1.0
ky, kx = np.meshgrid(*(2 * np.pi * np.fft.fftfreq(n, SPACING) for n in (ROWS, COLUMNS)), indexing="ij")


def react(a, dt, c):
    """Solves the equation exactly, but for its diffusion."""
    growth = 1 + (a.real**2 + a.imag**2) * np.expm1(2 * dt)
    return a * np.exp(dt - (1 + 1j * c) / 2 * np.log(growth))


def step(states, t, dt, b, c):
    diffusion = np.exp(-(1 + 1j * b) * (kx**2 + ky**2) * dt / 2)
    a = states[:, 0] + 1j * states[:, 1]
    a = np.fft.ifft2(diffusion * np.fft.fft2(a))
    a = react(a, dt, c)
    a = np.fft.ifft2(diffusion * np.fft.fft2(a))
    return np.stack([a.real, a.imag], axis=1)


def long_waves(most):
    """Each plane wave of up to so many periods across the grid, in either phase."""
    y, x = np.mgrid[:ROWS, :COLUMNS]
    periods = range(-most, most + 1)
    waves = [phase * np.exp(2j * np.pi * (m * x / COLUMNS + n * y / ROWS)) for m in periods for n in periods for phase in (1, 1j)]
    return np.array([[wave.real, wave.imag] for wave in waves]) / np.sqrt(len(waves))


filterscope.run(
    step,
    title="Spiral waves",
    help="The complex Ginzburg-Landau equation, which describes oscillating chemical reactions.",
    shape=(2, ROWS, COLUMNS),
    names=["real", "imaginary"],
    length=COLUMNS * SPACING,
    params={
        "b": {"default": 1.0, "min": -3, "max": 3, "help": "Dispersion. The waves are turbulent where b·c is below −1."},
        "c": {"default": -1.2, "min": -3, "max": 3, "help": "How much a wave's frequency depends on its height."},
        "noise": {"default": 0.02, "min": 0, "max": 0.5, "help": "The amplitude of the random forcing of the long waves."},
    },
    noise="noise",
    noise_modes=long_waves(1),
    prior_modes=long_waves(2),
)

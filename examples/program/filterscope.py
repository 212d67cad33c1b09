"""Makes a Filterscope model of one function on NumPy arrays.

    import filterscope

    def step(states, t, dt):  # one row for each state
        return states - dt * states

    filterscope.run(step, size=10, geometry="line")

docs/programs.md lists what run() can say of a model. Keep this file beside yours.
"""

import inspect
import json
import math
import mmap
import os
import struct
import sys

try:
    import numpy as np
except ImportError:
    sys.exit(f"{sys.executable} has no NumPy. Install it, or name another Python in model.command.")

PROTOCOL = 1
SHARED = 3  # the descriptor of the memory that Filterscope offers to share


def run(step, params=None, **description):
    """Describes the model, and then answers batches until Filterscope has finished.

    step(states, t, dt) returns the states after a step, without noise. They have the shape
    (n, size), or (n, *shape) on a grid. It may change them in place.

    params maps each parameter's name to its default, or to a dict with default and any of
    min, max and help. step gets those that it has arguments for.
    """
    if sys.stdin.isatty():
        sys.exit("This is a model for Filterscope. Name it in an experiment file, and run: filterscope check FILE")
    requests, answers = _take_pipes()
    params = [dict(p if isinstance(p, dict) else {"default": p}, name=name) for name, p in (params or {}).items()]
    shape = _state_shape(description)
    shared = _take_shared_memory()
    _send(answers, _greeting(description, params))

    wanted = _arguments(step, [p["name"] for p in params])
    head = struct.Struct(f"<q{2 + len(params)}d")
    room = np.empty(0, "<f8")
    while len(fields := requests.read(head.size)) == head.size:
        n, t, dt, *values = head.unpack(fields)
        count = n * math.prod(shape)
        if room.size < count:
            room = np.frombuffer(mmap.mmap(SHARED, 8 * count), "<f8") if shared else np.empty(count, "<f8")
        if not shared and requests.readinto(room[:count]) < 8 * count:
            return
        states = room[:count].reshape(n, *shape)
        result = _checked(step(states, t, dt, **{name: values[i] for name, i in wanted.items()}), states.shape)
        mark = struct.pack("<q", count)
        if shared:
            room[:count] = result.ravel()
        _send(answers, mark, b"" if shared else result, mark)


def _take_pipes():
    """Keeps the pipes to itself, and sends whatever the model prints to stderr, even from C or Fortran."""
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout.flush()
    sys.stdout = sys.stderr
    return requests, answers


def _take_shared_memory():
    """Accepts the offer if it has come this far. Past ssh or srun it has not, and the pipes carry the states."""
    token = os.environ.get("FILTERSCOPE_SHARED", "").encode()
    try:
        return bool(token) and os.pread(SHARED, len(token), 0) == token and os.pwrite(SHARED, b"\0", 0) == 1
    except (OSError, AttributeError):
        return False


def _state_shape(description):
    if "shape" in description:
        return tuple(description["shape"])
    if "names" in description:
        return (len(description["names"]),)
    return (description.get("size", 0),)


def _greeting(description, params):
    """Starts a line of its own, after whatever was printed while the model loaded."""
    for key, value in description.items():
        if key in ("noise", "prior_mean", "prior_variance") and np.ndim(value) > 1:
            description[key] = np.ravel(value)
        elif key in ("noise_modes", "prior_modes") and len(value) > 0:
            description[key] = np.reshape(value, (len(value), -1))
    fields = {"filterscope": PROTOCOL, **description, "params": params}
    return b"\n" + json.dumps(fields, default=lambda array: np.asarray(array).tolist(), allow_nan=False).encode() + b"\n"


def _arguments(step, names):
    """The position of each parameter that step takes."""
    try:
        taken = inspect.signature(step).parameters
    except (TypeError, ValueError):  # a compiled function may not tell
        return {name: i for i, name in enumerate(names)}
    takes_all = any(argument.kind is argument.VAR_KEYWORD for argument in taken.values())
    return {name: i for i, name in enumerate(names) if takes_all or name in taken}


def _checked(result, shape):
    if result is None:
        sys.exit("step() returned nothing. It must return the new states, even if it changes them in place.")
    result = np.asarray(result)
    if result.shape not in (shape, (shape[0], math.prod(shape[1:]))):
        sys.exit(f"step() was given states of the shape {shape}, and returned the shape {result.shape}. Each state is one row.")
    if np.iscomplexobj(result):
        sys.exit("step() returned complex numbers. Return their .real part.")
    return np.ascontiguousarray(result, "<f8")


def _send(answers, *parts):
    try:
        for part in parts:
            answers.write(part)
        answers.flush()
    except BrokenPipeError:
        os._exit(0)  # Filterscope has gone

"""Generated inputs of any size. Each function gives the content of a file for each parameter."""

from io import BytesIO
from itertools import permutations

import numpy as np
from PIL import Image
from skimage import data

from reproduce.problems.eigenvectors import random_symmetric
from reproduce.study.files import to_csv

Files = dict[str, bytes]
Rng = np.random.Generator


def offsets(rows: int, rng: Rng) -> Files:
    return {"offsets": to_csv({axis: rng.uniform(-5, 5, rows) for axis in "xy"})}


def network(demands: int, rng: Rng) -> Files:
    """A ring with chords, and traffic between all its nodes."""
    nodes = np.arange(round(np.sqrt(demands)))
    ahead = np.append(nodes + 1, nodes + round(np.sqrt(nodes.size))) % nodes.size
    sources, targets = np.transpose(list(permutations(nodes, 2)))
    rates = rng.uniform(1, 10, sources.size)
    return {
        "links": to_csv({"source": np.tile(nodes, 2), "target": ahead}),
        "demands": to_csv({"source": sources, "target": targets, "demand": rates}),
    }


def trace(rows: int, rng: Rng) -> Files:
    times = rng.exponential(1e-3, rows).cumsum()
    return {"trace": to_csv({"time": times, "length": rng.integers(64, 1500, rows)})}


def image(pixels: int, _: Rng) -> Files:
    side = round(np.sqrt(pixels))
    tiled = np.tile(data.astronaut(), (side // 512 + 1, side // 512 + 1, 1))
    Image.fromarray(tiled[:side, :side]).save(file := BytesIO(), "TIFF")
    return {"image": file.getvalue()}


def examples(rows: int, rng: Rng) -> Files:
    labels = rng.integers(3, size=rows)
    features = {f"feature_{n}": rng.normal(labels == n % 3) for n in range(20)}
    return {"data": to_csv(features | {"label": labels})}


def loads(hours: int, rng: Rng) -> Files:
    kinds = ("electricity", "cooling", "heat")
    return {"loads": to_csv({kind: rng.uniform(200, 300, hours) for kind in kinds})}


def structure(atoms: int, _: Rng) -> Files:
    """A row of water molecules."""
    water = (("O", 0, 0), ("H", 0.96, 0), ("H", -0.24, 0.93))
    rows = [f"{name} {x + 2.9 * n} {y} 0" for n in range(atoms // 3) for name, x, y in water]
    return {"structure": "\n".join([str(len(rows)), "", *rows]).encode()}


def matrix(entries: int, rng: Rng) -> Files:
    columns = random_symmetric(round(np.sqrt(entries)), rng)
    return {"matrix": to_csv({f"column_{n}": each for n, each in enumerate(columns)})}


def series(rows: int, rng: Rng) -> Files:
    return {"data": to_csv({name: rng.normal(size=rows) for name in "abcde"})}


def truss(members: int, _: Rng) -> Files:
    """A cantilever with five members a bay."""
    bays = members // 5
    columns, levels = np.divmod(numbers := np.arange(2 * bays + 2), 2)
    held = (columns == 0).astype(int)
    nodes = {"node": numbers, "x": 1000 * columns, "y": 1000 * levels, "held_x": held}
    nodes |= {"held_y": held, "load_x": 0 * held, "load_y": -1e5 / bays**3 * (columns == bays)}
    bay = np.array([[0, 2], [1, 3], [0, 3], [1, 2], [2, 3]])
    sources, targets = np.vstack([bay + 2 * n for n in range(bays)]).T
    return {"nodes": to_csv(nodes), "members": to_csv({"source": sources, "target": targets})}


def graph(edges: int, rng: Rng) -> Files:
    """Each node has ten neighbours."""
    tails, strides = np.divmod(np.arange(edges), 5)
    heads = (tails + strides + 1) % (edges // 5)
    return {"instance": to_csv({"i": tails, "j": heads, "weight": rng.choice([-1, 1], edges)})}


def points(rows: int, rng: Rng) -> Files:
    x = np.linspace(0, 10, rows)
    return {"data": to_csv({"x": x, "y": rng.normal(2 * np.exp(-0.3 * x), 0.01)})}


def program(entries: int, rng: Rng) -> Files:
    """Dense and square, in the LP format."""
    size = round(np.sqrt(entries))
    factors = rng.integers(1, 10, (size + 1, size))
    profit, *rows = (" + ".join(f"{a} x{n}" for n, a in enumerate(row)) for row in factors)
    lines = ["Maximize", profit, "Subject To", *(f"{row} <= 1000" for row in rows), "End"]
    return {"problem": "\n".join(lines).encode()}

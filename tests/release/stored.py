"""The pickles that version 0.1.0 wrote, as `make_pickles.py` describes them."""

import pickle
from pathlib import Path

FOLDER = Path(__file__).parent / "pickles"
NAMES = sorted(path.stem for path in FOLDER.glob("*.pickle"))


def stored(name):
    return (FOLDER / f"{name}.pickle").read_bytes()


def opened(name):
    return pickle.loads(stored(name))

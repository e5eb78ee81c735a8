#!/usr/bin/env python3
"""Draws the pictures of docs/blue-noise.md, and prints its table of quality. Needs NumPy and OpenCV.

    docs/blue-noise.py PATH_TO_RENDERFARM
"""
import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

Image = NDArray[np.float64]

SIDE = 256
PANEL = 160
MARGIN = 78
THRESHOLDS = (0.01, 0.03, 0.1, 0.25, 0.5, 0.75, 0.9, 0.97, 0.99)
PICTURES = Path(__file__).resolve().parent / "blue-noise"


def render(tool: Path, steps: list[dict[str, Any]], width: int, height: int) -> Image:
    job = {"width": width, "height": height, "steps": steps, "outputs": [{"path": "out.png", "depth": 16}]}
    with tempfile.TemporaryDirectory() as scratch:
        done = subprocess.run([tool, "render", "-"], input=json.dumps(job), cwd=scratch, capture_output=True, text=True,
                              check=False)
        if done.returncode != 0:
            sys.exit(done.stderr)
        return cv2.imread(str(Path(scratch, "out.png")), cv2.IMREAD_ANYDEPTH) / 65535


def bayer() -> Image:
    ranks = np.zeros((1, 1))
    while len(ranks) < SIDE:
        ranks = np.block([[4 * ranks, 4 * ranks + 2], [4 * ranks + 3, 4 * ranks + 1]])
    return ranks / ranks.size


def power(image: Image) -> Image:
    """The power spectrum, in which white noise has 1."""
    return np.abs(np.fft.fft2(image - image.mean())) ** 2 / (image.size * image.var())


def low(mask: Image, level: float) -> float:
    radius = np.hypot(*np.meshgrid(np.fft.fftfreq(SIDE), np.fft.fftfreq(SIDE)))
    return float(power(1.0 * (mask < level))[(radius > 0) & (radius < min(level, 1 - level) ** 0.5 / 2)].mean())


def spectrum(image: Image) -> Image:
    # A little blur calms the speckle, and makes a lattice's single spikes large enough to see.
    smooth = cv2.GaussianBlur(np.fft.fftshift(power(image)), (0, 0), 1, borderType=cv2.BORDER_REFLECT)
    return np.sqrt(np.clip(cv2.resize(smooth, (PANEL, PANEL), interpolation=cv2.INTER_AREA) / 3, 0, 1))


def sheet(name: str, columns: list[str], rows: dict[str, list[Image]]) -> None:
    """Writes panels in a labelled grid, in 16 grays."""
    height, width = (side + 6 for side in next(iter(rows.values()))[0].shape)
    page = np.full((24 + height * len(rows), MARGIN + width * len(columns)), 255, np.uint8)

    def label(text: str, x: int, y: int) -> None:
        cv2.putText(page, text, (x, y), cv2.FONT_HERSHEY_SIMPLEX, 0.45, 0, 1, cv2.LINE_AA)

    for column, title in enumerate(columns):
        label(title, MARGIN + column * width, 16)
    for row, (title, panels) in enumerate(rows.items()):
        top = 24 + row * height
        label(title, 4, top + height // 2)
        for column, panel in enumerate(panels):
            left = MARGIN + column * width
            page[top:top + height - 6, left:left + width - 6] = np.round(panel * 15) * 17
    cv2.imwrite(str(PICTURES / f"{name}.png"), page, [cv2.IMWRITE_PNG_COMPRESSION, 9])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tool", type=Path, help="the renderfarm program")
    tool: Path = parser.parse_args().tool.resolve()
    PICTURES.mkdir(exist_ok=True)

    masks = {method: render(tool, [{"op": "blue-noise", "method": method}], SIDE, SIDE)
             for method in ("classic", "simple", "parallel")}
    masks["white"] = np.random.default_rng(0).permutation(SIDE * SIDE).reshape(SIDE, SIDE) / SIDE ** 2
    masks["Bayer"] = bayer()

    shown = (0.01, 0.1, 0.5, 0.99)
    sheet("patterns", list(masks),
          {f"{level:.0%}": [1.0 * (mask < level)[:PANEL, :PANEL] for mask in masks.values()] for level in shown})
    sheet("spectra", list(masks), {"mask": [spectrum(mask) for mask in masks.values()]}
          | {f"{level:.0%}": [spectrum(1.0 * (mask < level)) for mask in masks.values()] for level in shown[:3]})

    source = {"op": "fractal-noise", "gray": True, "power": 1.5, "seed": 3}
    uses: dict[str, dict[str, Any]] = {"blue-noise": {}, "bayer": {"mask": "bayer"}, "4 levels": {"levels": 4}}
    sheet("dither", ["input", *uses], {"dither": [render(tool, [source], 200, 200)] + [
        render(tool, [source, {"op": "dither", **settings}], 200, 200) for settings in uses.values()]})

    for name, mask in masks.items():
        lows = [low(mask, level) for level in THRESHOLDS]
        print(f"| {name} | {np.mean(lows):.3f} | {lows[0]:.3f} | {lows[2]:.3f} | {lows[4]:.3f} | {lows[-1]:.3f} |")


if __name__ == "__main__":
    main()

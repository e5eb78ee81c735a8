#!/usr/bin/env python3
"""Renders the pictures in docs/gallery and writes docs/gallery.md and the dashboard's thumbnails of the presets.

    docs/gallery.py PATH_TO_RENDERFARM             every entry
    docs/gallery.py PATH_TO_RENDERFARM wood fire   these entries; the other pictures stay
"""
import argparse
import json
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple


class Entry(NamedTuple):
    """One command and the pictures that it writes."""

    name: str
    # What follows "renderfarm render". Input files are named from the repository's root, or from PHOTOGRAPHS.
    arguments: str
    # A preset's own summary is used where this is empty.
    caption: str = ""
    # Whether the files are shown as they are, for animations and exact pixels. Others are stored as lossy WebP.
    exact: bool = False


# Where Debian's python3-skimage installs the photographs that entries name.
PHOTOGRAPHS = Path("/usr/lib/python3/dist-packages/skimage/data")
NASA = "The photograph is NASA's, in the public domain, from Debian's python3-skimage."
CHELSEA = "The photograph is Stefan van der Walt's, under CC0, from Debian's python3-skimage."

ENTRIES: list[Entry] = [
    Entry("clouds", "clouds --size 512"),
    Entry("wood", "wood --size 512"),
    Entry("stone", "stone --size 512"),
    Entry("camouflage", "camouflage --size 512"),
    Entry("fire", "fire --size 512"),
    Entry("film-grain", "film-grain --size 512"),
    Entry("oil", "oil --size 512"),
    Entry("contours", "contours --size 512"),
    Entry("planet", "planet --size 512"),
    Entry("swirl", "swirl --size 512"),
    Entry("cumulus", "cumulus --size 512"),
    Entry("terrain", "terrain --size 512"),
    Entry("cells", "cells --size 512"),
    Entry("coral", "coral --size 512"),
    Entry("mandala", "mandala --size 512"),
    Entry("turing", "turing --size 512", "A Turing pattern with the default scales."),
    *(Entry(f"{name}-growing",
            f"{name} --size 160 --set iterations=6 --set iterationsPerFrame=8 --frames 0-9 -o {name}.gif",
            f"The {name} as it grows.", exact=True) for name in ("coral", "mandala")),
    Entry("fluid", "fluid --size 512", "A fluid with its default jets."),
    Entry("smoke", "smoke --size 768x432"),
    Entry("smoke-rising", "smoke --size 224x126 --set warmup=40 --set stepsPerFrame=6 --frames 0-19 -o smoke.gif",
          "The smoke as it rises.", exact=True),
    Entry("ink", "ink --size 512"),
    Entry("ink-sinking", "ink --size 128 --set warmup=20 --set stepsPerFrame=7 --frames 0-15 -o ink.gif",
          "The ink as it sinks.", exact=True),
    Entry("fluid-vorticity", "fluid --size 384 --set show=vorticity", "The spin of the default jets' flow."),
    Entry("fluid-particles", "fluid --size 384 --set show=particles", "Specks that ride the same flow."),
    Entry("heightmap", "heightmap --size 384"),
    Entry("drifting-cells", "drifting-cells --size 384"),
    Entry("blue-noise", "blue-noise --size 128 -o mask.png",
          "A tiling threshold mask, whose dots are evenly spread at every level.", exact=True),
    Entry("dither", "dither -i astronaut.png --size 384 -o dither.png",
          f"Black and white, by a blue-noise mask. {NASA}", exact=True),
    Entry("dither-color", "dither -i chelsea.png --size 320x --set color=true --set levels=4 -o dither.png",
          f"Four levels of red, green and blue. {CHELSEA}", exact=True),
    Entry("halftone", "halftone -i astronaut.png --set angles=4 -o halftone.png",
          f"Stripes that follow edges. {NASA}", exact=True),
    Entry("halftone-color", "halftone -i chelsea.png --set color=true -o halftone.png",
          f"Round filters, with a pattern for each colour. {CHELSEA}", exact=True),
    Entry("line-drawing", "line-drawing -i astronaut.png", f"Coherent line drawing. {NASA}"),
    Entry("flow-field", "flow-field -i chelsea.png", f"The flow that the lines follow. {CHELSEA}"),
    Entry("engraving", "engraving -i astronaut.png", f"Halftone and lines, in ink on cream paper. {NASA}"),
    Entry("comic", "comic -i astronaut.png", f"Ink lines over flat colour. {NASA}"),
    Entry("low-poly", "low-poly -i astronaut.png", f"Triangles between 2,500 points. {NASA}"),
    Entry("fractal-noise", "fractal-noise --size 384 --set power=0.6", "Fractal noise, in colour."),
    Entry("worley", "worley --size 384 --set feature=f2-f1", "Worley noise."),
]

INTRODUCTION = """# Gallery

<!-- Generated. Add an entry to docs/gallery.py and run it. -->

Each picture is what its command writes. `renderfarm presets NAME` prints a preset as a job file to change, and
`--size` and `--seed` give the same look larger or different. Add `--frames 0-119 --loop 120` to animate `clouds`,
`fire` or `cells`.
"""

DOCS = Path(__file__).resolve().parent
PICTURES = DOCS / "gallery"
THUMBNAILS = DOCS.parent / "Coordinator" / "Dashboard" / "presets"
THUMBNAIL_SIDE = 288


def run(tool: Path, arguments: list[str], folder: Path) -> list[str]:
    """The lines that the tool prints."""
    done = subprocess.run([tool, *arguments], cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"renderfarm {shlex.join(arguments)} failed:\n{done.stderr}")
    return done.stdout.splitlines()


def pictures_of(entry: Entry) -> list[Path]:
    return sorted(PICTURES.glob(f"{entry.name}.*"))


def located(word: str) -> str:
    """An input file's full path, and any other word as it is."""
    path = (DOCS.parent if "/" in word else PHOTOGRAPHS) / word
    return str(path) if path.is_file() else word


def render(tool: Path, entry: Entry) -> None:
    arguments = [located(word) for word in shlex.split(entry.arguments)]
    with tempfile.TemporaryDirectory() as scratch:
        files = [Path(scratch, line) for line in run(tool, ["render", *arguments], Path(scratch))]
        for old in pictures_of(entry):
            old.unlink()
        for file in files:
            name = entry.name if len(files) == 1 else f"{entry.name}.{file.stem}"
            if entry.exact:
                shutil.copyfile(file, PICTURES / f"{name}{file.suffix}")
            else:
                run(tool, ["render", "image", "-i", str(file), "--depth", "8", "-o", f"{name}.webp"], PICTURES)


def make_thumbnail(tool: Path, preset: str) -> None:
    """The middle of the preset's first picture."""
    for picture in pictures_of(Entry(preset, ""))[:1]:
        job = {
            "width": THUMBNAIL_SIDE,
            "height": THUMBNAIL_SIDE,
            "steps": [{"op": "image", "path": str(picture), "fit": "cover"}],
            "outputs": [{"path": str(THUMBNAILS / f"{preset}.webp"), "quality": 60}],
        }
        subprocess.run([tool, "render", "-"], input=json.dumps(job), text=True, check=True, capture_output=True)


def section(entry: Entry, summaries: dict[str, str]) -> str:
    caption = entry.caption or summaries[entry.arguments.split()[0]]
    pictures = " ".join(f"![{picture.stem}](gallery/{picture.name})" for picture in pictures_of(entry))
    return f"\n## {entry.name}\n\n{caption}\n\n{pictures}\n\n```sh\nrenderfarm render {entry.arguments}\n```\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tool", type=Path, help="the renderfarm program")
    parser.add_argument("names", nargs="*", help="the entries to render; all by default")
    given = parser.parse_args()
    tool: Path = given.tool.resolve()
    if not tool.is_file():
        parser.error(f"there is no program {tool}")
    if unknown := set(given.names) - {entry.name for entry in ENTRIES}:
        parser.error(f"no entry is called {', '.join(sorted(unknown))}")

    PICTURES.mkdir(exist_ok=True)
    for entry in ENTRIES:
        if not given.names or entry.name in given.names:
            render(tool, entry)

    listed = (line.partition(" ") for line in run(tool, ["presets"], DOCS))
    summaries = {name: summary.strip() for name, _, summary in listed}
    for preset in summaries:
        if not given.names or preset in given.names:
            make_thumbnail(tool, preset)

    page = INTRODUCTION + "".join(section(entry, summaries) for entry in ENTRIES)
    (DOCS / "gallery.md").write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()

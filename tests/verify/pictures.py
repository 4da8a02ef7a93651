"""Reads back what gnuplot drew, for the tests of plots and reports."""

import os
import re
import shutil
from xml.etree import ElementTree

SVG = "{http://www.w3.org/2000/svg}"

# Text that would act in a shell, in gnuplot, in markup or in a comment of C.
AWKWARD = "`touch ran` $(touch ran) @macro 'a' <script>alert(1)</script> */ x_1^{2} &#x3c; \\U+41"


def texts(path):
    """The text of an SVG file, which must be well formed and hold no script."""
    root = ElementTree.parse(path).getroot()
    assert not list(root.iter(f"{SVG}script"))
    joiner = "\N{WORD JOINER}"
    return [
        "".join(text.itertext()).strip().replace(joiner, "") for text in root.iter(f"{SVG}text")
    ]


def number_boxes(path):
    """Left, right, top and bottom of each number in an SVG file, for digits 0.6 em wide."""
    boxes = []
    for group in ElementTree.parse(path).getroot().iter(f"{SVG}g"):
        words = "".join(group.itertext()).strip()
        place = re.fullmatch(r"translate\((.*),(.*)\)", group.get("transform", ""))
        if place and re.fullmatch(r"-?\d[-+\d.e]*", words):
            height = float(group.get("font-size"))
            width = 0.6 * height * len(words)
            share = {"start": 0, "middle": 0.5, "end": 1}[group.get("text-anchor")]
            left, bottom = float(place[1]) - share * width, float(place[2])
            boxes.append((left, left + width, bottom - height, bottom))
    return boxes


def recording_gnuplot(folder):
    """An environment in which gnuplot's commands are also kept in the file `commands`."""
    wrapper = folder / "gnuplot"
    wrapper.write_text(f'#!/bin/sh\ntee commands | {shutil.which("gnuplot")} "$@"\n')
    wrapper.chmod(0o755)
    return {"PATH": f"{folder}{os.pathsep}{os.environ['PATH']}"}


def without_gnuplot(folder):
    """An environment with every other program, since kernels must still be compiled."""
    programs = folder / "programs"
    programs.mkdir()
    for place in filter(os.path.isdir, os.environ["PATH"].split(os.pathsep)):
        for name in set(os.listdir(place)) - set(os.listdir(programs)) - {"gnuplot"}:
            (programs / name).symlink_to(os.path.join(place, name))
    return {"PATH": str(programs)}


def data_blocks(commands):
    """Each curve or map that gnuplot was given, as rows of numbers."""
    blocks = re.findall(r"^((?:[-\d][-+\d.e ]*\n|\n)+)END$", commands, re.MULTILINE)
    return [
        [[float(word) for word in line.split()] for line in block.splitlines() if line]
        for block in blocks
    ]

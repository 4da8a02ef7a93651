"""Writes the first inputs of a fuzzer into a folder, from the catalogue and the manual."""

import re
import struct
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CATALOGUE = "\n".join(path.read_text() for path in sorted(ROOT.glob("schemes/*.cfl")))


def descriptions():
    yield from re.split(r"\n\n+", CATALOGUE)
    yield from (path.read_text() for path in ROOT.glob("schemes/*.cfl"))
    for page in [*ROOT.glob("docs/*.md"), *ROOT.glob("tests/cases/*.md")]:
        yield from re.findall(r"^```cfl\n(.*?)^```", page.read_text(), re.M | re.S)
    yield "equation e { unknown u; field k = 1; flux = k*u; source = -k*u; steady k*u*exp(x) }"
    equations = re.findall(r"^equation \w+ \{.*?^\}", CATALOGUE, re.M | re.S)
    functions = re.findall(r"^function _\w+\(.*\) = .*", CATALOGUE, re.M)
    for k, scheme in enumerate(re.findall(r"^scheme .*?^\}", CATALOGUE, re.M | re.S)):
        text = f"{equations[k % len(equations)]}\n{scheme}\n"
        yield text + "\n".join(f for f in functions if f.split()[1].split("(")[0] in text)


def expressions():
    equations = re.findall(r"^equation (\w+)", CATALOGUE, re.M)
    for k, scheme in enumerate(re.findall(r"^scheme (.*) \{", CATALOGUE, re.M)):
        scheme = re.sub(r": \w+", "", scheme)
        yield scheme
        yield f"{scheme}@{equations[k % len(equations)]}"
    yield "strang(ssprk2(kolgan(sweby(beta = 1 + nu^2))), source_rk2)@bistable(mu = 1/3)"
    yield "hydrostatic@shallow_water(bed = if x < 1 then sin(x) else 0, g = 2)"


def tables():
    yield "x,u\n0,1\n1,-2.5e3\n"
    yield "Title\n# X (m);y;u\n0;0;1,5\n1;0;2\n0;1;3\n1;1;\u22121 000\n"
    yield '"u"\r\n1\r\n2\r\n'
    yield "0 0 0 1 2\n"
    yield "# along x\n0 1 # left\n0.5 1\n0.5 2\n1 1'250\n"
    yield '"x (m)" "u"\n"1" 0 1\n"2" 1 2\n'
    yield ",0,1\n0,0.0,1.0\n1,1.0,2.0\n"
    yield "y,0,0.5,1\n0,1,2,3\n1,4,5,6\n"
    yield "0 0.25 0.5 0.75 1\n1 2 3 4 5\n"
    yield "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 0.5\n1 2\n3 4\n"
    yield "NCOLS 3\nNROWS 1\nXLLCENTER -1\nYLLCENTER 0\ndx 1\ndy 2\nNODATA_value nan\nnan 1,5 2\n"


def arrays():
    for kind, shape in (("<f8", "2,"), (">f4", "2, 2"), ("|i1", "2, 2, 2"), ("<u2", "1, 2, 2, 2")):
        header = f"{{'descr': '{kind}', 'fortran_order': {kind[1] == 'f'}, 'shape': ({shape}), }}\n"
        yield b"\x93NUMPY\x01\x00" + struct.pack("<H", len(header)) + header.encode() + bytes(64)
    header = "{'descr': [('x', '|u1'), ('u', '<f2')], 'fortran_order': False, 'shape': (2,), }\n"
    yield b"\x93NUMPY\x01\x00" + struct.pack("<H", len(header)) + header.encode() + b"\0\0<\1\0@"


# For each kind of input: its target, and its seeds.
FUZZERS = {
    "description": ("fuzz_description", descriptions),
    "expression": ("fuzz_expression", expressions),
    "table": ("fuzz_table", tables),
    "npy": ("fuzz_table", arrays),
}


def write_seeds(name, folder):
    for k, seed in enumerate(FUZZERS[name][1]()):
        Path(folder, f"seed-{k}").write_bytes(seed if isinstance(seed, bytes) else seed.encode())


if __name__ == "__main__":
    write_seeds(*sys.argv[1:])

"""The command that $COURANT names in; out, what users can rely on, as one fact to a line.

The .txt files beside this hold the facts of every release, and test_releases.py requires that each
still holds. At a release, run this file to add the new ones.
"""

import json
import os
import re
import subprocess
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent

JSON_COMMANDS = [
    "list",
    "run pulse_and_square --cells 20",
    "run sod --cells 20 -s upwind",
    "run plane -f plane.cfl",
    "converge pulse_and_square --cells 20,40",
    "converge plane -f plane.cfl --cells 4,8",
    "compare pulse_and_square --cells 20 -s upwind -s flux_limited",
    "check plane.cfl",
    "analyze lax_wendroff",
    "analyze leapfrog",
    "analyze flux_limited",
    "analyze dufort_frankel",
    "analyze adi",
    "analyze source_trapezoidal",
    "analyze theta_method --symbolic theta",
    "analyze --limiter minmod",
    "analyze --limiter beam_warming",
    "analyze --limiter donor_cell",
]


def output(*arguments):
    command = [os.environ["COURANT"], *arguments]
    return subprocess.run(command, cwd=HERE, capture_output=True, text=True, check=False).stdout


def names_by_kind():
    listed = json.loads(output("list", "--json"))
    return {kind[:-1]: [entry["name"] for entry in entries] for kind, entries in listed.items()}


def split_list(text):
    """The items between commas, up to a bracket that closes the list."""
    items, depth = [""], 0
    for letter in text:
        depth += (letter == "(") - (letter == ")")
        if depth < 0:
            break
        if letter == "," and depth == 0:
            items.append("")
        else:
            items[-1] += letter
    return [" ".join(item.split()) for item in items]


def declaration_facts(kind, name):
    shown = re.sub(r'"[^\n]*"|#.*', "", output("show", name))
    (source,) = re.findall(rf"^{kind} {name}\b(.*?)(?=^[a-z]|\Z)", shown, re.M | re.S)

    def lines(word):
        return re.findall(rf"(?:^|;) *(?:{word}) ([^;\n]*)", source, re.M)

    parameters = split_list(source[1:]) if source.startswith("(") else []
    parameters += [item for line in lines("param|field") for item in split_list(line)]
    yield "exists"
    for place, parameter in enumerate(parameters, start=1):
        yield f"parameter {place} is {parameter}"
    if kind == "problem":
        yield "solves " + re.match(r"\w+", lines("equation")[0])[0]
    else:
        yield f"needs {sum('=' not in parameter for parameter in parameters)} arguments"
    if kind == "equation":
        yield "has the unknowns " + ", ".join(lines("unknown"))
        yield from (f"has the quantity {line.split()[0]}" for line in lines("let"))
        fields = (item for line in lines("field") for item in split_list(line))
        yield from (f"has the field {field.split()[0]}" for field in fields)


def catalogue():
    for kind, names in names_by_kind().items():
        for name in names:
            yield from (f"{kind} {name}: {fact}" for fact in declaration_facts(kind, name))


def flags():
    option = re.compile(r"^  (?:(-\w), | {4})(--[\w-]+)( [A-Z])?(.*)", re.M)
    for command in re.findall(r"^  ([a-z]+)  ", output("--help"), re.M):
        for short, long, value, rest in option.findall(output(command, "--help")):
            yield f"{command} {long}: takes {'a' if value else 'no'} value"
            if short:
                yield f"{command} {long}: is also {short}"
            if "(repeatable)" in rest:
                yield f"{command} {long}: repeats"


def keys_of(value, path):
    """A null stands for a value that does not apply, so it promises only its key."""
    yield f"{path} exists"
    if value is not None:
        yield f"{path} is {type(value).__name__}"
    if isinstance(value, dict):
        for key, member in value.items():
            yield from keys_of(member, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from keys_of(item, f"{path}[]")


def json_keys():
    for command in JSON_COMMANDS:
        result = json.loads(output(*command.split(), "--json"))
        yield from (f"{command}: {fact}" for fact in keys_of(result, "$"))


def header_facts(scheme, equation):
    with tempfile.TemporaryDirectory() as folder:
        output("emit", scheme, "--equation", equation, "-o", folder)
        for header in Path(folder).glob("*.h"):
            text = header.read_text()
            members = re.search(r"_params \{(.*?)\}", text, re.S)[1]
            params = ", ".join(re.findall(r"double (\w+);", members))
            yield f"writes {header.name}, with the params {params}"
            if f"{header.stem}_step(" in text:
                yield "has the bare step"


def emitted():
    """Each scheme on three equations, and each equation under three schemes, where they fit."""
    names = names_by_kind()
    pairs = [(scheme, ["advection", "heat", "bistable"]) for scheme in names["scheme"]]
    whole = ["add_source(lax_friedrichs)", "dimension_split(lax_friedrichs)", "theta_varying"]
    pairs += [(scheme, [equation]) for equation in names["equation"] for scheme in whole]
    for scheme, equations in pairs:
        for equation in equations:
            yield from (f"{scheme} on {equation}: {f}" for f in header_facts(scheme, equation))


SOURCES = {"catalogue": catalogue, "flags": flags, "json": json_keys, "emitted": emitted}


def promised(name):
    path = HERE / f"{name}.txt"
    return path.read_text().splitlines() if path.exists() else []


if __name__ == "__main__":
    for name, source in SOURCES.items():
        facts = dict.fromkeys([*promised(name), *source()])
        # A key's type says that it exists.
        typed = {re.sub(r" is \w+$", " exists", fact) for fact in facts if " is " in fact}
        facts = [fact for fact in facts if fact not in typed]
        (HERE / f"{name}.txt").write_text("".join(f"{fact}\n" for fact in facts))

"""The installed man page, completions and colouring, in the programs that read them."""

import json
import os
import re

from installing import InstallCase

DESCRIPTION = """\
scheme mine {  # a note
  "Says # nothing."
  claims order 2, stable 0 <= nu <= 1.5
  let order = if u[i] > 0 then sqrt(flux'(u[i])) else 0
}
equation law { unknown q; flux = q }
"""
BASH = """source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
_courant "$1" "${COMP_WORDS[-1]}"; echo "${COMPREPLY[@]}"
"""
# zsh completes only on a terminal. The Enter that follows the Tab makes it echo the line.
ZSH = r"""zmodload zsh/zpty; zpty shell zsh -f
zpty -w shell "fpath=(${(q)1} \$fpath); autoload compinit; compinit -uD"
zpty -w shell "$2"$'\t\C-aecho "<"; echo \C-e ">"; exit'
zpty -r shell seen $'*\n<\r\n*>\r\n'; print -r -- "${seen##*$'<\r\n'}"
"""


class ShellsAndEditors(InstallCase):
    def setUp(self):
        super().setUp()
        self.share = self.install("tree") / "share"
        self.path = {"PATH": f"{self.folder / 'tree/bin'}:{os.environ['PATH']}"}

    def options(self, command):
        return re.findall(r"(?m)^ +(?:-., )?(--\S+)", self.courant(command, "--help").stdout)

    def bash(self, line):
        script = self.share / "bash-completion/completions/courant"
        done = self.execute("bash", "-c", BASH, "bash", script, *line.split(" "), env=self.path)
        return done.stdout.split()

    def test_man_page_and_bash_know_every_option(self):
        page = self.execute("man", "--warnings", "-l", self.share / "man/man1/courant.1")
        self.assertEqual(page.stderr, "")
        sections = dict(re.findall(r"(?ms)^   courant (\w+)(.*?)Example:", page.stdout))
        self.assertLessEqual({"run", "emit", "show"}, sections.keys())
        self.assertEqual(self.bash("courant "), [*sections, "--help", "--version"])
        for command, text in sections.items():
            options = self.options(command)
            self.assertEqual(re.findall(r"(?m)^ {7}(?:-., )?(--\S+)", text), options)
            self.assertEqual(self.bash(f"courant {command} --"), options)

    def test_bash_offers_names_and_paths(self):
        self.write("problem pulse_of_mine { }", "unfinished.cfl")
        self.write("limiter super(r) = 1", "mine.cfl")
        for line, offered in {
            "courant run pulse": ["pulse_and_square"],
            "courant run -f unfinished.cfl pulse_a": ["pulse_and_square"],
            "courant run sod --json mi": ["mine.cfl"],
            "courant run sod -s leap": ["leapfrog"],
            "courant run sod --scheme = leap": ["leapfrog"],
            "courant run sod --cells ": [],
            "courant emit upwind --equation bur": ["burgers"],
            "courant emit upwind --name ": [],
            "courant emit upwind --target ": ["cpu", "device"],
            "courant emit upwind --type f": ["float"],
            "courant emit upwind -o ": ["tree"],
            "courant analyze -f mine.cfl --limiter sup": ["super", "superbee"],
            "courant show van_l": ["van_leer"],
        }.items():
            with self.subTest(line=line):
                self.assertEqual(self.bash(line), offered)

    def test_zsh_completes_a_name(self):
        folder, line = self.share / "zsh/site-functions", "courant run sod --scheme=leapf"
        done = self.execute("zsh", "-fc", ZSH, "zsh", folder, line, env=self.path)
        self.assertEqual(done.stdout.strip(), "courant run sod --scheme=leapfrog >")

    def test_vim_colours_by_place(self):
        expected = {
            (1, "scheme"): "Declaration",
            (1, "mine"): "Name",
            (1, "note"): "Comment",
            (2, "nothing"): "String",
            (3, "claims"): "Statement",
            (3, "order"): "Claim",
            (3, "1.5"): "Number",
            (4, "let"): "Statement",
            (4, "order"): "",
            (4, "then"): "Reserved",
            (4, "sqrt"): "Builtin",
            (4, "flux"): "Builtin",
            (4, "u["): "Value",
            (6, "unknown"): "Statement",
            (6, "flux"): "Statement",
        }
        lines = DESCRIPTION.splitlines()
        places = [[row, lines[row - 1].index(word) + 1] for row, word in expected]
        groups = f"map({places}, {{_, p -> synIDattr(synID(p[0], p[1], 1), 'name')}})"
        self.execute(
            *("vim", "-Nes", "-u", "NONE", "-i", "NONE"),
            *("--cmd", "set rtp^=tree/share/vim/vimfiles | filetype plugin on | syntax on"),
            *("-c", f"call writefile({groups}, 'groups')", "-c", "quit", self.write(DESCRIPTION)),
        )
        found = (self.folder / "groups").read_text().replace("courant", "").splitlines()
        self.assertEqual(dict(zip(expected, found)), expected)

    def test_vs_code_finds_its_grammar(self):
        def read(name):
            return json.loads((self.share / "courant/vscode" / name).read_text())

        offered = read("package.json")["contributes"]
        (language,), (entry,) = offered["languages"], offered["grammars"]
        self.assertEqual(read(language["configuration"])["comments"], {"lineComment": "#"})
        grammar = read(entry["path"])
        self.assertEqual(grammar["scopeName"], entry["scopeName"])
        rules = {rule["name"]: rule for rule in grammar["repository"]["expression"]["patterns"]}
        calls = re.finditer(rules["support.function.courant"]["match"], DESCRIPTION)
        self.assertEqual([call[0] for call in calls], ["sqrt", "flux"])

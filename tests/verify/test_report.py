"""courant report: what the site says, what a browser makes of it, and whose files it touches."""

import html
import json
import re

from browser import browser
from harness import CourantCase
from pictures import AWKWARD, texts, without_gnuplot

BACKWARD = """
scheme backward {
  claims conservative, order 1, stable 0 <= nu <= 1
  u[n+1, i] = u[i] - dt/dx * (flux(u[i]) - flux(u[i-1]))
}
"""
HOPEFUL = """
scheme Backward {
  claims order 3
  u[n+1] = step(lax_wendroff, u, dt)
}
scheme abstract(weight) { u[n+1] = weight * u }
"""
SORTS = """
scheme idle { u[n+1] = u }
scheme plane { u[n+1] = step(heat_explicit_2d, u, dt) }
scheme wrap(S: scheme) { u[n+1] = step(S, u, dt) }
problem shock {
  equation burgers; domain 0 .. 1; cells 20; boundary periodic
  initial u = sin(2*pi*x); scheme wrap(godunov); cfl 0.5; until 1
}
"""
AWKWARD_NAME = 'a "b" `touch ran` <script>\n*/ c.cfl'

# Opens a page at the width of a phone, and leaves what `probe` finds in it for --dump-dom to print.
FRAME = """<iframe src="%s" width="360" onload="
  const page = this.contentDocument, all = (selector) => [...page.querySelectorAll(selector)];
  document.body.textContent = JSON.stringify(%s)"></iframe>"""


class ReportCase(CourantCase):
    def report(self, text, name="case.cfl", **options):
        return self.courant("report", self.write(text, name), "-o", "site", **options)

    def read(self, name):
        return (self.folder / "site" / name).read_text(encoding="utf-8")

    def words(self, name):
        return html.unescape(re.sub("<[^>]*>", "", self.read(name)))

    def files(self):
        site = self.folder / "site"
        return {str(path.relative_to(site)) for path in site.rglob("*") if path.is_file()}


class Contents(ReportCase):
    def test_a_page_tells_the_truth_about_upwinding(self):
        self.report(BACKWARD)
        page, words = self.read("schemes/backward.html"), self.words("schemes/backward.html")
        self.assertIn(BACKWARD.strip(), words)
        self.assertIn("proved stable 0 <= nu <= 1", words)
        self.assertIn("u_t + c*u_x = (1 - nu)/2 * c*dx*u_xx", words)
        self.assertIn("n+1·●·\nn●●·\ni-1ii+1", words)
        self.assertGreater(float(re.search(r"Speed: ([\d.]+) million", words)[1]), 0)
        self.assertIn("exact", texts(self.folder / "site/schemes/backward-solution-1.svg"))
        links = re.findall(r'(?:src|href)="([^"]*)"', page)
        self.assertEqual(sum(link.endswith(".svg") for link in links), 3)
        for link in links:
            self.assertTrue((self.folder / "site/schemes" / link).is_file(), link)
        for name in ("index.html", "report.css", "sort.js"):
            self.assertNotRegex(self.read(name), r"https?:|url\(|@import")

    def test_a_stencil_covers_every_branch(self):
        stencils = {
            "upwind": "n+1·●·\nn●●●\ni-1ii+1",
            "flux_limited(minmod)": "n+1··●··\nn●●●●●\ni-2i-1ii+1i+2",
            "lax_friedrichs": "n+1·●·\nn●·●\ni-1ii+1",
        }
        text = "".join(
            f"scheme s{k} {{ u[n+1] = step({scheme}, u, dt) }}\n"
            for k, scheme in enumerate(stencils)
        )
        text += """scheme backward_in_time {
          let F[i+1/2] = if flux'(u[i]) > 0 then 1 else 0
          solve v[i]: v[i] = u[i] - dt/dx * (F[i+1/2] * (flux(v[i]) - flux(v[i-1]))
                                             + (1 - F[i+1/2]) * (flux(v[i+1]) - flux(v[i])))
          u[n+1] = v
        }"""
        self.report(text, env=without_gnuplot(self.folder))
        for k, stencil in enumerate(stencils.values()):
            self.assertIn(stencil, self.words(f"schemes/s{k}.html"))
        self.assertIn("n+1●●●\nn·●·\ni-1ii+1", self.words("schemes/backward_in_time.html"))

    def test_a_false_claim_is_shown_and_fails(self):
        self.assertIn("is false", self.report(BACKWARD + HOPEFUL, status=1).stderr)
        self.assertIn("3 proved, 0 tested, 1 false", self.words("index.html"))
        self.assertIn(
            "false order 3 (linear advection, 1-D, periodic)Evidence: its order is 2",
            self.words("schemes/backward_2.html"),
        )
        self.assertIn("a parameter has no default", self.words("schemes/abstract.html"))

    def test_without_gnuplot_only_the_plots_are_missing(self):
        done = self.report(BACKWARD, env=without_gnuplot(self.folder))
        for text in (done.stderr, self.read("index.html"), self.read("schemes/backward.html")):
            self.assertIn("gnuplot-nox", text)
        self.assertEqual({name[-4:] for name in self.files()} & {".svg", "rd.c"}, {"rd.c"})

    def test_every_sort_of_scheme_is_shown_at_work(self):
        self.report(SORTS)
        for name, problem in (("idle", "model"), ("wrap", "shock"), ("plane", "model")):
            self.assertNotIn("Messages", self.words(f"schemes/{name}.html"))
            labels = texts(self.folder / f"site/schemes/{name}-solution-1.svg")
            self.assertTrue(any(label.startswith(f"{problem} at t = 1,") for label in labels), name)

    def test_it_needs_a_folder(self):
        self.assertIn("-o DIR", self.courant("report", status=2).stderr)


class Ownership(ReportCase):
    def test_only_its_own_files_are_deleted(self):
        self.report(BACKWARD)
        self.write("mine", "site/notes.html")
        self.write(self.read("schemes/backward.c"), "site/schemes/copy.c")
        self.write("/* edited */" + self.read("schemes/backward.h"), "site/schemes/backward.h")
        self.report("# nothing is left\n")
        kept = {"notes.html", "schemes/copy.c", "schemes/backward.h"}
        self.assertEqual(self.files(), kept | {"index.html", "report.css", "sort.js"})

    def test_a_file_in_the_way_stops_it(self):
        (self.folder / "site/schemes").mkdir(parents=True)
        for name in ("index.html", "schemes/backward.c"):
            self.write("mine", f"site/{name}")
            self.assertIn(f"'site/{name}' is in the way", self.report(BACKWARD, status=1).stderr)
            self.assertEqual((self.files(), self.read(name)), ({name}, "mine"))
            (self.folder / "site" / name).unlink()


class InBrowser(ReportCase):
    def browse(self, page, probe):
        if not browser():
            self.skipTest("it needs a Chromium or Chrome that is not a snap")
        frame = self.folder / self.write(FRAME % (f"site/{page}", probe), "frame.html")
        dump = self.execute(*browser(), frame.as_uri()).stdout
        return json.loads(html.unescape(re.search("<body>(.*)</body>", dump, re.DOTALL)[1]))

    def test_the_table_sorts(self):
        self.report(HOPEFUL + BACKWARD, status=1)
        by_order, reverse, by_name = self.browse(
            "index.html",
            """[2, 2, 0].map((column) => (all('thead button')[column].click(),
                 all('tbody a').map((link) => link.textContent)))""",
        )
        self.assertEqual(by_order, ["backward", "Backward", "abstract"])
        self.assertEqual(reverse, ["Backward", "backward", "abstract"])
        self.assertEqual(by_name, ["abstract", "backward", "Backward"])

    def test_text_stays_text_and_fits_a_phone(self):
        description = AWKWARD.replace("\\", "")
        (self.folder / AWKWARD_NAME).parent.mkdir()
        text = BACKWARD.replace("{", f'{{ # "{AWKWARD}\n  "{description}"', 1)
        self.report(text, AWKWARD_NAME)
        words, scripts, pictures, overflow = self.browse(
            "schemes/backward.html",
            """[page.body.textContent, page.scripts.length, all('img').map((i) => i.naturalWidth),
                page.documentElement.scrollWidth - page.documentElement.clientWidth]""",
        )
        for expected in (f"\n{description}\n", f'# "{AWKWARD}', AWKWARD_NAME):
            self.assertIn(expected, words)
        self.assertEqual((scripts, pictures, overflow), (1, [640] * 3, 0))
        self.assertIn(description, self.words("index.html"))
        self.execute("cc", "-fsyntax-only", "-Wall", "-Werror", "site/schemes/backward.c")
        self.assertFalse((self.folder / "ran").exists())

"""`fit`, `predict` and `check` as a user runs them.

The first argument is the saddle program. Any others are the command that starts saddle-mpi, which
is then tested in its place; or `--public`, to fit the public data sets.
"""

import csv
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

SADDLE = sys.argv[1:2]
MPI = sys.argv[2:]


def run(*words: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run([str(w) for w in words], capture_output=True, text=True, timeout=100)


class Case(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.model = self.folder / "model.json"

    def file(self, name: str, text: str) -> Path:
        (self.folder / name).write_text(text)
        return self.folder / name

    def fit(self, program: list[str], data: object, flags: str, code: int = 0) -> Any:
        done = run(*program, "fit", data, *flags.split(), "--quiet", "--model", self.model)
        self.assertEqual(done.returncode, code, done.stdout + done.stderr)
        return json.loads(self.model.read_text())


class Fit(Case):
    def test_a_line_is_fitted_and_applied_by_column_name(self) -> None:
        data = self.file("line.csv", "a,b,cost\n1,4,-5\n2,1,6\n5,2,9\n0,3,-4\n")
        model = self.fit(SADDLE, data, "--loss squared")
        for found, true in zip([*model["weights"], model["intercept"]], [2, -3, 5], strict=True):
            self.assertAlmostEqual(found, true, 6)
        new = self.file("new.csv", "name,b,a\nfirst,10,100\n")
        self.assertAlmostEqual(
            float(run(*SADDLE, "predict", new, "--model", self.model).stdout), 175
        )

    def test_a_zero_based_model_reads_new_data_the_same_way(self) -> None:
        self.fit(SADDLE, self.file("old", "no 0:2\nyes 1:3\n"), "--loss hinge --l2 0.01")
        done = run(*SADDLE, "predict", self.file("new", "yes 1:4\n"), "--model", self.model)
        self.assertEqual(done.stdout, "yes\n")
        self.assertIn("100.00%", done.stderr)

    def test_a_hard_margin_gives_a_hyperplane_or_a_common_point(self) -> None:
        model = self.fit(SADDLE, self.file("apart", "1 1:7\n-1 1:2\n-1\n"), "--hard-margin")
        self.assertAlmostEqual(model["margin"], 2.5)
        self.assertEqual(model["support_vectors"], [0, 1])
        model = self.fit(SADDLE, self.file("mixed", "-1 1:7\n1 1:2\n-1\n"), "--hard-margin", 3)
        self.assertAlmostEqual(model["common_point"][0], 2, 6)

    def test_a_limit_still_writes_the_model(self) -> None:
        model = self.fit(SADDLE, "data/houses.csv", "--loss huber --max-iterations 1", 1)
        self.assertEqual(model["status"], "iteration_limit")

    def test_bad_usage_names_its_cause_and_loses_nothing(self) -> None:
        data = self.file("data", "1 1:7\n-1 1:2\n")
        for flags, cause in [
            ("--loss cubic", "logistic"),
            ("--l1 -1", "--l1"),
            ("--hard-margin --l2 1", "--l2"),
            ("--hard-margin --loss squared", "hinge"),
            (f"--model {data}", "would be lost"),
        ]:
            done = run(*SADDLE, "fit", data, *flags.split())
            self.assertEqual(done.returncode, 2, flags)
            self.assertIn(cause, done.stderr)
        self.assertEqual(data.read_text(), "1 1:7\n-1 1:2\n")


class Check(Case):
    def test_a_true_answer_passes_and_a_spoiled_one_does_not(self) -> None:
        answer = self.folder / "answer.json"
        for name in ["portfolio.qps", "transport.mps", "distance.cbf", "infeasible.mps"]:
            run(*SADDLE, "solve", f"data/{name}", "--solution", answer)
            self.assertEqual(run(*SADDLE, "check", f"data/{name}", answer).returncode, 0, name)
            solution = json.loads(answer.read_text())
            solution["x"] = [x + 0.5 for x in solution["x"]]
            solution["y"] = [-y for y in solution["y"]]
            answer.write_text(json.dumps(solution))
            self.assertEqual(run(*SADDLE, "check", f"data/{name}", answer).returncode, 1, name)

    def test_a_ray_counts_only_beside_a_feasible_point(self) -> None:
        text = "Minimize\n - a - 2 b\nSubject To\n gap: a - b >= 3\n cap: a - b <= {}\nEnd\n"
        sound, contradictory = (self.file(f"{u}.lp", text.format(u)) for u in (4, 2))
        answer = self.folder / "answer.json"
        self.assertEqual(run(*SADDLE, "solve", sound, "--solution", answer).returncode, 4)
        written = json.loads(answer.read_text())
        for point, holds in [(written["feasible_x"], True), (None, True), ([9, 1], False)]:
            answer.write_text(json.dumps(written | {"feasible_x": point}))
            self.assertEqual(run(*SADDLE, "check", sound, answer).returncode == 0, holds)
            self.assertEqual(run(*SADDLE, "check", contradictory, answer).returncode, 1)

    def test_a_point_that_has_run_away_is_not_feasible(self) -> None:
        problem = self.file("p.lp", "Minimize\n 0 a\nSubject To\n a - b >= 1\n a - b <= 0\nEnd\n")
        for size in [1e8, 1e14, 1e18]:
            answer = self.file("x.json", json.dumps({"x": [size, size], "y": [0, 0]}))
            self.assertEqual(run(*SADDLE, "check", problem, answer).returncode, 1, size)

    def test_multipliers_are_found_for_a_bare_point(self) -> None:
        problem = self.file("p.lp", "Maximize\n 3 a + b\nSubject To\n cap: 2 a + b <= 8\nEnd\n")
        done = run(*SADDLE, "check", problem, self.file("x.json", '{"x": [4, 0]}'), "--active")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("strict_maximum", done.stdout)
        self.assertIn("row cap at its upper bound, multiplier 1.5", done.stdout)


class Ranks(Case):
    def test_both_splits_reach_the_central_objective(self) -> None:
        for data, flags in [
            ("data/parts.svm", "--loss logistic --l1 0.01"),
            ("data/houses.csv", "--loss squared --l2 0.1"),
            (self.file("tiny", "1 1:2\n-1 1:-3\n1\n"), "--loss hinge --l2 0.1"),
        ]:
            central = self.fit(SADDLE, data, flags + " --tol 1e-12")
            for split in ["rows", "columns"]:
                model = self.fit(MPI, data, f"{flags} --split {split} --tol 1e-9")
                self.assertAlmostEqual(model["objective"] / central["objective"], 1, 6)
                for found, true in zip(model["weights"], central["weights"], strict=True):
                    self.assertAlmostEqual(found, true, 2)

    def test_pieces_of_a_file_agree_on_its_columns_and_name_its_faults(self) -> None:
        lines = [f"{k % 7 - 3} 1:{k % 5} 2:{k % 3}\n" for k in range(200)]
        for odd in ["9 6:1\n", "9 0:1\n", "# a comment\n"]:
            data = self.file("samples", "".join([*lines[:150], odd, *lines[150:]]))
            flags = "--loss squared --l2 0.1 --tol 1e-10"
            central = self.fit(SADDLE, data, flags)["objective"]
            self.assertAlmostEqual(self.fit(MPI, data, flags)["objective"], central, 7)
        data = self.file("samples", "".join([*lines[:150], "1 1:x\n", *lines[150:]]))
        self.assertIn("samples:151:", run(*MPI, "fit", data).stderr)

    def test_a_problem_in_blocks_gets_one_solution_file(self) -> None:
        whole, solution = self.folder / "farmer.mps", self.folder / "solution.json"
        self.assertEqual(run(*SADDLE, "convert", "data/farmer.cor", whole).returncode, 0)
        for problem in ["data/farmer.cor", whole]:
            done = run(*MPI, "solve", problem, "--solution", solution)
            self.assertEqual(done.returncode, 0, done.stderr)
            found = json.loads(solution.read_text())
            self.assertAlmostEqual(found["objective"], -108390, 1)
            self.assertEqual([round(x) for x in found["x"][:3]], [170, 80, 250])
            self.assertEqual(run(*SADDLE, "check", whole, solution).returncode, 0)

    def test_an_error_on_one_rank_ends_all_with_its_message(self) -> None:
        done = run(*MPI, "fit", "data/parts.svm", "--model", self.folder / "absent" / "m.json")
        self.assertEqual(done.returncode, 2)
        self.assertEqual(done.stderr.count("absent/m.json"), 1)

    def test_a_deadline_ends_all_ranks_with_a_model(self) -> None:
        model = self.fit(MPI, "data/parts.svm", "--loss hinge --l1 0.01 --time-limit 0", 1)
        self.assertEqual(model["status"], "time_limit")


@unittest.skipUnless(os.environ.get("SADDLE_DATA"), "SADDLE_DATA does not name the public sets")
class PublicData(Case):
    def test_the_reference_objectives_are_reached(self) -> None:
        folder = Path(os.environ["SADDLE_DATA"]) / "libsvm"
        lines = (folder / "reference.tsv").read_text().splitlines()
        for row in csv.DictReader(lines, delimiter="\t"):
            flags = f"--loss {row['loss']} --l1 {row['l1']} --l2 {row['l2']}"
            flags += " --no-intercept" if row["intercept"] == "no" else ""
            reference = float(row["objective"])
            for method in ["", " --method admm --tol 1e-6"]:
                found = self.fit(SADDLE, folder / row["file"], flags + method)["objective"]
                self.assertAlmostEqual(found, reference, delta=1e-6 + 1e-4 * reference)


if __name__ == "__main__":
    chosen = ["PublicData"] if MPI == ["--public"] else ["Ranks"] if MPI else ["Fit", "Check"]
    unittest.main(argv=sys.argv[:1] + chosen)

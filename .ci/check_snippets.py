"""Checks that each C, C++ or Python snippet in the manual is an excerpt of a tested example.

An excerpt is a run of whole lines of one file in docs/examples, all shifted by the same indent.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from textwrap import dedent

ROOT = Path(__file__).resolve().parent.parent
SUFFIX = {"c": ".c", "cpp": ".cpp", "c++": ".cpp", "python": ".py", "py": ".py"}
SNIPPET = re.compile(r"^ *```(\S+)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)


def is_excerpt(snippet: str, example: Path) -> bool:
    lines, length = example.read_text().splitlines(keepends=True), snippet.count("\n")
    return any(dedent("".join(lines[i : i + length])) == snippet for i in range(len(lines)))


def faults() -> Iterator[str]:
    for page in sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")]):
        text = page.read_text()
        for match in SNIPPET.finditer(text):
            if suffix := SUFFIX.get(match[1]):
                examples = ROOT.glob(f"docs/examples/**/*{suffix}")
                if not any(is_excerpt(dedent(match[2]), example) for example in examples):
                    line = text.count("\n", 0, match.start()) + 1
                    yield f"{page.relative_to(ROOT)}:{line}: not an excerpt of a tested example"


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)

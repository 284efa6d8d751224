"""Puts into a wheel the system's libraries that it loads, and their licenses.

usage: bundle_wheel.py WHEEL OUTPUT_FOLDER
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def unpacked(wheel: Path, folder: Path) -> Path:
    output_of(sys.executable, "-m", "wheel", "unpack", wheel, "--dest", folder)
    return next(folder.iterdir())


def owner(library: Path) -> str:
    """The Debian package that a library comes from."""
    return output_of("dpkg-query", "--search", f"*/{library.parent.name}/{library.name}").split(
        ":"
    )[0]


def main(wheel: Path, destination: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        module = next(unpacked(wheel, work / "plain").glob("saddle/_core*.so"))
        loaded = [
            Path(path).resolve() for path in re.findall(r"=> (/\S+)", output_of("ldd", module))
        ]
        output_of(sys.executable, "-m", "auditwheel", "repair", wheel, "-w", work / "repaired")
        tree = unpacked(next((work / "repaired").iterdir()), work / "bundled")

        # auditwheel puts a hash into each name.
        bundled = {re.sub(r"-[0-9a-f]{8}\.", ".", p.name) for p in tree.glob("saddle.libs/*")}
        packages = {owner(library) for library in loaded if library.name in bundled}
        packages |= {"libeigen3-dev", "nlohmann-json3-dev"}  # headers, compiled in
        licenses = next(tree.glob("*.dist-info")) / "licenses" / "bundled"
        licenses.mkdir(parents=True)
        for package in packages:
            text = Path("/usr/share/doc", package, "copyright").read_text()
            (licenses / f"{package}.txt").write_text(text)
            for common in re.findall(r"/usr/share/common-licenses/[\w.-]*\w", text):
                if Path(common).is_file():
                    shutil.copy(common, licenses)
        destination.mkdir(parents=True, exist_ok=True)
        print(output_of(sys.executable, "-m", "wheel", "pack", tree, "-d", destination), end="")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))

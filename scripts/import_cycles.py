"""Fails where source files import each other, directly or through others. Re-exports are followed to their source."""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

RUST_USE = re.compile(r"^\s*(pub\S* )?use ([^;]*);", re.MULTILINE)
RUST_PATH = re.compile(r"(?<!\$)\b(?:crate|super)(?:::\w+)+")
TS_IMPORT = re.compile(r'from "(@/|\.)([^"]*)"')


def use_paths(tree: str) -> Iterator[list[str]]:
    """`a::{b, c::d}` gives a::b and a::c::d."""
    prefixes: list[list[str]] = [[]]
    path: list[str] = []
    for word in re.findall(r"\w+|[{},]", re.sub(r" as \w+", "", tree) + ","):
        if word == "{":
            prefixes.append(prefixes[-1] + path)
        elif word in ",}" and path:
            yield prefixes[-1] + path
        if word == "}":
            prefixes.pop()
        path = [] if word in "{,}" else [*path, word]


def folder_of(file: Path) -> Path:
    return file.parent if file.stem in ("mod", "lib", "main") else file.with_suffix("")


def module_file(folder: Path) -> Path | None:
    files = [
        folder / "mod.rs",
        folder / "lib.rs",
        folder / "main.rs",
        folder.with_suffix(".rs"),
    ]
    return next((file for file in files if file.is_file()), None)


def defining_file(root: Path, file: Path, path: list[str]) -> Path:
    for name in path:
        folder = {"crate": root, "super": folder_of(file).parent}.get(
            name, folder_of(file) / name
        )
        if module := module_file(folder) if name.islower() else None:
            file = module
            continue
        for public, tree in RUST_USE.findall(file.read_text()):
            for exported in use_paths(tree):
                if public and exported[-1] == name and exported != path:
                    return defining_file(root, file, exported)
        break
    return file


def rust_imports(root: Path, file: Path) -> set[Path]:
    source = re.sub(r"//.*", "", file.read_text())
    paths = [
        path
        for public, tree in RUST_USE.findall(source)
        if not public
        for path in use_paths(tree)
    ]
    paths += [path.split("::") for path in RUST_PATH.findall(RUST_USE.sub("", source))]
    children = re.findall(r"^(?:pub\S* )?mod (\w+);", source, re.MULTILINE)
    paths += [
        [child, name]
        for child in children
        for name in re.findall(rf"\b{child}::(\w+)", RUST_USE.sub("", source))
    ]
    return {defining_file(root, file, path) for path in paths} - {file}


def typescript_imports(root: Path, file: Path) -> set[Path]:
    found = set()
    for start, rest in TS_IMPORT.findall(file.read_text()):
        base = root / rest if start == "@/" else file.parent / f".{rest}"
        found |= {
            path.resolve()
            for end in (".ts", ".tsx", "/index.ts")
            if (path := Path(f"{base}{end}")).is_file()
        }
    return found


def main() -> int:
    project = Path(__file__).resolve().parent.parent
    imports: dict[Path, set[Path]] = {}
    for root in [*project.glob("crates/*/src"), project / "src-tauri/src"]:
        imports |= {file: rust_imports(root, file) for file in root.rglob("*.rs")}
    for root in (project / "ui/src", project / "clients/node/src"):
        imports |= {
            file: typescript_imports(root, file) for file in root.rglob("*.ts*")
        }
    cycles = 0
    while True:
        try:
            graphlib.TopologicalSorter(imports).prepare()
            return 1 if cycles else 0
        except graphlib.CycleError as error:
            cycle: list[Path] = error.args[1][::-1]
            print(
                "import cycle:",
                " -> ".join(str(file.relative_to(project)) for file in cycle),
            )
            imports[cycle[0]].discard(cycle[1])
            cycles += 1


if __name__ == "__main__":
    sys.exit(main())

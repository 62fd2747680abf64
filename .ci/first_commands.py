"""first_commands.py DATABASE FOLDER: writes a compilation database for clang-tidy, lists its files.

It keeps one command a file, the real form where there are two, without gcc's own options.
"""
import json
import sys
from pathlib import Path


def main(database: str, folder: str) -> None:
    commands: dict[Path, dict[str, str]] = {}
    for entry in json.loads(Path(database).read_text()):
        path = (Path(entry["directory"]) / entry["file"]).resolve()
        entry["command"] = entry["command"].replace(" -fcx-fortran-rules", "")
        if path not in commands or "-DSCALAR_IS_REAL" in entry["command"]:
            commands[path] = entry
    Path(folder, "compile_commands.json").write_text(json.dumps(list(commands.values())))
    print(*commands, sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])

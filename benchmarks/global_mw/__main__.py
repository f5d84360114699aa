"""python -m benchmarks.global_mw FOLDER [--write] [--score]"""

import argparse
from pathlib import Path

from wadati.schema.model_spec import SHIPPED_FILE

from benchmarks.global_mw import scores
from benchmarks.global_mw.events import joined
from benchmarks.global_mw.training import FILES, as_text, read_files, train


def main() -> None:
    parser = argparse.ArgumentParser(description=f"FOLDER holds {', '.join(FILES)}.")
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--write", action="store_true", help="fit all events, and replace the shipped numbers"
    )
    parser.add_argument("--score", action="store_true", help="fit parts of them, and score the rest")
    options = parser.parse_args()
    if missing := [name for name in FILES if not (options.folder / name).is_file()]:
        parser.error(f"{options.folder} lacks {', '.join(missing)}")
    if not options.write and not options.score:
        parser.error("give --write, --score or both")
    files = read_files(options.folder)
    if options.write:
        Path(str(SHIPPED_FILE)).write_text(as_text(train(joined(list(files.values())))), "utf-8")
        print(f"Wrote {SHIPPED_FILE}")
    if options.score:
        scores.print_all(files)


if __name__ == "__main__":
    main()

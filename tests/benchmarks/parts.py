"""Running the parts of a benchmark that its command line names."""

import sys


def run_parts(*parts):
    """Without a name, all of them."""
    by_name = {part.__name__: part for part in parts}
    unknown = [name for name in sys.argv[1:] if name not in by_name]
    if unknown:
        sys.exit(f"There is no part {unknown[0]}: use {', '.join(by_name)}.")
    for name in sys.argv[1:] or by_name:
        by_name[name]()
        sys.stdout.flush()

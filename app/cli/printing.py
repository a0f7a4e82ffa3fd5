"""Text for the terminal."""

import sys

VERDICT_COLOURS = {"pass": "green", "fail": "red", "inconclusive": "yellow"}


def printable(text: str) -> str:
    """Without control characters, with which a file's text could take over the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def tell(line: str) -> None:
    """On standard error, which leaves standard output to the results."""
    print(printable(line), file=sys.stderr, flush=True)

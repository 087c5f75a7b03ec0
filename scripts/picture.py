"""Draws the speed-ups of the first table of docs/performance.md, as SVG on a logarithmic scale.

Usage: picture.py < docs/performance.md > docs/performance.svg
"""

import math
import re
import sys
from collections.abc import Iterator
from html import escape

WIDTH, LINE = 900, 20
# Where a speed-up of 1 lies, and the width of a factor of ten.
EVEN, DECADE = 440, 58


def speed_ups(page: str) -> Iterator[tuple[str, str, str]]:
    """Each task, peer and speed-up, but for the rows that compare kenning with itself."""
    for line in page.split("## Beside the peers")[1].split("\n## ")[0].splitlines():
        match [cell.strip() for cell in line.split("|")]:
            case ["", task, _, peer, _, ratio, ""] if ratio.endswith("×") and not re.match(
                "`|one ", peer
            ):
                yield re.sub(r"`| \(.*", "", task), peer.split(",")[0], ratio


def drawn(rows: list[tuple[str, str, str]]) -> Iterator[str]:
    height = LINE * (len(rows) + 3)
    yield f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}"'
    yield 'font-family="sans-serif" font-size="12">'
    yield f'<rect width="{WIDTH}" height="{height}" fill="#fff"/>'
    yield f'<text x="{EVEN}" y="16" font-weight="bold">Speed-up over the peer</text>'
    for power in range(-1, 6):
        x = EVEN + DECADE * power
        yield f'<path d="M{x} 42V{height - 8}" stroke="{"#ddd" if power else "#444"}"/>'
        yield f'<text x="{x}" y="36" text-anchor="middle" fill="#555">{10**power:,}</text>'
    for index, (task, peer, ratio) in enumerate(rows):
        y, length = LINE * (index + 3), DECADE * math.log10(float(re.sub(r"[^\d.]", "", ratio)))
        right, colour = EVEN + max(length, 0), "#3a4a9f" if length > 0 else "#c4372c"
        yield f'<text x="{EVEN - DECADE - 8}" y="{y}" text-anchor="end">{escape(task)}</text>'
        yield f'<path d="M{EVEN} {y - 4}h{length:.0f}" stroke-width="14" stroke="{colour}"/>'
        yield f'<text x="{right + 6:.0f}" y="{y}">{escape(f"{ratio} {peer}")}</text>'
    yield "</svg>"


if __name__ == "__main__":
    print(*drawn(list(speed_ups(sys.stdin.read()))), sep="\n")

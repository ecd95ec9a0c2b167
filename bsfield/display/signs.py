"""Stand-ins, one cell wide, for the signs that Windows's old console cannot draw.

Its Western fonts lack ticks and thin bars. Its Chinese fonts draw each sign of Big5 two cells
wide, which would push the rest of the line aside.
"""

SOLID = "▅▆▇█▉▊▋"
_GROUPS = {
    "v": "✓↓▼",
    "x": "✗×",
    "^": "↑▲",
    "<": "←◀≤",
    ">": "→▶≥",
    "\\": "↖↘",
    "/": "↗↙",
    "-": "─–—−╸╺▔",
    "=": "━▄▀",
    "|": "│┃▌▍▎▏▐▕",
    "+": "┌┐└┘├┤┬┴┼┏┓┗┛",
    "_": "▁▂▃",
    "#": f"▓{SOLID}",
    ":": "░▒",
    ".": "·…•" + "".join(map(chr, range(0x2801, 0x2900))),  # A plot's dots are Braille.
    " ": "\u2800",
    '"': "“”",
    "'": "‘’",
    "~": "±",
    "S": "§",
    "R": "Ω",
    # Big5 has neither, so they are narrow.
    "º": "°",
    "µ": "μ",
}
PLAIN_SIGNS = {ord(sign): plain for plain, signs in _GROUPS.items() for sign in signs}

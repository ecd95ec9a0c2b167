"""Dark for indoors, and black on white for a roof in the sun."""

from textual.theme import Theme


def _theme(name: str, ink: str, paper: str, primary: str, **colours: str) -> Theme:
    cursor = {
        f"block-cursor-{state}{part}": value
        for state in ("", "blurred-")
        for part, value in (("background", primary), ("foreground", paper), ("text-style", "bold"))
    }
    return Theme(
        name=name,
        primary=primary,
        foreground=ink,
        background=paper,
        surface=paper,
        panel=colours["panel"],
        success=colours["success"],
        warning=colours["warning"],
        error=colours["error"],
        dark=name == "night",
        variables=cursor | {"input-cursor-background": ink, "input-cursor-foreground": paper},
    )


NIGHT = _theme(
    "night",
    ink="#f2f2f2",
    paper="#101418",
    primary="#6cb6ff",
    panel="#2a323c",
    success="#63d471",
    warning="#ffd24a",
    error="#ff7b72",
)
SUNLIGHT = _theme(
    "sunlight",
    ink="#000000",
    paper="#ffffff",
    primary="#00308f",
    panel="#dcdcdc",
    success="#005a1e",
    warning="#7a3e00",
    error="#a80000",
)

"""The draft's rules, and others made from them."""

import shutil

from bsfield.rules.rule_set import FOLDERS, first_rules

RULES = first_rules()


def amended(folder, **changes):
    """A copy of the draft's folder, with pairs of texts replaced in the files that are named."""
    shutil.copytree(FOLDERS / "draft", folder)
    for name, pairs in ({"about": [("（草案）", ""), ("2020", "2021")]} | changes).items():
        text = (path := folder / f"{name}.toml").read_text(encoding="utf-8")
        for old, new in pairs:
            assert old in text
            text = text.replace(old, new)
        path.write_text(text, encoding="utf-8")
    return folder

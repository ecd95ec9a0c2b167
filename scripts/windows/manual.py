"""The manual as web pages, which a bare laptop's browser opens with no network."""

import base64
import html
import mimetypes
import os
import re
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from . import BuildError

GUIDES = ("first-inspection.md", "first-inspection.zh-TW.md")
_PAGE = """<!doctype html>
<html lang="{language}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>{title}</title>
<style>
body {{ font: 17px/1.6 "Segoe UI", "Microsoft JhengHei", sans-serif; max-width: 54em;
  margin: 2em auto; padding: 0 1em; }}
img {{ max-width: 100%; }}
table {{ border-collapse: collapse; }}
th, td {{ border: 1px solid #bbb; padding: .3em .6em; text-align: left; vertical-align: top; }}
code, pre {{ font-family: Consolas, monospace; background: #f2f2f2; }}
pre {{ padding: .7em; overflow-x: auto; }}
</style>
{body}</html>
"""


def write_manual(checkout: Path, out: Path) -> None:
    """The guides go beside bsfield.cmd, and the pages that they link to into `manual`."""
    checkout = checkout.resolve()
    docs = checkout / "docs"
    pages = {path: out / "manual" / path.name for path in checkout.glob("README*.md")}
    pages |= {path: out / "manual" / path.relative_to(docs) for path in docs.rglob("*.md")}
    pages |= {docs / name: out / name for name in GUIDES}
    pages = {source: target.with_suffix(".html") for source, target in pages.items()}
    for source, target in pages.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(_page(source, pages), encoding="utf-8")


def _page(source: Path, pages: dict[Path, Path]) -> str:
    from markdown_it import MarkdownIt

    markdown = MarkdownIt("commonmark").enable("table")
    tokens = markdown.parse(_read(source, source).decode("utf-8"))
    titles = []
    for before, token in zip([None, *tokens], tokens, strict=False):
        parts = token.children or []
        if before and before.type == "heading_open":
            titles.append("".join(part.content for part in parts))
            before.attrs["id"] = re.sub(r"[^\w -]", "", titles[-1].lower()).replace(" ", "-")
        for part in parts:
            if part.type == "image":
                part.attrs["src"] = _embedded(source, str(part.attrs["src"]))
            elif part.type == "link_open":
                link = _link(source, str(part.attrs["href"]), pages)
                part.attrs = {"href": link} if link else {}
    return _PAGE.format(
        language="zh-Hant-TW" if ".zh-TW" in source.name else "en",
        title=html.escape(titles[0] if titles else source.stem),
        body=markdown.renderer.render(tokens, markdown.options, {}),
    )


def _read(path: Path, page: Path) -> bytes:
    if not path.is_file():
        raise BuildError(f"The manual's page {page.name} needs {path}, which is not there.")
    return path.read_bytes()


def _embedded(page: Path, address: str) -> str:
    """So that the guide is one file, which can be mailed or put on a phone."""
    picture = _read(page.parent / unquote(address), page)
    return f"data:{mimetypes.guess_type(address)[0]};base64,{base64.b64encode(picture).decode()}"


def _link(page: Path, address: str, pages: dict[Path, Path]) -> str | None:
    """None for a file of the checkout's that the folder does not hold."""
    parts = urlsplit(address)
    if parts.scheme or not parts.path:
        return address
    target = pages.get((page.parent / unquote(parts.path)).resolve())
    if target is None:
        return None
    relative = quote(Path(os.path.relpath(target, pages[page].parent)).as_posix())
    return f"{relative}#{parts.fragment}" if parts.fragment else relative

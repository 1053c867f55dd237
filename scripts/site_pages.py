"""MkDocs hooks. They add what only the site needs, so that docs/ stays plain Markdown."""

from __future__ import annotations

import ast
import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
_LINK = re.compile(r"\[([^\]\n]*)\]\((?!https?:|#)([^)#\s]+)[^)\s]*\)")


def on_config(config: Any) -> None:
    config["nav"] = _expanded(config["nav"])


def _expanded(entry: Any) -> Any:
    if isinstance(entry, dict):
        return {title: _expanded(value) for title, value in entry.items()}
    if not isinstance(entry, list):
        return entry
    pages = []
    for item in entry:
        if isinstance(item, str) and "*" in item:
            pages += sorted(page.relative_to(DOCS).as_posix() for page in DOCS.glob(item))
        else:
            pages.append(_expanded(item))
    return pages


def on_files(files: Any, config: Any) -> None:
    readme = _without_outside_links((ROOT / "README.md").read_text(encoding="utf-8"), ROOT)
    files.append(File.generated(config, "index.md", content=readme.replace("](docs/", "](")))
    main = [*_exported("debiaslp"), "debiaslp.TimeoutError"]
    errors = [name for name in main if name.endswith(("Error", "Warning"))]
    functions = [name for name in main if name.islower()]
    for title, names in {
        "Functions": functions,
        "Classes": [name for name in main if name not in errors + functions],
        "Errors": errors,
        "debiaslp.apps": _exported("debiaslp.apps"),
        "debiaslp.plot": _exported("debiaslp.plot"),
    }.items():
        content = "\n\n".join([f"# {title}", *(f"::: {name}" for name in names)])
        files.append(File.generated(config, f"api/{title.lower()}.md", content=content))


def _exported(package: str) -> list[str]:
    """The names in `__all__`, read from the source, so that the site needs no compiler."""
    source = ROOT.joinpath("python", *package.split("."), "__init__.py").read_text("utf-8")
    listed = re.findall(r"^__all__ = (\[.*?\])", source, re.MULTILINE | re.DOTALL)[0]
    return [f"{package}.{name}" for name in ast.literal_eval(listed)]


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    return _without_outside_links(markdown, (DOCS / page.file.src_uri).parent)


def _without_outside_links(markdown: str, folder: Path) -> str:
    """The site holds only docs/. A link to another file of the repository becomes its text."""

    def replace(link: re.Match[str]) -> str:
        target = (folder / link[2]).resolve()
        if target == ROOT / "README.md":
            return link[0].replace("../README.md", "index.md")
        if target.is_dir() and DOCS in target.parents:
            return link[1]
        return link[1] if target.exists() and DOCS not in target.parents else link[0]

    return _LINK.sub(replace, markdown)

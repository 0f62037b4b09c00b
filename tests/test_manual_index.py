"""The pages under docs/ link to what exists, and leave nothing out."""

import re
from dataclasses import fields
from pathlib import Path

import kband
from kband.cli.parsing import SUMMARIES

ROOT = Path(__file__).parents[1]


def headings(page):
    text = re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)
    titles = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("configs/**/*.md")]:
        text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
        for name, heading in re.findall(r"\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)", text):
            file = page.parent / name if name else page
            if not file.exists() or (heading and heading not in headings(file)):
                broken.append(f"{page.name}: {name}#{heading}")
    assert not broken


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert not [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme]


def test_every_option_and_command_is_on_the_page_of_options():
    page = (ROOT / "docs/options.md").read_text("utf-8")
    assert not [field.name for field in fields(kband.Config) if f"`{field.name}`" not in page]
    assert not [name for name in SUMMARIES if not re.search(rf"`(kband )?{name}\b", page)]

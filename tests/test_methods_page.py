"""Holds itsolve-methods(7) against `itsolve list`."""
import re

import pytest

from harness import ROOT, reports

PAGE = (ROOT / "man" / "itsolve-methods.7").read_text()
SECTIONS = dict(re.findall(r"^\.Sh (.*)\n((?:(?!\.Sh ).*\n)*)", PAGE, re.MULTILINE))


@pytest.fixture(scope="module")
def methods():
    return reports("list")


def literals(text):
    """The arguments of the macro Cm, which the page keeps for what a user types in a method."""
    lines = (line[1:] for line in text.splitlines() if line.startswith("."))
    for line in lines:
        inside = False
        for word in line.split():
            if re.fullmatch("[A-Z][a-z]", word):
                inside = word == "Cm"
            elif inside:
                yield from filter(None, re.split(r"[:=,;|()]|\.(?!\d)", word))


def test_every_method_has_an_entry_with_its_alias_keys_and_words(methods):
    missing = []
    for method in (each for each in methods if each["name"] != "auto"):
        section = SECTIONS[method["kind"].replace("scale", "scaling").upper() + "S"]
        preamble = section.split(".Ss ")[0] if ".Ss " in section else ""
        family = next(
            (
                part for part in section.split(".Ss ")
                if method["name"] in literals("\n".join(re.findall(r"^\.It .*", part, re.M)))
            ),
            None,
        )
        wanted = {method["name"], method["alias"] or method["name"]}
        for parameter in method["parameters"]:
            wanted |= {parameter["key"], *(parameter["words"] or "auto").split("|")}
        said = {"auto", *literals(preamble + family)} if family else set()
        missing += [f"{method['name']}: {word}" for word in sorted(wanted - said)]
    assert missing == []


def test_the_page_names_nothing_that_does_not_exist(methods):
    known = {"left", "right", "split", "steps"}
    for method in methods:
        known |= {method["name"], method["alias"]}
        for parameter in method["parameters"]:
            known |= {parameter["key"], *(parameter["words"] or "").split("|")}
    named = {word for word in literals(PAGE) if not re.fullmatch(r"[-\\\d.e]+", word)}
    assert named - known == set()

"""The starter file, the schema, and results in notebooks."""

import json
import tomllib
from xml.etree import ElementTree

import jsonschema
import pytest

import gearcad
from gearcad.cli.app import run
from tests.support.designs import MODELS, ROOT, model


def test_the_starter_runs_without_a_warning_and_is_not_overwritten_once_edited(tmp_path):
    file = tmp_path / "mine.toml"
    assert run(["init", str(file)]) == 0
    assert [finding for finding in gearcad.check(file).findings if finding.severity != "info"] == []
    file.write_text(file.read_text().replace("planets = 3", "planets = 2"))
    assert run(["init", str(file)]) == 2
    assert "planets = 2" in file.read_text()


def test_the_schema_takes_every_good_file_and_marks_bad_ones(capfd):
    assert run(["schema"]) == 0
    validator = jsonschema.Draft202012Validator(schema := json.loads(capfd.readouterr().out))
    validator.check_schema(schema)
    for path in (*MODELS, *(ROOT / "tests" / "spec" / "stored").glob("*.toml")):
        validator.validate(tomllib.loads(path.read_text("utf-8")))
    for keys in ({"modul": 1}, {"planets": 0}, {"gears": {"sun": {}}}):
        assert not validator.is_valid(model("pair", **keys))


def test_results_show_as_tables_and_pictures():
    table = model("internal-pair") | {"name": "<i>"}
    results = (
        gearcad.check(table),
        gearcad.search(ratio=4, limit=2),
        gearcad.build(table),
        gearcad.analyze(table, positions=3),
    )
    texts = (result._repr_html_().replace('">', '"/>') for result in results)
    pages = [ElementTree.fromstring(f"<div>{text}</div>") for text in texts]
    assert [len(page.findall("img")) for page in pages] == [0, 0, 1, 2]
    assert pages[0].find("table/tr/td").text == "<i>"
    assert len(pages[1].findall("table/tr")) == 3


@pytest.mark.parametrize(
    ("name", "encoding"), [("Größe 5 µm", "cp1252"), ("Редуктор", "cp1251"), ("przekładnia", "cp1250")]
)
def test_a_code_page_is_read_if_it_is_western_and_named_if_not(tmp_path, name, encoding):
    file, text = tmp_path / "a.toml", (ROOT / "models" / "pair.toml").read_text("utf-8")
    file.write_bytes(f"# {name}\n{text}".encode(encoding))
    assert gearcad.load(file) == gearcad.load(ROOT / "models" / "pair.toml")
    file.write_bytes(text.replace('name = "pair"', f'name = "{name}"').encode(encoding))
    if encoding == "cp1252":
        assert gearcad.load(file).name == name
    else:
        with pytest.raises(gearcad.InputError, match=r"line \d+: .*Save the file as UTF-8"):
            gearcad.load(file)

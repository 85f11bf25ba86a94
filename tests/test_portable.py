"""One use of each library that no protocol's own example reaches, for CI's runs on other versions."""

import json

import pytest

import sipsim
from support import command

pytestmark = pytest.mark.portable


@pytest.mark.parametrize(
    ("arguments", "status"), [(["--help"], 0), (["run", "--help"], 0), (["run"], 2), (["?"], 2)]
)
def test_help_and_usage_are_shown(arguments, status):
    ended = command(*arguments)
    assert (ended.exit_code, "Usage:" in ended.output) == (status, True)


def test_a_run_has_workers_a_log_a_report_and_a_table(tmp_path):
    scenario = {
        "protocol": "f2/annotated",
        "input": {"items": [1, 2]},
        "provers": ["plant-roots"],
        "trials": 9,
    }
    run = sipsim.run(scenario | {"sweep": {"field": [13, 97]}}, jobs=2, out=tmp_path)
    assert list(run.to_pandas()["trials"]) == [9, 9]
    assert (tmp_path / "error.pdf").exists()
    sipsim.run(scenario, log=tmp_path / "log")
    assert json.loads((tmp_path / "log").read_text().splitlines()[-1])["event"] == "verdict"

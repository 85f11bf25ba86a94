import pytest

import sipsim


@pytest.mark.parametrize("name", [protocol["name"] for protocol in sipsim.list()["protocols"]])
def test_every_protocol_passes_a_quick_audit(name):
    (audit,) = sipsim.audit(name, quick=True).protocols
    assert audit.passed, audit.findings
    assert audit.inputs >= 3
    assert any(audit.checks.values()) or not audit.checks

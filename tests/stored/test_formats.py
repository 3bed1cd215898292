"""What users stored with a released version must open in every later one."""

import json
from pathlib import Path

from lemmacheck.checker import recheck
from lemmacheck.run.verify import verify

STORED = Path(__file__).parent / "format_1"
CLAIMS = json.loads((STORED / "report" / "results.json").read_text(encoding="utf-8"))["claims"]


def test_a_report_of_format_1_is_accepted(capsys):
    assert recheck.main(STORED / "report") == 0
    assert capsys.readouterr().out == "20 claims: 18 proved and accepted; 2 refuted and accepted\n"


def test_a_script_of_format_1_keeps_its_ids_and_verdicts():
    (audit,) = verify([STORED / "audit.py"], jobs=1).audits
    verdicts = {id: checked.result.verdict for id, checked in audit.checked.items()}
    assert verdicts == {claim["id"]: claim["verdict"] for claim in CLAIMS}

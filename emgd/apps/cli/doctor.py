"""`emgd doctor`."""

import json

import typer

from emgd.apps.cli.common import JsonOption, ProfileOption
from emgd.apps.cli.terminal import harmless
from emgd.i18n import translate as _


def doctor(profile: ProfileOption = None, as_json: JsonOption = False) -> None:
    """Check the desktop, the profile and the sensor. The exit status is 1 if there is a problem."""
    from dataclasses import asdict

    from emgd.apps.doctor import examine
    from emgd.profile import store

    findings = []
    for finding in examine(store.find(profile) if profile else store.current()):
        findings.append(finding)
        if not as_json:
            # The state and the subject are the same in every language in JSON, where programs read them.
            line = f"{_(finding.state):<8} {_(finding.subject)}: {finding.detail}"
            remedy = f"\n{'':9}-> {harmless(finding.remedy)}" if finding.remedy else ""
            print(harmless(line) + remedy, flush=True)
    if as_json:
        print(json.dumps({"findings": [asdict(finding) for finding in findings]}))
    raise typer.Exit(int(any(finding.state == "problem" for finding in findings)))

"""Has schemathesis call every route of /api/openapi.json, and hold the answers to that document."""

import json
import subprocess
import sys
from pathlib import Path

from openapi_spec_validator import validate

from running_daemon import running

TOKEN = "a-token-for-this-test"

EVENT = {
    "publish": "auto",
    "timezone": "Europe/Madrid",
    "search": {"patience": "100ms"},
    "slots": [{"date": "2099-03-12", "from": "09:00", "to": "11:00", "minutes": 30}],
    "places": ["Table"],
    "meetings": [{"id": f"m{it}", "title": "Talk", "people": ["Ana", f"P{it}"]} for it in range(5)],
}
GROUPS = {**EVENT, "kind": "groups", "group_size": "2-3", "people": ["Ana", "Ben", "Cy", "Di", "Eve"]}
del GROUPS["meetings"], GROUPS["places"]

# Names that are made up would only ever get 404. Whether a time or a name exists is no matter of
# shape, so a request that fits the document may still get 400.
CONFIG = """
[parameters]
"path.id" = "{event}"
"path.meeting" = "m1"
"path.name" = "Ana"

[[operations]]
include-path = "/api/events/{{id}}/files/{{name}}"
parameters = {{ "path.id" = "{event}", "path.name" = "{event}.yaml" }}

[checks.positive_data_acceptance]
expected-statuses = ["2XX", "303", "400", "401", "404", "409"]
"""

with running(Path(sys.argv[1]), token=TOKEN, more="--uploads") as daemon:
    validate(json.loads(daemon.fetch("/api/openapi.json")))
    for name, event in [("forum", EVENT), ("lunch", GROUPS)]:
        daemon.save(f"{name}.yaml", json.dumps(event))
        daemon.settled(name, 1)
        daemon.json(f"{name}/edits", "POST", {"add_person": "Zoe"})
        (daemon.folder / "schemathesis.toml").write_text(CONFIG.format(event=name))
        options = "--max-examples 30 --seed 1 --phases examples,coverage,fuzzing --max-redirects 0 --no-color"
        command = ["schemathesis", "run", f"{daemon.url}/api/openapi.json", *options.split()]
        subprocess.run([*command, "--header", f"Authorization: Bearer {TOKEN}"], cwd=daemon.folder, check=True)
        assert daemon.json(name)["error"] is None

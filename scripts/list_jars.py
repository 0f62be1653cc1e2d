"""Rewrites the list of Neo4j's jars. For an upgrade: `python scripts/list_jars.py VERSION`, with Maven on the path."""

import hashlib
import re
import subprocess
import sys
import tempfile
from pathlib import Path

LIST = Path(__file__).parent.parent / "platform/whatelse/store/jars.txt"
PROJECT = """<project><modelVersion>4.0.0</modelVersion>
<groupId>whatelse</groupId><artifactId>jars</artifactId><version>1</version>
<dependencies><dependency><groupId>org.neo4j</groupId><artifactId>neo4j</artifactId><version>{}</version></dependency>
</dependencies></project>"""
RESOLVED = re.compile(r"\s*([\w.-]+):([\w.-]+):jar(?::([\w.-]+))?:([\w.-]+):(?:compile|runtime):(.+\.jar)")


def resolve(version: str) -> list[str]:
    """Return a line for each jar that the server needs: its hash, then group:artifact:version[:classifier]."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "pom.xml").write_text(PROJECT.format(version))
        options = ["-DincludeScope=runtime", "-DoutputAbsoluteArtifactFilename=true", "-DoutputFile=resolved.txt"]
        subprocess.run(["mvn", "-B", "-q", "dependency:list", *options], cwd=folder, check=True)
        found = map(RESOLVED.match, (Path(folder) / "resolved.txt").read_text().splitlines())
    lines = []
    for group, artifact, classifier, number, path in sorted(match.groups("") for match in found if match):
        coordinates = ":".join(filter(None, (group, artifact, number, classifier)))
        lines.append(f"{hashlib.sha256(Path(path).read_bytes()).hexdigest()} {coordinates}\n")
    return lines


if __name__ == "__main__":
    LIST.write_text("".join(resolve(sys.argv[1])))

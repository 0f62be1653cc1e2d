"""A real bundle takes a network and minutes, so the installer is tried on one that holds a stand-in for whatelse."""

import ensurepip
import json
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

from whatelse import InputError, Progress
from whatelse.store import bundle_installer
from whatelse.store.bundle import make_bundle

STAND_IN = {
    "whatelse/home.py": "import sys\ndef cache_folder(): return sys.prefix + '/jars'",
    "whatelse-0.dist-info/METADATA": "Metadata-Version: 2.1\nName: whatelse\nVersion: 0\n",
    "whatelse-0.dist-info/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    "whatelse-0.dist-info/RECORD": "",
}


def install(folder, wheels=(), **changes):
    needs = {"python": sysconfig.get_python_version(), "platform": sysconfig.get_platform(), "requirement": "whatelse"}
    with zipfile.ZipFile(folder / "bundle.zip", "w") as bundle:
        bundle.write(bundle_installer.__file__, "__main__.py")
        bundle.writestr("bundle.json", json.dumps(needs | changes))
        bundle.writestr("jars/neo4j.jar", "jar")
        for wheel in wheels:
            bundle.write(wheel, f"wheels/{wheel.name}")
    return subprocess.run([sys.executable, "bundle.zip", "site"], cwd=folder, capture_output=True, text=True)


def test_a_bundle_installs_its_wheels_and_its_jars(tmp_path):
    homes = (Path(ensurepip.__file__).with_name("_bundled"), Path(sysconfig.get_config_var("WHEEL_PKG_DIR") or "."))
    if not (pips := [wheel for home in homes for wheel in home.glob("pip-*.whl")]):
        pytest.skip("this Python brings no wheel of pip")
    with zipfile.ZipFile(product := tmp_path / "whatelse-0-py3-none-any.whl", "w") as wheel:
        for name, text in STAND_IN.items():
            wheel.writestr(name, text)
    ran = install(tmp_path, [pips[0], product])
    assert ran.returncode == 0, ran.stderr
    assert (tmp_path / "site/jars/neo4j.jar").read_text() == "jar"


def test_a_bundle_refuses_another_python_and_a_folder_in_use(tmp_path):
    assert "This bundle is for Python 2.7" in install(tmp_path, python="2.7").stderr
    (tmp_path / "site").mkdir()
    (tmp_path / "site/mine").touch()
    assert "is not empty" in install(tmp_path).stderr


def test_an_unknown_extra_is_refused(tmp_path):
    with pytest.raises(InputError, match='did you mean "causes"'):
        make_bundle(tmp_path / "bundle.zip", ["cause"], Progress())

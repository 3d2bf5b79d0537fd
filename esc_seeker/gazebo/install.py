"""Get a Gazebo: `python3 -m esc_seeker.gazebo.install`, which is `make gazebo`.

Where apt has Classic (Ubuntu 22.04), install it. Debian dropped it after bullseye, so on a
later Debian unpack bullseye's packages into the cache, which changes nothing on the system.
ROS 2 Jazzy and later have a package of modern Gazebo instead.
"""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from esc_seeker.errors import RunError
from esc_seeker.gazebo.choice import find_edition
from esc_seeker.gazebo.find import Gazebo, find_gazebo, private_root, require_gazebo
from esc_seeker.gazebo.modern import ros_package

SYSTEM_PACKAGES = ("gazebo", "libgazebo-dev", "g++")
# Fetched without their dependencies, which are gigabytes of headers that the plugin never reads.
HEADER_PACKAGES = (
    "libgazebo-dev",
    "libsdformat-dev",
    "libignition-common-dev",
    "libignition-math-dev",
    "libignition-msgs-dev",
    "libignition-transport-dev",
    "libboost1.74-dev",
    "libprotobuf-dev",
    "libtbb-dev",
    "uuid-dev",
)
# The host's loader and compiler need the host's own, newer, copies of these.
HOST_PACKAGES = ("libc6", "libstdc++6", "libgcc-s1")
KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"
NEEDED_BYTES = 1_500_000_000
UNAVAILABLE = (
    "Gazebo Classic has packages for Debian and for Ubuntu up to 22.04 only. "
    "On a later Ubuntu, source ROS 2 and run this again, for modern Gazebo. "
    "The built-in simulator needs no Gazebo and has the same topics."
)


def install() -> Gazebo:
    """Get Gazebo unless it is there already."""
    if gazebo := find_gazebo():
        return gazebo
    if not shutil.which("apt-get"):
        raise RunError(f"This system has no apt. {UNAVAILABLE}")
    if _apt_has_gazebo():
        _install_system_packages(*SYSTEM_PACKAGES)
    else:
        _unpack_bullseye(debian_mirror(), private_root())
    return require_gazebo()


def install_either() -> str:
    """Get the Gazebo that suits this system unless there is one, and say where things stand."""
    if edition := find_edition("auto"):
        return f"{edition.title()} is ready in {edition.prefix}"
    package = ros_package(os.environ)
    if package and _os_release().get("ID") != "debian":
        _install_system_packages(package, "cmake", "g++")
        return "Gazebo is installed. Source ROS again, to put gz on the PATH."
    return f"Gazebo is ready: {install().program('gzserver')}"


def debian_mirror() -> str:
    """The Debian mirror that this machine's apt uses."""
    listing = _run(
        "apt-get", "indextargets", "--no-release-info", "--format", "$(REPO_URI) $(RELEASE)"
    )
    system = _os_release()
    if "debian" in (system.get("ID"), system.get("ID_LIKE")) and system.get("ID") != "ubuntu":
        suites = (system.get("VERSION_CODENAME"), "stable", "testing", "unstable", "sid")
        sources = [line.rsplit(" ", 1) for line in listing.splitlines()]
        mirrors = [uri for uri, suite in sources if suite in suites]
        # Other vendors name their suites after Debian's releases too.
        mirrors.sort(key=lambda uri: not uri.rstrip("/").endswith("/debian"))
        if mirrors:
            return mirrors[0]
    raise RunError(f"apt knows no gazebo package and no Debian mirror. {UNAVAILABLE}")


def _os_release() -> dict[str, str]:
    try:
        return platform.freedesktop_os_release()
    except OSError:
        return {}


def _apt_has_gazebo() -> bool:
    return any(
        line.split("|")[1].strip().startswith("11.")
        for line in _run("apt-cache", "madison", "gazebo").splitlines()
    )


def _install_system_packages(*packages: str) -> None:
    command = [*(["sudo"] if os.geteuid() else []), "apt-get", "install", "-y", *packages]
    _say(" ".join(command))
    if not shutil.which(command[0]) or subprocess.run(command, check=False).returncode:
        raise RunError(f"Run this as root: apt-get install {' '.join(packages)}")


def _unpack_bullseye(mirror: str, root: Path) -> None:
    root.parent.mkdir(parents=True, exist_ok=True)
    if shutil.disk_usage(root.parent).free < NEEDED_BYTES:
        raise RunError(f"Gazebo needs 1.5 GB in {root.parent}. Free some, or set XDG_CACHE_HOME.")
    with tempfile.TemporaryDirectory(prefix="unpacking-", dir=root.parent) as scratch:
        _say("Downloading Gazebo 11 from Debian bullseye (280 MB) ...")
        archives = _download(mirror, Path(scratch))
        _say(f"Unpacking {len(archives)} packages into {root} ...")
        unpacked = Path(scratch) / "root"
        for archive in archives:
            _run("dpkg-deb", "--extract", str(archive), str(unpacked))
        try:
            unpacked.rename(root)
        except OSError:
            if not find_gazebo():  # else another installer was first, which is as good
                raise RunError(f"{root} is in the way. Delete it and try again.") from None


def _download(mirror: str, state: Path) -> list[Path]:
    """Fetch with an apt that believes nothing is installed, and checks Debian's signatures."""
    archives = state / "archives"
    for folder in (archives / "partial", state / "lists" / "partial", state / "none"):
        folder.mkdir(parents=True)
    (state / "status").touch()
    (state / "sources.list").write_text(f"deb [signed-by={KEYRING}] {mirror} bullseye main\n")
    # The system's hooks tend the system's lists, which this run does not touch.
    (state / "apt.conf").write_text(
        "#clear APT::Update::Post-Invoke;\n#clear APT::Update::Post-Invoke-Success;\n"
    )
    folders = {
        "Etc::SourceList": state / "sources.list",
        "Etc::SourceParts": state / "none",
        "State": state,
        "State::lists": state / "lists",
        "State::status": state / "status",
        "Cache": state,
        "Cache::archives": archives,
    }
    apt = ["apt-get", "--yes", "-c", str(state / "apt.conf"), "-oAcquire::Retries=3"]
    apt += [f"-oDir::{name}={path}" for name, path in folders.items()]
    _run(*apt, "update", "--error-on=any")
    _run(*apt, "install", "--download-only", "--no-install-recommends", "gazebo")
    _run(*apt, "download", *HEADER_PACKAGES, cwd=archives)
    return [
        deb for deb in sorted(archives.glob("*.deb")) if deb.name.split("_")[0] not in HOST_PACKAGES
    ]


def _run(*command: str, cwd: Path | None = None) -> str:
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RunError(f"{command[0]} failed:\n{done.stderr.strip()[-2000:]}")
    return done.stdout


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def main() -> int:
    try:
        _say(install_either())
    except (RunError, OSError) as error:
        _say(f"error: {error}")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())

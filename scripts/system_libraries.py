"""Install the system libraries that gmsh loads where that is allowed, or else name them."""

import os
import shutil
import subprocess
import sys

from pipeline.mesh.gmsh.system_libraries import install_advice, missing_packages

# Optional: lets PyVista draw without a screen. Without it the pictures come from Matplotlib.
SOFTWARE_RENDERER = "libosmesa6"


def administrator_prefix() -> list[str] | None:
    """The words that run a command as root without asking for a password, if there are any."""
    if os.geteuid() == 0:
        return []
    if shutil.which("sudo") and subprocess.run(["sudo", "-n", "true"]).returncode == 0:
        return ["sudo", "-n"]
    return None


def main() -> None:
    packages = missing_packages()
    if not packages:
        return
    prefix = administrator_prefix() if shutil.which("apt-get") else None
    if prefix is not None:
        print("Installing gmsh's system libraries:", *packages, flush=True)
        apt = [*prefix, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        subprocess.run([*apt, "update"])
        subprocess.run(
            [*apt, "install", "-y", "--no-install-recommends", *packages, SOFTWARE_RENDERER]
        )
        packages = missing_packages()
    if packages:
        sys.exit(install_advice(packages))


if __name__ == "__main__":
    main()

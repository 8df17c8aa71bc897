"""The system libraries that gmsh loads on Linux even when it draws nothing."""

import ctypes
import sys
from types import ModuleType

from pipeline.errors import SolveError

_DEBIAN_PACKAGES = {
    "libGLU.so.1": "libglu1-mesa",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libXcursor.so.1": "libxcursor1",
    "libXext.so.6": "libxext6",
    "libXfixes.so.3": "libxfixes3",
    "libXft.so.2": "libxft2",
    "libXinerama.so.1": "libxinerama1",
    "libXrender.so.1": "libxrender1",
    "libfontconfig.so.1": "libfontconfig1",
    "libgomp.so.1": "libgomp1",
}


def missing_packages() -> list[str]:
    if sys.platform != "linux":
        return []
    missing = []
    for library, package in _DEBIAN_PACKAGES.items():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(package)
    return missing


def install_advice(packages: list[str]) -> str:
    libraries = [library for library, package in _DEBIAN_PACKAGES.items() if package in packages]
    return (
        f"gmsh needs system libraries that are missing: {', '.join(libraries)}. "
        f"On Debian or Ubuntu run: sudo apt-get install {' '.join(packages)}"
    )


def import_gmsh() -> ModuleType:
    try:
        import gmsh
    except OSError as error:
        missing = missing_packages()
        raise SolveError(
            install_advice(missing) if missing else f"gmsh could not be loaded: {error}"
        ) from None
    return gmsh

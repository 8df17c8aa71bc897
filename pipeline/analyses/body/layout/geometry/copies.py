"""Where an entry stands: in each of its modules, mirrored, and repeated."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.body.schema.places import Copied, InModules, ModuleEntry
from pipeline.arrays import Floats
from pipeline.errors import KeyPath
from pipeline.inputs.schema import lookup


@dataclass(frozen=True, eq=False)
class Copy:
    """`signs` turn a vector into the vehicle's axes. A body of one piece is the module ''."""

    module: str
    suffix: str
    signs: Floats
    shift: float

    def named(self, name: str) -> str:
        return f"{self.module}/" * bool(self.module) + name + self.suffix

    def placed(self, points: Floats) -> Floats:
        return points * self.signs + [self.shift, 0.0, 0.0]

    @property
    def is_mirrored(self) -> bool:
        return bool(self.signs.prod() < 0)


def copies(config: BodyConfig, entry: InModules, key: KeyPath) -> list[Copy]:
    modules = config.modules or {"": ModuleEntry()}
    if entry.modules is not None:
        modules = {
            name: lookup(config.modules, name, (*key, "modules"), "module")
            for name in entry.modules
        }
    mirror, repeat = (entry.mirror, entry.repeat) if isinstance(entry, Copied) else (False, [])
    found = []
    for (name, module), step, side in product(
        modules.items(), [0.0, *repeat], (1, -1)[: 1 + mirror]
    ):
        facing = -1.0 if module.turned else 1.0
        suffix = f"/{step:+g}" * bool(step) + "/mirrored" * (side < 0)
        signs = np.array([facing, facing * side, 1.0])
        found.append(Copy(name, suffix, signs, module.x + facing * step))
    return found
